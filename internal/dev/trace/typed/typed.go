// Package typed plays an editing trace as the editor would have written it: through a
// participant, with a time for each key and an undo step for each word.
package typed

import (
	"slices"
	"time"
	"unicode"
	"unicode/utf8"

	"quire/collab"
	"quire/internal/dev/trace"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

const keyInterval = time.Second / 5

// A Session is a trace with the times and undo steps that the editor would give it.
type Session struct {
	edits   []piece.Edit
	joins   []bool // the edit is part of the step before
	times   []time.Time
	changes []undo.Change
}

// Of gives each edit its own time, and starts a step at each word. If the
// trace's times are too few to be those of keys, it has five keys a second.
func Of(t *trace.Trace) *Session {
	s := &Session{edits: t.Edits, times: slices.Clone(t.Times), changes: slices.Clone(t.Changes)}
	const mostAtOnce = 100 // edits that share a time, on average
	if moments := len(slices.CompactFunc(slices.Clone(t.Times), time.Time.Equal)); moments < 2 || moments*mostAtOnce < len(t.Times) {
		for i := range s.times {
			s.times[i] = time.Unix(trace.Meta().Time, 0).Add(time.Duration(i) * keyInterval)
		}
	}
	var only writer
	for _, e := range t.Edits {
		s.joins = append(s.joins, only.joins(e))
	}
	writers := map[uint64]writer{}
	for i := range s.changes {
		c := &s.changes[i]
		w, op := writers[c.ID.Replica], c.Ops[len(c.Ops)-1]
		if !w.joins(piece.Edit{From: op.Pos, To: op.Pos + op.Len - len(op.Text), Text: op.Text}) || len(c.Ops) > 1 {
			w.step = c.ID
		}
		c.Step, c.Time, c.Author.ID, writers[c.ID.Replica] = w.step, s.times[i].Unix(), c.ID.Replica, w
	}
	return s
}

// A writer is one person, whose edits are being sorted into steps.
type writer struct {
	last piece.Edit
	step undo.ID
}

// joins reports whether an edit is one more key of a word, or of a run of deletions.
func (w *writer) joins(e piece.Edit) bool {
	last := w.last
	w.last = e
	if e.Text == "" {
		return last.Text == "" && last.From < last.To && (e.To == last.From || e.From == last.From)
	}
	key, size := utf8.DecodeRuneInString(e.Text)
	before, _ := utf8.DecodeLastRuneInString(last.Text)
	return size == len(e.Text) && e.From == e.To && last.Text != "" && e.From == last.From+len(last.Text) &&
		(unicode.IsSpace(key) || !unicode.IsSpace(before))
}

// Play returns the replica of a participant that has made, or merged, the whole trace.
// As in the editor, it keeps the undo steps, and the text is taken after every key.
func (t *Session) Play() (*collab.Replica, error) {
	var owner clock
	p := participant.New(&owner, participant.Start{Replica: 1, Author: trace.Meta().Author})
	p.Load()
	for i := range t.edits {
		owner.now = t.times[i]
		if err := p.Edit(t.edits[i:i+1], t.joins[i]); err != nil {
			return nil, err
		}
		p.Text()
	}
	p.Queue(t.changes)
	p.MergeAll()
	return p.Replica(), nil
}

// A clock is an owner that only tells the time.
type clock struct{ now time.Time }

func (c *clock) Now() time.Time                   { return c.now }
func (*clock) Editable() error                    { return nil }
func (*clock) Follow(participant.Followed)        {}
func (*clock) Moved(bool)                         {}
func (*clock) Tell(record.Notice)                 {}
func (*clock) Send(participant.Effect)            {}
func (*clock) Recall()                            {}
func (*clock) Rebuilt()                           {}
func (*clock) Recallable() (now bool, lost error) { return false, nil }
