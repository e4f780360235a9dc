package store

import (
	"errors"
	"fmt"
	"path/filepath"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// Share starts a new history under a link. The journal keeps the one so far.
func (k *Store) Share(s document.Share, link record.Link) (document.Event, error) {
	parsed, err := wire.ParseLink(link.URL)
	if err != nil {
		return document.Event{}, err
	}
	base, err := record.Base(k.newOrigin(parsed.ID().String()[:32]), s.Text)
	if err != nil {
		return document.Event{}, err
	}
	raced := false
	e := k.turn(func(tx *journal.Tx, e *document.Event) error {
		raced = len(e.Journal.Records) > 0 || s.Origin != k.origin
		if raced {
			return nil
		}
		if err := k.flush(tx, e); err != nil {
			return err
		}
		return k.supersede(tx, base, s.Saved.Record(), link.Record())
	})
	switch {
	case raced || e.Reopened != nil:
		return e, errors.New("another window is editing it this moment; try again")
	case e.Journal.Failure != "":
		return e, fmt.Errorf("sharing needs a journal: %s", e.Journal.Failure)
	}
	return k.reopen(), nil
}

// Join gives the file a downloaded document's history, and its link.
func (k *Store) Join(download *document.Download, link record.Link) error {
	if err := download.Fits(k.request.Path); err != nil {
		return err
	}
	return k.journal.Locked(func(tx *journal.Tx) error {
		content, err := k.read()
		if err != nil {
			return err
		}
		disk := diskOf(content)
		records, ok := download.Records(k.request.Path, &disk, k.env.Now().Unix())
		if !ok {
			return fmt.Errorf("%s holds other text, which joining would overwrite; name another file after the link", filepath.Base(k.request.Path))
		}
		return k.supersede(tx, append(records, link.Record())...)
	})
}

// supersede starts a shared history, and in the same commit makes the present
// one an earlier one.
func (k *Store) supersede(tx *journal.Tx, records ...record.Record) error {
	if err := k.writeBase(tx); err != nil {
		return err
	}
	tx.Keep(true)
	_, err := tx.Supersede(records...)
	return err
}

// Relink changes the link of a shared document, such as to another address.
func (k *Store) Relink(link record.Link) error {
	return k.journal.Locked(func(tx *journal.Tx) error {
		_, err := tx.Commit(link.Record())
		return err
	})
}
