package lsp

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"quire/internal/language"
)

// mostWalked bounds the look at a project's files before a question.
const mostWalked = 50_000

// restFactor keeps looks that no question needs to a small share of the time.
const restFactor = 50

// rootOf returns the top of a file's project: the nearest folder that has the first of the markers to be
// found, or else a repository, or else the file's own folder.
func rootOf(path string, markers []string) (root string, marked bool) {
	for _, marker := range append(slices.Clone(markers), ".git") {
		for dir, below := filepath.Dir(path), path; dir != below; dir, below = filepath.Dir(dir), dir {
			if _, err := os.Stat(filepath.Join(dir, marker)); err == nil {
				return dir, true
			}
			if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
				break
			}
		}
	}
	return filepath.Dir(path), false
}

// A disk remembers a project's files, to tell its server which have changed. Without that, an edit that it
// asks for in a file that is not open could be for an older text.
type disk struct {
	root   string
	deep   bool // the root is a project's, and no folder that a stray file happens to be in
	server language.Server
	seen   map[string]stamp
	next   time.Time // before then, only a question is worth another look
}

type stamp struct{ size, modified int64 }

// changes returns those since it was last called.
func (d *disk) changes() (events []fileEvent) {
	now, walked, began := map[string]stamp{}, 0, time.Now()
	_ = filepath.WalkDir(d.root, func(path string, e fs.DirEntry, err error) error { // what cannot be read, the server cannot read either
		walked++
		switch {
		case walked > mostWalked:
			return filepath.SkipAll
		case err != nil, path == d.root:
		case e.IsDir() && (!d.deep || strings.HasPrefix(e.Name(), ".") || e.Name() == "node_modules"):
			return filepath.SkipDir
		case slices.Contains(d.server.Extensions, language.Extension(path)) || slices.Contains(d.server.Roots, e.Name()):
			if info, err := e.Info(); err == nil {
				now[path] = stamp{info.Size(), info.ModTime().UnixNano()}
			}
		}
		return nil
	})
	for path, s := range now {
		if was, found := d.seen[path]; !found {
			events = append(events, fileEvent{uriOf(path), created})
		} else if was != s {
			events = append(events, fileEvent{uriOf(path), changed})
		}
	}
	for path := range d.seen {
		if _, found := now[path]; !found && walked <= mostWalked {
			events = append(events, fileEvent{uriOf(path), deleted})
		}
	}
	d.seen, d.next = now, began.Add(restFactor*time.Since(began))
	return events
}

// sendDisk tells the server of changed files. The caller has the turn.
func (s *session) sendDisk() {
	if events := s.disk.changes(); len(events) > 0 {
		tell(s, "workspace/didChangeWatchedFiles", fileEvents{events})
	}
}
