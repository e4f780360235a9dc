package store

import (
	"errors"
	"fmt"
	"path/filepath"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/text/history"
)

// Share starts a new history under a link. The journal also keeps the old history.
func (s *Store) Share(effect document.Share, link record.Link) (document.Event, error) {
	parsed, err := wire.ParseLink(link.URL)
	if err != nil {
		return document.Event{}, err
	}
	base, err := record.Base(s.newOrigin(parsed.ID().String()[:32]), effect.Text)
	if err != nil {
		return document.Event{}, err
	}
	raced := false
	e := s.update(func(tx *journal.Tx, e *document.Event) error {
		raced = len(e.Journal.Records) > 0 || effect.Origin != s.journal.origin.ID
		if raced {
			return nil
		}
		if err := s.journal.flush(tx, e.Journal); err != nil {
			return err
		}
		return s.journal.supersede(tx, base, effect.Saved.Record(), link.Record())
	})
	switch {
	case raced || e.Reopened != nil:
		return e, errors.New("another window is editing it now; try again")
	case e.Journal.Failure != "":
		return e, fmt.Errorf("sharing needs a journal: %s", e.Journal.Failure)
	}
	return s.reopen(), nil
}

// ErrOtherText is in the error for a file that differs from the share that it is to join.
var ErrOtherText = errors.New("holds other text")

// Join gives the file a downloaded document's history, and its link. The side says
// whose text stands, if the file holds another.
func (s *Store) Join(download *document.Download, link record.Link, side document.Side) error {
	if err := download.Fits(s.file.path); err != nil {
		return err
	}
	return s.journal.handle.Locked(func(tx *journal.Tx) error {
		content, err := s.file.load()
		if err != nil {
			return err
		}
		disk := DiskOf(content)
		records, ok := download.Records(s.file.path, &disk, side, history.Stamp{Author: s.env.Author, Time: s.env.Now().Unix()})
		if !ok {
			return fmt.Errorf("%s %w. Add --theirs to take the shared text, or --mine to send the differences, or name another file after the link",
				filepath.Base(s.file.path), ErrOtherText)
		}
		if side == document.Theirs && len(disk.Data) > 0 { // what the file holds becomes an earlier history
			mine, err := document.FirstRecords(document.Opening{Path: s.file.path, Disk: disk, Origin: s.originAt(disk)})
			if err != nil {
				return err
			}
			if err := s.journal.supersede(tx, mine...); err != nil {
				return err
			}
		}
		return s.journal.supersede(tx, append(records, link.Record())...)
	})
}

// supersede starts a shared history, and in the same commit keeps the current
// one as an earlier history.
func (j *journalSide) supersede(tx *journal.Tx, records ...record.Record) error {
	if err := j.completeBase(tx); err != nil {
		return err
	}
	tx.Keep(true)
	_, err := tx.Supersede(records...)
	return err
}

// Relink changes the link of a shared document, such as to another address.
func (s *Store) Relink(link record.Link) error {
	return s.journal.handle.Locked(func(tx *journal.Tx) error {
		_, err := tx.Commit(link.Record())
		return err
	})
}

// Follow gives a shared document the link that its share has moved to, unless another
// window already has. Nothing is known yet of what the new log holds.
func (s *Store) Follow(from, to record.Link) document.Event {
	e := s.update(func(tx *journal.Tx, e *document.Event) error {
		if s.journal.link != from {
			return nil
		}
		return s.journal.flush(tx, e.Journal, to.Record(), record.Position{}.Record())
	})
	if e.Reopened != nil || e.Journal.Failure != "" {
		return e
	}
	return s.reopen()
}
