package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"quire/internal/storage/textfile"
	"quire/internal/workspace"
	"quire/ui/internal/editor"
)

// browse has some folders listed, in place of those before. It starts that work at its first call.
func (s *shell) browse(dirs []string) {
	if s.browsing == nil {
		ctx, stop := context.WithCancel(context.Background())
		s.browsing, s.stopBrowsing = make(chan []string, 1), stop
		go s.background(func() {
			s.workspace.Browse(ctx, s.browsing, func(l workspace.Listing) {
				s.post(func() editor.Event { return editor.Event{Listing: listingOf(l)} })
			})
		})
	}
	select {
	case <-s.browsing: // it has not been taken yet
	default:
	}
	s.browsing <- dirs
}

func listingOf(l workspace.Listing) *editor.Listing {
	listing := &editor.Listing{Dir: l.Dir, More: l.More}
	for i, name := range slices.Concat(l.Folders, l.Files) {
		listing.Entries = append(listing.Entries, editor.Entry{Name: name, IsDir: i < len(l.Folders)})
	}
	return listing
}

// enterFolder makes the first folder among the files the working one, and returns the others.
// It reports whether there was such a folder.
func enterFolder(files []File) (rest []File, found bool, err error) {
	dir := ""
	for _, f := range files {
		if info, err := os.Stat(f.Path); err == nil && info.IsDir() && dir == "" {
			dir = f.Path
		} else {
			rest = append(rest, f)
		}
	}
	if dir == "" {
		return files, false, nil
	}
	for i, f := range rest {
		if f.Path != "" {
			rest[i].Path, _ = textfile.OS{}.Resolve(f.Path) // opening it gives any error
			rest[i].Path = cmp.Or(rest[i].Path, f.Path)
		}
	}
	if err := os.Chdir(dir); err != nil {
		return nil, false, fmt.Errorf("cannot open %s: %w", dir, errors.Unwrap(err))
	}
	return rest, true, nil
}
