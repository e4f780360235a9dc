package document

import (
	"time"

	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

// A checkpoint costs as much as the text, so one is written only for a tail of
// so many records, and one more for each 16 KiB of text.
const (
	restingTail = 500
	closingTail = 16

	retryAfter = 2 * time.Second
)

// Journal is what a document knows of its journal, and has yet to give it.
type Journal struct {
	d *Document

	held     undo.Vector // what it has, or has been given
	imported undo.ID     // the change that an Import gives it
	seq      uint64
	exists   bool
	touched  bool  // there may be something to commit
	keep     *bool // what the last commit said; nil until there is one
	next     Commit
	tail     int // records since the last checkpoint

	sent, committed int // numbers of commits
	failure         string
	retryAt         time.Time

	discarded bool
	closed    bool
}

// Durable reports whether every edit would survive a crash now.
func (j *Journal) Durable() bool { return !j.d.private && j.failure == "" && j.committed == j.sent }

// Failure returns why the journal cannot be written at present, or "".
func (j *Journal) Failure() string { return j.failure }

// Exists reports whether anything of the document has been journalled.
func (j *Journal) Exists() bool { return j.exists }

func (j *Journal) add(r record.Record) { j.next.Records, j.touched = append(j.next.Records, r), true }

// commit hands the journal whatever it lacks. Changes go first, because the
// other records speak of them.
func (j *Journal) commit() {
	if !j.touched || j.closed {
		return
	}
	d, c := j.d, j.next
	j.touched, j.next = false, Commit{}
	if changes := d.me.Replica().Since(j.held); len(changes) > 0 {
		j.hold(changes)
		c.Records = append([]record.Record{record.Changes(changes)}, c.Records...)
		j.tail++
	}
	c.Keep = d.Share() != nil || d.me.Queued() > 0 || d.review.Open() > 0 || d.file.Dirty() && !j.discarded
	told := j.keep != nil && *j.keep == c.Keep
	if len(c.Records) == 0 && c.Checkpoint == nil && j.failure == "" && (!j.exists || told) {
		return
	}
	j.exists, j.keep, j.sent = true, new(c.Keep), j.sent+1
	c.Origin, c.Number, c.Seen = d.me.Origin().ID, j.sent, j.seq
	d.do(c)
}

func (j *Journal) hold(changes []undo.Change) {
	for i := range changes {
		j.held.Add(&changes[i])
	}
}

// then asks for an effect that counts on the journal being up to date.
func (j *Journal) then(e Effect) {
	j.commit()
	j.d.do(e)
}

func (j *Journal) hear(news *JournalNews) {
	d := j.d
	if news.Failure != "" {
		j.retryAt = d.now.Add(retryAfter)
	}
	if news.Failure != "" || news.Committed > 0 {
		j.failure = news.Failure
	}
	j.seq, j.committed = max(j.seq, news.Seq), max(j.committed, news.Committed)
	changes, err := record.ChangesIn(news.Records)
	if err != nil {
		d.me.Reject(err)
	}
	if news.Loss != nil {
		j.held, j.tail = undo.Vector{}, 0
	}
	j.hold(changes)
	d.me.Queue(changes)
	for _, r := range news.Records {
		j.exists = true
		if r.Kind == record.ChangesKind {
			j.tail++
		} else if saved, found := record.SavedIn(r); found {
			d.file.Heard(saved)
			d.file.Saver().PlanAutosave() // that window may have saved an older text
		}
	}
	if news.Loss != nil {
		j.refill(*news.Loss)
	}
	if news.Damage != "" {
		d.warn(DamageNotice, news.Damage)
		if j.sent > 0 { // this window still has what the journal may have lost
			j.checkpoint(0) // the transaction that writes this tells what else it lacks
		}
	}
}

// DamageNotice tells of a repaired journal, and takes the place where the original was set aside.
const DamageNotice = "The journal was damaged; what could be read is recovered. The original is %s"

// refill gives a journal whatever it has lost of what this window holds. Its
// changes follow with the next commit.
func (j *Journal) refill(loss Loss) {
	d, me := j.d, j.d.me
	if loss.Replaced {
		d.warn("The journal had been replaced by another, and is written again. quire log --earlier lists the other.")
	} else if loss.PutBack {
		d.tell("The journal was deleted or replaced, and is written again.")
	}
	if loss.NeedsBase && me.HasHistory() && me.Origin().ID != record.LostOrigin {
		var text piece.Text
		if !d.Huge() {
			text = me.Floor().Text
		}
		if base, err := record.Base(me.Origin(), text); err == nil { // a text in memory can always be read
			j.add(base)
		}
	}
	if floor := me.Floor().Vector; !j.held.Covers(floor) || loss.NeedsBase && !me.HasHistory() {
		for replica, count := range floor { // what lies below the floor cannot be given
			j.held[replica] = max(j.held[replica], count)
		}
		j.checkpoint(0)
	}
	j.keep, d.review.RetryAt = nil, d.now // its threads may have gone with it
	j.add(d.file.Last().Record())
	if share := d.Share(); share != nil {
		share.PositionLost()
		j.notePosition()
	}
	if d.Huge() {
		j.then(CopyBase{})
	}
}

// checkpoint writes one if the tail is long enough to be worth it.
func (j *Journal) checkpoint(tail int) {
	me := j.d.me
	if j.d.Huge() || tail > 0 && (!me.Merged() || j.tail < tail+me.Text().Len()>>14) {
		return
	}
	j.next.Checkpoint, j.tail, j.touched = new(me.Replica().Checkpoint()), 0, true
	if me.Merged() {
		j.next.Through = j.seq
	}
}

// notePosition journals how far the relay's log has been read.
func (j *Journal) notePosition() {
	if at, moved := j.d.Share().TakePosition(); moved {
		j.add(at.Record())
	}
}
