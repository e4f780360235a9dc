package store

import (
	"errors"
	"fmt"
	"path/filepath"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// Forget erases the journal, unless another window has it open.
func (k *Store) Forget() {
	k.backlog, k.owed = document.Commit{}, nil
	_ = k.journal.Forget() // if it stays, the next open recovers it
}

// Restart drops the history, and opens the file afresh. If another window has
// just written what this one has not seen, it only reopens, with that.
func (k *Store) Restart() document.Event {
	k.request.Piped = nil
	if k.unborn == nil {
		unseen := false
		e := k.turn(func(tx *journal.Tx, e *document.Event) error {
			unseen = len(e.Journal.Records) > 0
			if unseen {
				return nil
			}
			return k.startAgain(tx) // if this fails, so will the next commit, and that is told
		})
		if e.Reopened != nil {
			return e
		}
		if !unseen {
			k.removeBaseCopy(k.origin)
		}
	}
	return k.reopen()
}

// startAgain empties the journal. Other windows would not notice that, and would
// go on adding to a history that is gone, so for them it starts the next one.
func (k *Store) startAgain(tx *journal.Tx) error {
	if !tx.Watched() {
		return reset(tx)
	}
	disk, err := k.disk()
	if err != nil {
		return err
	}
	origin := k.originAt(disk)
	origin.ID += fmt.Sprintf("-%d", k.seq) // the file may be the very one that the old history began with
	first, err := document.FirstRecords(document.Opening{Path: k.request.Path, Disk: disk, Origin: origin})
	if err != nil {
		return err
	}
	return reset(tx, first...)
}

// reset replaces the journal by records that hold nothing unsaved.
func reset(tx *journal.Tx, records ...record.Record) error {
	tx.Keep(false)
	_, err := tx.Reset(records...)
	return err
}

func (k *Store) removeBaseCopy(origin string) {
	if k.place != "" {
		_ = k.env.FS.Remove(k.place.BaseCopy(origin)) // mostly there is none
	}
}

// rescue puts what was typed into a journal with no base in a file of its own,
// and empties the journal.
func (k *Store) rescue(o *document.Opening) {
	if typed := record.Typing(o.Journal.Records); len(typed) > 0 {
		name := fmt.Sprintf("%d-%s.txt", k.env.Now().Unix(), filepath.Base(k.request.Path))
		path := filepath.Join(k.env.StateDir, "rescued", name)
		if err := k.writePrivately(path, typed); err != nil {
			o.Problem = fmt.Sprintf("Earlier edits no longer fit this file and could not be set aside, so nothing new is journalled: %v", err)
			o.Private = true
			k.goPrivate()
			return
		}
		o.Problem = "Earlier edits no longer fit this file. What you typed is in " + path
	}
	_ = k.journal.Locked(func(tx *journal.Tx) error { return reset(tx) }) // if this fails, so will the next commit, and that is told
	k.removeBaseCopy(o.Origin.ID)
}

// writePrivately durably makes a new file.
func (k *Store) writePrivately(path string, data []byte) error {
	if err := k.env.FS.MkdirAll(filepath.Dir(path)); err != nil {
		return err
	}
	file, err := k.env.FS.Create(path, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(data, 0)
	return errors.Join(err, file.Sync(), file.Close(), k.env.FS.SyncDir(filepath.Dir(path)))
}
