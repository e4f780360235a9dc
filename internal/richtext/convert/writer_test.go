package convert

import (
	"errors"
	"strings"
	"testing"
	"time"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/review/threads"
	"quire/piece"
	"quire/undo"
)

// A writerAtWork has a text and its threads, and no file.
type writerAtWork struct {
	*threads.Threads
	t  *testing.T
	me *participant.Participant
}

func newWriterAtWork(t *testing.T, text piece.Text) *writerAtWork {
	w := &writerAtWork{t: t}
	w.me = participant.New(owner{w}, participant.Start{Replica: 1, Author: undo.Author{ID: 1, Name: "Ann"}, Origin: record.Origin{ID: "text"}, Floor: undo.Checkpoint{Text: text}})
	w.me.Load()
	w.Threads = threads.New(reviewer{owner{w}}, w.me, 1)
	return w
}

func (w *writerAtWork) must(err error) {
	w.t.Helper()
	if err := errors.Join(err, w.Check()); err != nil {
		w.t.Fatal(err)
	}
}

// summaries says what each open thread suggests.
func (w *writerAtWork) summaries() (all []string) {
	for _, t := range w.Where((*threads.Thread).IsOpen) {
		said := t.Summary()
		if _, what, found := strings.Cut(said, " suggests "); found {
			said = what
		}
		all = append(all, said)
	}
	return all
}

type owner struct{ w *writerAtWork }

func (owner) Now() time.Time                     { return time.Unix(1e9, 0) }
func (owner) Editable() error                    { return nil }
func (owner) Tell(record.Notice)                 {}
func (owner) Send(participant.Effect)            {}
func (owner) Recall()                            {}
func (owner) Rebuilt()                           {}
func (owner) Recallable() (now bool, lost error) { return false, nil }
func (o owner) Follow(f participant.Followed)    { o.w.Follow(&f) }

func (o owner) Moved(bool) {
	if o.w.Threads != nil {
		o.w.Settle()
	}
}

// reviewer is the same owner, as the threads see it.
type reviewer struct{ owner }

func (reviewer) Role() (threads.Role, error) { return threads.Editor, nil }
func (reviewer) Recall() bool                { return true }
