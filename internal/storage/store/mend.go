package store

import (
	"slices"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// ownHistory tells the journal which history is this window's.
type ownHistory string

func (id ownHistory) Owns(base record.Record) bool {
	origin, err := record.OriginOf(base.Data)
	return err == nil && origin.ID == string(id)
}

func (ownHistory) Covers(history, other []record.Record) bool {
	return record.Covers(history, other)
}

// mend puts back a journal that was deleted, or swapped for an older one, and
// gives it what was left beside it.
func (k *Store) mend(tx *journal.Tx) error {
	loss, err := tx.Mend(ownHistory(k.origin))
	k.loss = max(k.loss, loss)
	if err != nil {
		return err
	}
	return k.commitParcels(tx)
}

// readNews starts a turn. It reports whether the journal has moved on to another
// history or link.
func (k *Store) readNews(tx *journal.Tx, news *document.JournalNews) (moved bool, err error) {
	if err := k.mend(tx); err != nil {
		return false, err
	}
	if k.loss != journal.Intact {
		return k.readAfterLoss(tx, news)
	}
	records, err := tx.Since(k.seq)
	return err == nil && k.takeNews(records, news), err
}

// readAfterLoss gives the document all of the journal's changes, so that each can
// be given what only the other has. What only the keeper has, it writes at once.
func (k *Store) readAfterLoss(tx *journal.Tx, news *document.JournalNews) (moved bool, err error) {
	records, err := tx.Since(0)
	if err != nil {
		return false, err
	}
	base := slices.IndexFunc(records, func(r record.Record) bool { return r.Kind == record.BaseKind })
	if base >= 0 && !ownHistory(k.origin).Owns(records[base]) {
		return true, nil
	}
	needsBase := k.unborn == nil && (base < 0 || records[base].Partial)
	link, _ := record.LinkIn(records)
	records = slices.DeleteFunc(records, func(r record.Record) bool { return r.Seq <= k.seq && r.Kind != record.ChangesKind })

	var lacking []record.Record
	if needsBase && base < 0 && k.origin != record.LostOrigin {
		lacking = append(lacking, record.PartialBase(k.header))
	}
	if _, newer := record.LinkIn(records); !newer && link != k.link {
		lacking = append(lacking, k.link.Record())
	}
	last, err := tx.Commit(lacking...)
	if err != nil || k.takeNews(records, news) {
		return err == nil, err
	}
	news.Loss = &document.Loss{PutBack: k.loss >= journal.PutBack, Replaced: k.loss == journal.Replaced, NeedsBase: needsBase}
	k.seq, k.loss = last, journal.Intact
	k.checkBaseCopy()
	return false, nil
}

// checkBaseCopy has the next CopyBase do its work again if the copy has gone.
func (k *Store) checkBaseCopy() {
	if k.base == nil || k.place == "" {
		return
	}
	if _, err := k.env.FS.Stat(k.place.BaseCopy(k.origin)); err != nil {
		k.base.mu.Lock()
		defer k.base.mu.Unlock()
		k.base.copied = false
	}
}
