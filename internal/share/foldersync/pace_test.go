//go:build unix

package foldersync_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/share/foldersync"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
)

type busyGit struct {
	noGit
	busy *bool
}

func (g busyGit) Head() (string, bool) { return "", *g.busy }

func TestAFolderRestsWhileGitIsBusy(t *testing.T) {
	s, busy := newShare(t, true), false
	m := s.machine("ann", nil)
	m.env.Git = func(string) folder.Git { return busyGit{busy: &busy} }
	must(t, os.Symlink("elsewhere", m.path("a.txt")))
	s.send(s.newFile("a.txt", "it is tried again and again\n"))
	m.sync()
	busy = true
	s.now = s.now.Add(time.Hour)
	m.Advance()
	if next := m.Deadline(); !next.After(s.now) {
		t.Errorf("the next pass was due %v ago", s.now.Sub(next))
	}
}

// A command gives up when its Progress stands still for long, and each write may wait for the disk.
func TestWritingWhatHasComeIsProgress(t *testing.T) {
	s, start, edited := newShare(t, true), files{}, files{}
	for i := range 100 {
		start[fmt.Sprint(i)], edited[fmt.Sprint(i)] = fmt.Sprintln(i), fmt.Sprintln(i)+"more\n"
	}
	ann, ben := s.pair(start)
	ann.write(edited)
	ann.sync()
	ben.exchange()
	var seen []foldersync.Progress
	for range 3 {
		s.now = ben.Deadline()
		ben.Advance()
		seen = append(seen, ben.Progress())
	}
	if len(slices.Compact(slices.Clone(seen))) != len(seen) {
		t.Errorf("three passes gave %v", seen)
	}
}

func TestAnOperationThatAllWouldRefuseIsNotSentForEver(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		m, part := s.machine("ann", nil), s.newFile("a.txt", "text\n")
		part.Ops = append(part.Ops, tree.Op{Kind: tree.SetMode, Clock: 1 << 62})
		s.send(part)
		m.sync()
		must(t, os.Rename(m.path("a.txt"), m.path("b.txt")))
		m.sync()
		m.want(files{"b.txt": "text\n"})
	})
}

// Either would take minutes, if each line or operation were compared with every other.
func TestLongListsFromAPeerAreNoBurden(t *testing.T) {
	s := newShare(t, false)
	m := s.machine("ann", nil)
	var rules strings.Builder
	for i := range 150_000 {
		fmt.Fprintf(&rules, "%05x\n", i)
	}
	part := s.newFile("a.txt", "text\n")
	for i := range uint64(200_000) {
		part.Ops = append(part.Ops, tree.Op{Kind: tree.SetMode, Clock: 2 + i})
	}
	s.send(part, s.newFile(".gitignore", rules.String()))
	m.sync()
	if !m.Synced() {
		t.Errorf("it is not synced: %q", m.told)
	}
}

func TestFilesTradeNamesWhereTheTopFolderIsLeftOut(t *testing.T) {
	inBothModes(t, func(t *testing.T, s *share) {
		const rules = "/*\n!/src/\n!/.gitignore\n"
		ann, ben := s.machine("ann", files{".gitignore": rules, "src/a": "one\n", "src/b": "two\n"}), s.machine("ben", files{".gitignore": rules})
		ann.sync()
		ben.sync()
		for _, move := range [][2]string{{"src/a", "src/c"}, {"src/b", "src/a"}, {"src/c", "src/b"}} {
			must(t, os.Rename(ann.path(move[0]), ann.path(move[1])))
			ann.sync()
		}
		ben.sync()
		ben.want(files{".gitignore": rules, "src/a": "two\n", "src/b": "one\n"})
	})
}
