//go:build unix

package foldersync_test

import (
	"errors"
	"os"
	"testing"

	"quire/internal/storage/journal"
)

// A table whose lock another process holds can still be read, and refuses only writes.
func TestAPassWithoutTheLockLeavesTheDiskAlone(t *testing.T) {
	start := files{"a.txt": "one\n", "a.bin": "\x00one", "keep": "keep\n"}
	for name, change := range map[string]func(*machine){
		"add":     func(m *machine) { m.write(files{"b.txt": "new\n"}) },
		"edit":    func(m *machine) { m.write(files{"a.txt": "one\ntwo\n"}) },
		"replace": func(m *machine) { m.write(files{"a.bin": "\x00two"}) },
		"delete":  func(m *machine) { must(m.t, os.Remove(m.path("a.txt"))) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newShare(t, true)
			ann, ben := s.pair(start)
			change(ann)
			ann.sync()
			ben.receive()
			must(t, ben.Relink(ben.Link(), ben.Link())) // journals what has come, and writes no file
			table := ben.env.Table.(*journal.MemoryTable)
			table.Fail = func() error { return journal.ErrBusy }
			s.now = ben.Deadline()
			ben.Advance()
			table.Fail = nil
			if !errors.Is(ben.Failure(), journal.ErrBusy) {
				t.Errorf("the pass gave %v", ben.Failure())
			}
			ben.want(start)
			ben.sync()
			ben.want(ann.files())
		})
	}
}
