package store

import (
	"slices"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// historyID is the id of a window's history, as a [journal.Owner].
type historyID string

func (id historyID) Owns(base record.Record) bool {
	origin, err := record.OriginOf(base.Data)
	return err == nil && origin.ID == string(id)
}

func (historyID) Covers(history, other []record.Record) bool {
	return record.Covers(history, other)
}

// repair restores a journal that was deleted or replaced by an older copy, and
// moves spooled records into it.
func (j *journalSide) repair(tx *journal.Tx) error {
	loss, err := tx.Repair(historyID(j.origin.ID))
	j.loss = max(j.loss, loss)
	if err != nil {
		return err
	}
	return drainSpool(j.handle, tx)
}

// readAfterLoss is readNews for a journal that may have lost records. It gives the
// document all of the journal's changes, so that the document can take those that
// it lacks, and commit those that the journal lacks. Only the Store has the Base's
// header and the link, so it writes them here.
func (j *journalSide) readAfterLoss(tx *journal.Tx, news *document.JournalNews) (superseded bool, err error) {
	records, err := tx.Since(0)
	if err != nil {
		return false, err
	}
	base := record.Index(records, record.BaseKind)
	if base >= 0 && !historyID(j.origin.ID).Owns(records[base]) {
		return true, nil
	}
	needsBase := j.base.state != baseAbsent && (base < 0 || records[base].Partial)
	link, _ := record.LinkIn(records)
	records = slices.DeleteFunc(records, func(r record.Record) bool { return r.Seq <= j.seq && r.Kind != record.ChangesKind })

	var missing []record.Record
	if needsBase && base < 0 && j.origin.ID != record.LostOrigin {
		missing = j.baseHeader()
	}
	if _, newer := record.LinkIn(records); !newer && link != j.link {
		missing = append(missing, j.link.Record())
	}
	last, err := tx.Commit(missing...)
	if err != nil {
		return false, err
	}
	if j.takeNews(records, news) {
		return true, nil
	}
	news.Loss = &document.Loss{PutBack: j.loss >= journal.Restored, Replaced: j.loss == journal.Replaced, NeedsBase: needsBase}
	j.seq, j.loss = last, journal.Intact
	return false, nil
}
