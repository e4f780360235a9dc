package workspace

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"quire/internal/storage/identity"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// Forget erases the journal of a file, all else in its folder, and text that was
// rescued from it. It refuses while the file is open and, without force, if
// the only copy of something would go. It returns the paths that the file has been
// known by, and whether there was anything to erase.
func (w *Workspace) Forget(path string, force bool) (paths []string, found bool, err error) {
	resolved, err := textfile.OS{}.Resolve(path)
	if err != nil || w.StateDir == "" {
		return nil, false, err
	}
	if isRoot, err := w.forgetFolder(resolved, force); isRoot || err != nil {
		return []string{resolved}, true, err
	}
	w.identities().Follow(resolved)
	folder := journal.FolderOf(w.StateDir, resolved)
	paths = append(identity.FormerPaths(folder), resolved)
	_, absent := os.Stat(string(folder))
	found = !errors.Is(absent, os.ErrNotExist)
	loss := ""
	if found {
		loss, err = w.lossOf(resolved, folder)
		if err != nil {
			return paths, found, fmt.Errorf("cannot forget %s: %w", path, err)
		}
	}
	rescued := w.rescuedFrom(resolved)
	if loss == "" && len(rescued) > 0 { // it may even be from another file of this name
		loss = "the rescued text in " + strings.Join(rescued, ", ")
	}
	if loss != "" && !force {
		return paths, found, fmt.Errorf("forgetting %s would lose %s; add --force to do so", path, loss)
	}
	if err := w.identities().Forget(folder); err != nil {
		return paths, found, fmt.Errorf("cannot forget %s: %w", path, err)
	}
	for _, file := range rescued {
		err = errors.Join(err, os.Remove(file))
	}
	return paths, found || len(rescued) > 0, err
}

// forgetFolder erases every journal that a folder has had, and reports whether there was
// one. It refuses a file whose history is in such a journal.
func (w *Workspace) forgetFolder(path string, force bool) (found bool, err error) {
	for _, h := range w.homes().Of(path) {
		settings, unreadable := w.homes().Settings(h)
		if h.Root != path {
			if histories, _ := historiesIn(w.homes(), h, path); len(histories) > 0 {
				return false, fmt.Errorf("the history of %s is part of that of %s, which is forgotten only as a whole", path, h.Root)
			}
			continue
		}
		if (settings.Link.URL != "" || unreadable != nil) && !force {
			return true, fmt.Errorf("forgetting %s would lose its link, and any unsent edits; add --force to do so", path)
		}
		j := w.openJournal(h.Dir) // a table has the locks of any journal
		if err := errors.Join(j.Forget(), j.Close()); err != nil {
			return true, fmt.Errorf("cannot forget %s: %w", path, err)
		}
		found = true
	}
	return found, nil
}

// lossOf names what exists only in a journal, if anything. It fails if the file is open.
func (w *Workspace) lossOf(path string, folder journal.Folder) (string, error) {
	j := w.openJournal(folder)
	err := j.View(func(tx *journal.Tx) error {
		if tx.OpenElsewhere() {
			return journal.ErrInUse
		}
		_, err := tx.Latest()
		return err
	})
	_ = j.Close() // closing writes nothing
	if errors.Is(err, journal.ErrInUse) {
		return "", err
	} else if err != nil {
		return fmt.Sprintf("a journal that cannot be read (%v)", err), nil
	}
	if _, err := os.Stat(folder.SafetyCopy()); err == nil {
		return "the text of an interrupted save", nil
	}
	d, done, err := w.Peek(path, false)
	if err != nil {
		return fmt.Sprintf("a history that cannot be checked for unsaved edits (%v)", err), nil
	}
	defer done()
	switch {
	case d.Share().Unsent() > 0:
		return "its link, and edits that the relay does not have yet", nil
	case d.Share().Link() != "":
		return "its link", nil
	case d.File().Unsaved():
		return "its unsaved edits", nil
	}
	return "", nil
}

// rescuedFrom lists the files to which the store has written rescued typing. Their names
// hold only a time and the base name.
func (w *Workspace) rescuedFrom(path string) (files []string) {
	dir := filepath.Join(w.StateDir, "rescued")
	entries, _ := os.ReadDir(dir) // usually there is no such folder
	for _, entry := range entries {
		when, name, _ := strings.Cut(entry.Name(), "-")
		if _, err := strconv.ParseInt(when, 10, 64); err == nil && name == filepath.Base(path)+".txt" {
			files = append(files, filepath.Join(dir, entry.Name()))
		}
	}
	return files
}
