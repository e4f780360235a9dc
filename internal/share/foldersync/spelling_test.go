//go:build unix

package foldersync_test

import (
	"io/fs"
	"slices"
	"strings"
	"testing"

	"quire/internal/storage/textfile"
)

func TestAnotherSpellingGetsPastNoRule(t *testing.T) {
	for _, c := range []struct{ rule, sent string }{
		{"Private/", "private"},
		{"Private/", "private/secret.txt"},
		{"Private/", "PRIVATE/new.txt"},
		{"Private/secret.txt", "private"},
		{"Private/secret.txt", "private/secret.txt"},
		{"Private/secret.txt", "private/Deep"},
		{"/Private/Deep/", "private/deep/key.txt"},
	} {
		t.Run(c.rule+" "+c.sent, func(t *testing.T) {
			inBothModes(t, func(t *testing.T, s *share) {
				ann, ben, disk := s.machine("ann", nil), s.machine("ben", nil), &textfile.Memory{IgnoreCase: true}
				ann.env.Disk = func(string) textfile.TreeFS { return disk }
				for name, text := range (files{".quireignore": c.rule, "Private/secret.txt": "secret\n", "Private/Deep/key.txt": "key\n"}) {
					disk.WriteFile(ann.path(name), []byte(text))
				}
				ann.sync()
				ben.sync()
				before, paths := ben.files(), disk.Paths()
				s.send(s.newFile(c.sent, "from a peer\n"))
				ann.sync()
				ben.sync()
				count := func(all files, text string) (n int) {
					for _, held := range all {
						if held == text {
							n++
						}
					}
					return n
				}
				for _, text := range []string{"secret\n", "key\n"} {
					if count(before, text) == 0 && count(ben.files(), text) > 0 {
						t.Errorf("what the rule names was sent: %q", ben.files())
					}
				}
				if c.rule == "Private/" && !slices.Equal(disk.Paths(), paths) {
					t.Errorf("what the rule names was written: %q", disk.Paths())
				}
			})
		})
	}
}

// A shortNames disk gives the folder Private a second name, as Windows does.
type shortNames struct{ *textfile.Memory }

func long(path string) string { return strings.Replace(path, "PRIVAT~1", "Private", 1) }

func (d shortNames) Lstat(path string) (textfile.Info, error) { return d.Memory.Lstat(long(path)) }

func (d shortNames) Create(path string, perm fs.FileMode) (textfile.File, error) {
	return d.Memory.Create(long(path), perm)
}

func TestAShortNameGetsPastNoRule(t *testing.T) {
	s, disk := newShare(t, false), shortNames{&textfile.Memory{IgnoreCase: true}}
	m := s.machine("ann", nil)
	m.env.Disk = func(string) textfile.TreeFS { return disk }
	disk.WriteFile(m.path(".quireignore"), []byte("Private/\n"))
	disk.WriteFile(m.path("Private/secret.txt"), []byte("secret\n"))
	s.send(s.newFile("PRIVAT~1/new.txt", "from a peer\n"))
	m.sync()
	if len(disk.Paths()) != 2 {
		t.Errorf("the disk has %q", disk.Paths())
	}
}
