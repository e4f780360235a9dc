package store

import (
	"slices"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
)

// journalSide is what a Store knows of the journal, and what it has yet to write there.
type journalSide struct {
	folder journal.Folder // "" if the journal is only in memory
	handle *journal.Journal

	origin       record.Origin // of the history that the document has
	link         record.Link
	seq          uint64       // the document has, or wrote, every record up to here
	theirChanges uint64       // the Seq of the last changes that another window wrote
	loss         journal.Loss // not yet reported to the document
	generations  generations

	base    initialBase
	backlog document.Commit // what the journal has refused so far
	spool   spool
}

// generations holds the highest generation among the journal's Saved records.
type generations struct {
	started  int // of all of them
	finished int // of those that are not Pending
}

func (g *generations) note(records []record.Record) {
	for _, r := range records {
		saved, found := record.SavedIn(r)
		if !found {
			continue
		}
		g.started = max(g.started, saved.Generation)
		if !saved.Pending {
			g.finished = max(g.finished, saved.Generation)
		}
	}
}

// set records a save or an import that this window has just finished.
func (g *generations) set(generation int) { g.started, g.finished = generation, generation }

// useMemory closes the journal, and goes on with one that is only in memory.
func (j *journalSide) useMemory() {
	if j.handle != nil {
		_ = j.handle.Close() // closing writes nothing
	}
	j.folder, j.handle = "", journal.New(&journal.Memory{})
}

func (j *journalSide) close() {
	if left := j.backlog.Records; len(left) > 0 && !slices.ContainsFunc(left, record.Discards) {
		j.spoolBacklog(nil)
	}
	_ = j.handle.Close() // closing writes nothing
}

// forget erases the journal, unless another window has it open.
func (j *journalSide) forget() {
	j.backlog = document.Commit{}
	if j.base.state == basePartial {
		j.base = initialBase{}
	}
	_ = j.handle.Forget() // if it stays, the next open recovers it
}

// readNews starts a transaction: it puts what other windows wrote in news. It
// reports whether the journal now has another history or link.
func (j *journalSide) readNews(tx *journal.Tx, news *document.JournalNews) (superseded bool, err error) {
	if err := j.repair(tx); err != nil {
		return false, err
	}
	if j.loss != journal.Intact {
		return j.readAfterLoss(tx, news)
	}
	records, err := tx.Since(j.seq)
	return err == nil && j.takeNews(records, news), err
}

// takeNews puts other windows' records in news, and reports whether they start
// another history or link. It never reads past such a start: only reopening may.
func (j *journalSide) takeNews(records []record.Record, news *document.JournalNews) (superseded bool) {
	if link, found := record.LinkIn(records); found && link != j.link {
		return true
	}
	for _, r := range records {
		switch r.Kind {
		case record.BaseKind:
			if origin, err := record.OriginOf(r.Data); err == nil && origin.ID != j.origin.ID {
				return true
			}
			j.base.noteStored(r)
		case record.ChangesKind:
			j.theirChanges = r.Seq
		}
		j.seq = r.Seq
	}
	j.generations.note(records)
	news.Records = changesAndSaves(records)
	return false
}

// completeNews adds what is known only after a transaction, which ended with err.
func (j *journalSide) completeNews(news *document.JournalNews, err error) {
	news.Seq = j.seq
	news.Records = j.withSpooled(j.baseHeader(), news.Records)
	if err != nil {
		news.Failure = err.Error()
	}
	if damage, ok := j.handle.Salvaged(); ok {
		news.Damage, j.loss = damage.SetAside, max(j.loss, journal.Rebuilt)
	}
}

// enqueue adds a commit to the backlog, unless it belongs to an older history.
func (j *journalSide) enqueue(c document.Commit) {
	if c.Origin != j.origin.ID {
		return
	}
	if link, found := record.LinkIn(c.Records); found {
		j.link = link
	}
	j.generations.note(c.Records)
	if c.Checkpoint == nil {
		c.Checkpoint, c.Through = j.backlog.Checkpoint, j.backlog.Through
	}
	c.Records = append(j.backlog.Records, c.Records...)
	j.backlog = c
}

func (j *journalSide) hasBacklog() bool { return j.backlog.Number > 0 || len(j.backlog.Records) > 0 }

// flush commits the backlog, and then extra.
func (j *journalSide) flush(tx *journal.Tx, news *document.JournalNews, extra ...record.Record) error {
	if !j.hasBacklog() && len(extra) == 0 {
		return nil
	}
	c := j.backlog
	first, err := j.base.recordsBefore(slices.Concat(c.Records, extra))
	if err != nil {
		return err
	}
	records := slices.Concat(first, c.Records)
	if c.Checkpoint != nil {
		data, err := c.Checkpoint.Encode()
		if err != nil {
			return err
		}
		records = append(records, record.Record{Kind: record.CheckpointKind, Through: c.Through, Data: data})
	}
	records = append(records, extra...)
	// A window must not discard edits that another still shows, or that it has not seen.
	if slices.ContainsFunc(records, record.Discards) && tx.OpenElsewhere() {
		records, c.Keep = slices.DeleteFunc(records, record.Discards), true
	}
	if c.Number > 0 {
		tx.Keep(c.Keep || c.Seen < j.theirChanges)
	}
	seq, err := tx.Commit(records...)
	if err != nil {
		if saves := changesAndSaves(extra); len(saves) > 0 {
			j.spoolBacklog(saves)
		}
		return err
	}
	j.seq, j.backlog, j.spool.saves = seq, document.Commit{}, nil
	if len(first) > 0 {
		j.base.noteStored(first[0])
	}
	news.Committed = max(news.Committed, c.Number)
	if c.Through > 0 {
		_ = tx.Pack(c.Through, record.JoinChanges) // it only saves space
	}
	return nil
}

// spoolBacklog writes the backlog, and the Saved records of a save, to the spool.
func (j *journalSide) spoolBacklog(saves []record.Record) {
	j.spool.saves = append(j.spool.saves, saves...)
	records := slices.Concat(j.backlog.Records, j.spool.saves)
	first, err := j.base.recordsBefore(records)
	if err != nil {
		return
	}
	if len(first) == 0 {
		first = j.baseHeader()
	}
	j.spool.write(j.handle, append(first, changesAndSaves(records)...))
}

// withSpooled adds the spool's new records to those read from the journal. It is
// called after the file is read, because a window that saves without the lock
// does not wait for this transaction to end.
func (j *journalSide) withSpooled(base, records []record.Record) []record.Record {
	spooled := j.spool.readNew(j.handle, base)
	j.generations.note(spooled)
	return append(records, spooled...)
}

// history returns the whole Base and all Changes, including spooled ones.
func (j *journalSide) history(tx *journal.Tx) ([]record.Record, error) {
	records, err := tx.History()
	if err != nil {
		return nil, err
	}
	if j.base.state == basePartial {
		base, err := j.base.whole()
		if err != nil {
			return nil, err
		}
		records = append(base, slices.DeleteFunc(records, func(r record.Record) bool { return r.Partial })...)
	}
	return append(records, spooledChanges(j.handle, j.baseHeader())...), nil
}

// baseHeader returns a Base that names this window's history, and has no text.
func (j *journalSide) baseHeader() []record.Record {
	return []record.Record{record.PartialBase(j.origin)}
}

func changesAndSaves(records []record.Record) []record.Record {
	return slices.DeleteFunc(slices.Clone(records), func(r record.Record) bool {
		return r.Kind != record.ChangesKind && r.Kind != record.SavedKind
	})
}
