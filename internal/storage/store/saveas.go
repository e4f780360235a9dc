package store

import (
	"fmt"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// chooseTarget resolves the path of a Save As. If that is the document's own
// file, the save is an ordinary one.
func (t *saveTask) chooseTarget() error {
	path, err := t.fs.Resolve(t.effect.To)
	if err != nil {
		return fmt.Errorf("cannot save %s (%w); check the path and its links", t.effect.To, err)
	}
	if path == t.path && !t.store.readOnly {
		return nil
	}
	t.path, t.saveAs, t.safetyCopy = path, true, ""
	// Run refuses anything but a regular file, so the user is asked only about one of those.
	if stamp, err := textfile.StampOf(t.fs, path); err == nil && stamp != (record.Stamp{}) && !t.effect.Overwrite {
		return errExists
	}
	return nil
}

// finishSaveAs makes the new file the document's. That file has the edits now, so
// opening the old one will not recover them.
func (t *saveTask) finishSaveAs() document.Event {
	if _, err := t.pending.Commit(); err != nil {
		return document.Event{Save: failure(err)}
	}
	s, j := t.store, &t.store.journal
	if s.file.path == "" || t.effect.Huge {
		j.forget()
	} else if j.base.state != baseAbsent && j.link.URL == "" {
		s.update(func(tx *journal.Tx, e *document.Event) error {
			j.backlog.Keep, j.backlog.Number = false, 1
			return j.flush(tx, e.Journal, record.Discarded(t.effect.Record.Heads))
		})
	}
	old := *s
	o, err := s.openSaved(t.path)
	if err != nil { // the document stays with its old file, so the Store must too
		_ = j.handle.Close()
		*s = old
		return document.Event{Save: failure(fmt.Errorf("the text was written, but %w", err))}
	}
	return document.Event{Reopened: &o}
}

// openSaved opens the file that a Save As has just written. If it replaced a file
// with unsaved edits, those are discarded, so that they are not merged into its text.
func (s *Store) openSaved(path string) (document.Opening, error) {
	if err := s.bind(document.Request{Path: path, Private: s.private}); err != nil {
		return document.Opening{}, err
	}
	o, err := s.open()
	if err != nil {
		return o, err
	}
	if heads, found := document.UnsavedIn(o); found {
		s.update(func(tx *journal.Tx, e *document.Event) error {
			return s.journal.flush(tx, e.Journal, record.Discarded(heads))
		})
		return s.open()
	}
	return o, nil
}
