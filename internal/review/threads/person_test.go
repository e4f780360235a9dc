package threads_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
	"quire/undo"
)

// A person has a replica of a shared text and its threads. Nothing reaches the others until meet.
type person struct {
	*threads.Threads
	t        testing.TB
	me       *participant.Participant
	role     threads.Role
	recalled bool
}

func newPerson(t testing.TB, name string, role threads.Role, floor undo.Checkpoint) *person {
	id := uint64(name[0])
	p := &person{t: t, role: role}
	p.me = participant.New(owner{p}, participant.Start{Replica: id, Author: undo.Author{ID: id, Name: name}, Origin: record.Origin{ID: "text"}, Floor: floor})
	p.me.Join("", role != threads.Editor, record.Position{})
	p.me.Load()
	p.Threads = threads.New(reviewer{owner{p}}, p.me, id)
	return p
}

// team returns two editors and a commenter.
func team(t testing.TB, text string) (ann, ben, cy *person) {
	base := undo.Checkpoint{Text: piece.FromString(text)}
	return newPerson(t, "ann", threads.Editor, base), newPerson(t, "ben", threads.Editor, base), newPerson(t, "cy", threads.Commenter, base)
}

type owner struct{ p *person }

func (owner) Now() time.Time                     { return time.Unix(1e9, 0) }
func (owner) Editable() error                    { return nil }
func (owner) Tell(record.Notice)                 {}
func (owner) Send(participant.Effect)            {}
func (owner) Recall()                            {}
func (owner) Rebuilt()                           {}
func (owner) Recallable() (now bool, lost error) { return false, nil }

func (o owner) Follow(f participant.Followed) { o.p.Follow(&f) }

func (o owner) Moved(bool) {
	if o.p.Threads != nil {
		o.p.Settle()
	}
}

// reviewer is the same owner, as the threads see it.
type reviewer struct{ owner }

func (r reviewer) Role() (threads.Role, error) { return r.p.role, errors.New("not allowed") }

func (r reviewer) Recall() bool {
	r.p.recalled = true
	return true
}

// meetText gives everyone everyone's changes, and those that follow from them.
func meetText(all ...*person) {
	for range 2 {
		for _, from := range all {
			for _, to := range all {
				to.me.Queue(from.me.Replica().Since(to.me.Replica().Vector()))
				to.me.Advance()
			}
		}
	}
}

func meetRecords(all ...*person) {
	for _, from := range all {
		for _, to := range all {
			to.Receive(from.Records()...)
			to.Settle()
		}
	}
}

func meet(all ...*person) {
	meetText(all...)
	meetRecords(all...)
}

func (p *person) must(err error) {
	p.t.Helper()
	if err := errors.Join(err, p.Check()); err != nil {
		p.t.Fatal(err)
	}
}

func (p *person) text() string { return p.me.Text().String() }

func (p *person) holds(want string) {
	p.t.Helper()
	p.must(nil)
	if p.text() != want {
		p.t.Fatalf("%s has %q, want %q", p.me.Author().Name, p.text(), want)
	}
}

// at returns the range of some words. A bar in them marks a place instead.
func (p *person) at(words string) (from, to int) {
	p.t.Helper()
	before, after, place := strings.Cut(words, "|")
	from = strings.Index(p.text(), before+after)
	if from < 0 {
		p.t.Fatalf("%q is not in %q", words, p.text())
	} else if place {
		return from + len(before), from + len(before)
	}
	return from, from + len(words)
}

func (p *person) replace(old, words string) {
	p.t.Helper()
	from, to := p.at(old)
	p.must(p.me.Edit([]piece.Edit{{From: from, To: to, Text: words}}, false))
}

func (p *person) comment(on, words string) remark.ID {
	p.t.Helper()
	from, to := p.at(on)
	t, err := p.Comment(from, to, words)
	p.must(err)
	return t.ID
}

func (p *person) propose(on, words string) remark.ID {
	p.t.Helper()
	from, to := p.at(on)
	t, err := p.Propose(from, to, words, "")
	p.must(err)
	return t.ID
}

func (p *person) accept(id remark.ID) {
	p.t.Helper()
	_, err := p.Accept(p.Get(id))
	p.must(err)
}

func (p *person) undo() { p.Steps().Undo(func(_ []piece.Edit, err error) { p.must(err) }); p.must(nil) }
func (p *person) redo() { p.Steps().Redo(func(_ []piece.Edit, err error) { p.must(err) }); p.must(nil) }

// around returns a thread's line, with its range in brackets, or says that it is gone.
func (p *person) around(id remark.ID) string {
	t, text := p.Get(id), p.text()
	if t.Fit == threads.Gone {
		return "gone: " + t.Quote()
	}
	after, _, _ := strings.Cut(text[t.To:], "\n")
	return text[strings.LastIndexByte(text[:t.From], '\n')+1:t.From] + "[" + text[t.From:t.To] + "]" + after
}
