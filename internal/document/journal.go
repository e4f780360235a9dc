package document

import (
	"encoding/json"
	"time"

	"quire/internal/storage/journal"
	"quire/undo"
)

// A checkpoint costs as much as the text, so one is written only for a tail of
// so many records, and one more for each 16 KiB of text.
const (
	restingTail = 500
	closingTail = 16

	retryAfter = 2 * time.Second
)

type journalState struct {
	held    undo.Vector // what it has, or has been given
	seq     uint64
	exists  bool
	touched bool  // there may be something to commit
	keep    *bool // what the last commit said; nil until there is one
	next    Commit
	tail    int // records since the last checkpoint

	sent, committed int // numbers of commits
	failure         string
	retryAt         time.Time

	discarded bool
	closed    bool
}

func (d *Document) record(r journal.Record) {
	d.journal.next.Records, d.journal.touched = append(d.journal.next.Records, r), true
}

// commit hands the journal whatever it lacks. Changes go first, because the
// other records speak of them.
func (d *Document) commit() {
	j := &d.journal
	if !j.touched || j.closed {
		return
	}
	c := j.next
	j.touched, j.next = false, Commit{}
	if changes := d.replica.Since(j.held); len(changes) > 0 {
		for i := range changes {
			j.held.Add(&changes[i])
		}
		c.Records = append([]journal.Record{{Kind: journal.Changes, Data: undo.Encode(changes)}}, c.Records...)
		j.tail++
	}
	c.Keep = d.share != nil || len(d.inbox) > 0 || d.Dirty() && !j.discarded
	told := j.keep != nil && *j.keep == c.Keep
	if len(c.Records) == 0 && c.Checkpoint == nil && j.failure == "" && (!j.exists || told) {
		return
	}
	j.exists, j.keep, j.sent = true, new(c.Keep), j.sent+1
	c.Origin, c.Number, c.Seen = d.past.origin.ID, j.sent, j.seq
	d.do(c)
}

// doAfterCommit is for an effect that counts on the journal being up to date.
func (d *Document) doAfterCommit(e Effect) {
	d.commit()
	d.do(e)
}

func (d *Document) readJournal(news *JournalNews) {
	j := &d.journal
	if news.Failure != "" {
		j.retryAt = d.now.Add(retryAfter)
	}
	if news.Failure != "" || news.Committed > 0 {
		j.failure = news.Failure
	}
	j.seq, j.committed = max(j.seq, news.Seq), max(j.committed, news.Committed)
	changes, err := changesIn(news.Records)
	if err != nil {
		d.badChanges(err)
	}
	if news.Loss != nil {
		j.held, j.tail = undo.Vector{}, 0
	}
	for i := range changes {
		j.held.Add(&changes[i])
	}
	d.inbox = append(d.inbox, changes...)
	for _, r := range news.Records {
		var saved Saved
		j.exists = true
		if r.Kind == journal.Changes {
			j.tail++
		} else if r.Kind == journal.Saved && json.Unmarshal(r.Data, &saved) == nil {
			d.file.Heard(saved)
			d.file.Saver().PlanAutosave() // that window may have saved an older text
		}
	}
	if news.Loss != nil {
		d.makeGood(*news.Loss)
	}
	if news.Damage != "" {
		d.warn("The journal was damaged; what could be read is recovered. The original is %s", news.Damage)
		if j.sent > 0 { // this window still has what the journal may have lost
			d.checkpoint(0) // the turn that writes this tells what else it lacks
		}
	}
}

// checkpoint writes one if the tail is long enough to be worth it.
func (d *Document) checkpoint(tail int) {
	j := &d.journal
	if d.Huge() || tail > 0 && (!d.merged() || j.tail < tail+d.Text().Len()>>14) {
		return
	}
	c := d.replica.Checkpoint()
	j.next.Checkpoint, j.tail, j.touched = &c, 0, true
	if d.merged() {
		j.next.Through = j.seq
	}
}

// Journalled reports whether every edit would survive a crash now.
func (d *Document) Journalled() bool {
	return !d.private && d.journal.failure == "" && d.journal.committed == d.journal.sent
}

// JournalFailure returns why the journal cannot be written at present, or "".
func (d *Document) JournalFailure() string { return d.journal.failure }

// Operations returns the operations that the text is the merge of.
func (d *Document) Operations() undo.Vector { return d.replica.Vector() }

// JournalNews is the result of a turn at the journal.
type JournalNews struct {
	Records   []journal.Record `json:",omitempty"` // that other windows wrote
	Seq       uint64           `scrub:"keep"`      // every record up to here has now been given or written
	Committed int              `json:",omitempty"` // the Number of the last Commit that is durable
	Failure   string           `json:",omitempty" scrub:"words"`
	Damage    string           `json:",omitempty" scrub:"words"` // where a damaged journal was set aside
	Loss      *Loss            `json:",omitempty"`
}

// History is the journal's base and all its changes.
type History struct {
	Records []journal.Record
	Failure string `json:",omitempty" scrub:"words"`
}

// Commit adds to the journal, unless that has another history by now.
type Commit struct {
	Origin     string
	Number     int
	Records    []journal.Record
	Checkpoint *undo.Checkpoint
	Through    uint64 // the journal's records that the checkpoint covers
	Keep       bool   // the journal holds work that is nowhere else, or a link
	Seen       uint64 // the journal's records that Keep takes into account
}
