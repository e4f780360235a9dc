package store

import (
	"errors"
	"fmt"
	"path/filepath"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// rescue handles a journal whose base is lost. It writes what was typed to a file
// in the state folder, and empties the journal.
func (s *Store) rescue(o *document.Opening) {
	if typed := record.Typing(o.Journal.Records); len(typed) > 0 {
		name := fmt.Sprintf("%d-%s.txt", s.env.Now().Unix(), filepath.Base(s.file.path))
		path := filepath.Join(s.env.StateDir, "rescued", name)
		if err := createPrivate(s.env.FS, path, typed); err != nil {
			o.Problem = fmt.Sprintf("Earlier edits no longer match this file and could not be set aside, so nothing new is journalled: %v", err)
			o.Private = true
			s.journal.useMemory()
			return
		}
		o.Problem = "Earlier edits no longer match this file. What you typed is in " + path
	}
	// If this fails, the next commit fails too, and reports it.
	_ = s.journal.handle.Locked(func(tx *journal.Tx) error { return reset(tx) })
	s.removeHugeCopy(o.Origin.ID)
}

// createPrivate durably makes a new file that only the user can read.
func createPrivate(fs textfile.FS, path string, data []byte) error {
	if err := fs.MkdirAll(filepath.Dir(path)); err != nil {
		return err
	}
	file, err := fs.Create(path, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(data, 0)
	return errors.Join(err, file.Sync(), file.Close(), fs.SyncDir(filepath.Dir(path)))
}
