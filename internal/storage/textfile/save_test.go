package textfile

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strings"
	"syscall"
	"testing"

	"quire/internal/document/record"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(fsys FS, path, text string, options Options) (record.Stamp, error) {
	p, err := Prepare(fsys, path, strings.NewReader(text), options)
	if err != nil {
		return record.Stamp{}, err
	}
	if p.Hash != sha256.Sum256([]byte(text)) {
		return record.Stamp{}, errors.New("wrong hash")
	}
	return p.Commit()
}

const (
	oldText = "the old text"
	safety  = "/state/safety"
)

type scene struct {
	name, path, text string
	inPlace          bool
	arrange          func(*Memory)
}

func scenes() []scene {
	plain := func(*Memory) {}
	link := func(m *Memory) { m.Link("/home/a", "/home/b") }
	return []scene{
		{"new", "/home/new", "NEW", false, plain},
		{"replaced", "/home/a", "NEW", false, plain},
		{"linked and shorter", "/home/a", "NEW", true, link},
		{"linked and longer", "/home/a", "A MUCH LONGER NEW TEXT", true, link},
		{"temporary", "/tmp/a", "", true, plain},
	}
}

// run saves with a fault at one call, and at all after it if the fault is lasting.
func (s scene) run(at int, lasting bool) (m *Memory, reached bool, err error) {
	m = &Memory{}
	m.WriteFile("/home/a", []byte(oldText))
	m.WriteFile("/tmp/a", []byte(oldText))
	s.arrange(m)
	calls := 0
	m.Fail = func(_, _ string) error {
		if calls++; calls-1 == at || lasting && calls > at {
			return syscall.EIO
		}
		return nil
	}
	_, err = save(m, s.path, s.text, Options{SafetyCopy: safety})
	m.Fail = nil
	return m, calls > at, err
}

func (s scene) check(m *Memory, saveErr error) error {
	data, exists := m.ReadFile(s.path)
	isNew, isOld := exists && string(data) == s.text, string(data) == oldText || !exists && s.name == "new"
	kept, offered := FindSafetyCopy(m, s.path, safety)
	if copied, _ := m.ReadFile(kept); offered && string(copied) != s.text {
		return fmt.Errorf("the safety copy holds %q", copied)
	}
	if !isNew && (saveErr == nil || !isOld && (!s.inPlace || !offered)) {
		return fmt.Errorf("the file holds %q after %w", data, saveErr)
	}
	return nil
}

func TestFaultAndCrashAtEachCall(t *testing.T) {
	for _, s := range scenes() {
		for at, reached := 0, true; reached; at++ {
			for seed := range uint64(40) {
				var m *Memory
				var err error
				m, reached, err = s.run(at, seed%2 == 0)
				before := s.check(m, err)
				m.Crash(rand.New(rand.NewPCG(seed, 0)))
				if err := errors.Join(before, s.check(m, err)); err != nil {
					t.Fatalf("%s, call %d, seed %d: %v", s.name, at, seed, err)
				}
				_, err = save(m, s.path, s.text, Options{SafetyCopy: safety})
				if _, offered := FindSafetyCopy(m, s.path, safety); offered || errors.Join(err, s.check(m, nil)) != nil {
					t.Fatalf("%s, call %d, seed %d: the next save gave %v", s.name, at, seed, err)
				}
			}
		}
	}
}

func TestFullDiskKeepsOldFile(t *testing.T) {
	for _, full := range []string{"/state/.safety.quire-0", "/tmp/a"} {
		m := &Memory{}
		m.WriteFile("/tmp/a", []byte(oldText))
		m.Fail = func(call, path string) error {
			if call == "WriteAt" && path == full {
				return syscall.ENOSPC
			}
			return nil
		}
		_, err := save(m, "/tmp/a", "A MUCH LONGER NEW TEXT", Options{SafetyCopy: safety})
		if data, _ := m.ReadFile("/tmp/a"); !errors.Is(err, syscall.ENOSPC) || string(data) != oldText || len(m.Paths()) != 1 {
			t.Errorf("left %q and %v after %v", data, m.Paths(), err)
		}
	}
}

func TestInPlaceWhenRenameCannotServe(t *testing.T) {
	for _, c := range []struct {
		call, prefix string
		err          error
	}{{"Create", "/home/", fs.ErrPermission}, {"CopyMetadata", "/", fs.ErrPermission}, {"Rename", "/home/", syscall.EBUSY}} {
		m, refused := &Memory{}, false
		m.WriteFile("/home/a", []byte(oldText))
		before, _ := StampOf(m, "/home/a")
		m.Fail = func(call, path string) error {
			if refused || call != c.call || !strings.HasPrefix(path, c.prefix) {
				return nil
			}
			refused = true
			return c.err
		}
		after, err := save(m, "/home/a", "NEW", Options{SafetyCopy: safety})
		if data, _ := m.ReadFile("/home/a"); err != nil || string(data) != "NEW" || after.Inode != before.Inode || len(m.Paths()) != 1 {
			t.Errorf("%s refused: %q, %v, %v", c.call, data, m.Paths(), err)
		}
	}
}

func TestReadOnlyFileNeedsForce(t *testing.T) {
	for _, path := range []string{"/home/a", "/tmp/a"} {
		m := &Memory{}
		m.WriteFile(path, []byte(oldText))
		must(t, m.Chmod(path, 0o444))
		if _, err := save(m, path, "NEW", Options{}); !errors.Is(err, ErrReadOnly) {
			t.Fatalf("got %v", err)
		}
		stamp, err := save(m, path, "NEW", Options{Force: true})
		must(t, err)
		if c, err := Read(m, path); err != nil || string(c.Data) != "NEW" || !c.ReadOnly || c.Stamp != stamp {
			t.Errorf("read %+v, %v", c, err)
		}
	}
}

func TestAbortLeavesNothing(t *testing.T) {
	m, progress := &Memory{}, []int64{}
	options := Options{Progress: func(n int64) { progress = append(progress, n) }}
	p, err := Prepare(m, "/home/a", strings.NewReader("NEW"), options)
	must(t, err)
	p.Abort()
	if _, err := p.Commit(); err == nil || len(m.Paths()) > 0 || !slices.Equal(progress, []int64{3}) {
		t.Fatalf("%v, %v, %v", err, m.Paths(), progress)
	}
}

func TestPrivate(t *testing.T) {
	for path, want := range map[string]bool{
		"/dev/shm/x/a": true, "/tmp/pass.Ab3/a.txt": true, "/var/tmp/hosts.XX": true, "/private/var/tmp/a": true,
		"/var/tmp/work/a": false, "/home/pass.txt": false, "/home/compass.d/a": false, "/dev/shmoo/a": false,
	} {
		if Private(path) != want {
			t.Errorf("Private(%q) is not %v", path, want)
		}
	}
}
