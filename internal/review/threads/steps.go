package threads

import (
	"errors"
	"slices"
	"strings"

	"quire/internal/document/participant"
	"quire/internal/review/remark"
	"quire/piece"
	"quire/undo"
)

const maxSteps = 2000

// Steps is what this user can undo in the review. It weaves that in with the steps of the text.
type Steps struct {
	s *Threads
	Piles
	making *Step
}

// Piles is the state of Steps.
type Piles struct {
	Undos, Redos []Step  `json:",omitempty"`
	Next         undo.ID `json:",omitzero"` // the replica's at the last undo or redo; an edit since leaves nothing to redo
}

// A Step is how some threads were before one command.
type Step struct {
	Over   undo.ID // the step that the text's own pile then had on top
	Edited bool    // that is the command's own
	Before []Former
}

// A Former is one record, or else one thread's status, as it was.
type Former struct {
	Thread remark.ID
	Record *remark.Record `json:",omitempty"`
	Status remark.Status  `json:",omitempty" scrub:"keep"`
	Words  remark.Bytes   `json:",omitempty" scrub:"words"` // in its range
	Round  int            // of the verdict that the command left
}

// do runs a command as a step, or with join, as part of the last.
func (u *Steps) do(join bool, command func() error) error {
	if u.making != nil {
		return command()
	}
	step := Step{}
	if n := len(u.Undos); join && n > 0 && len(u.Redos) == 0 && !u.Undos[n-1].Edited {
		step, u.Undos = u.Undos[n-1], u.Undos[:n-1]
	}
	err := u.record(&step, false, command)
	if len(step.Before) > 0 {
		u.Undos, u.Redos = append(u.Undos[max(0, len(u.Undos)-maxSteps):], step), nil
	}
	return err
}

func (u *Steps) record(step *Step, redo bool, command func() error) error {
	u.making = step
	err := command()
	u.making, step.Over = nil, u.s.me.Steps().Top(redo)
	for i := range step.Before {
		step.Before[i].Round = u.s.byID[step.Before[i].Thread].round()
	}
	return err
}

// note keeps how a record was, or with nil a thread's status, unless the step has that already.
func (u *Steps) note(t *Thread, r *remark.Record) {
	if u.making == nil || slices.ContainsFunc(u.making.Before, func(f Former) bool {
		return f.Thread == t.ID && (f.Record == nil && r == nil || f.Record != nil && r != nil && f.Record.ID == r.ID)
	}) {
		return
	}
	f := Former{Thread: t.ID, Record: r}
	if r == nil {
		f.Status, f.Words = t.Status(), remark.Bytes(u.s.me.Text().Slice(t.From, t.To).String())
	}
	u.making.Before = append(u.making.Before, f)
}

// post is Threads.post, as part of the step that is being made.
func (u *Steps) post(r *remark.Record) error {
	old := u.s.records[r.ID]
	if old == nil {
		old = new(*r)
		withdraw(old)
	}
	t, err := u.s.post(r)
	if err == nil {
		u.note(t, old)
	}
	return err
}

// Undo takes back this user's last step, in the text or the review, and tells done of the edits
// that did so. For a step that made none, it tells of an empty one at its place.
func (u *Steps) Undo(done func([]piece.Edit, error)) { u.reverse(false, done) }

// Redo takes back the last Undo, in the same way.
func (u *Steps) Redo(done func([]piece.Edit, error)) { u.reverse(true, done) }

func (u *Steps) reverse(redo bool, done func([]piece.Edit, error)) {
	text, replica := u.s.me.Steps(), u.s.me.Replica()
	pile, other, reverseText, nothing := &u.Undos, &u.Redos, text.Undo, participant.ErrNothingToUndo
	if redo {
		pile, other, reverseText, nothing = other, pile, text.Redo, participant.ErrNothingToRedo
	}
	if replica.Next() != u.Next {
		u.Redos = nil
	}
	defer func() { u.Next = replica.Next() }()
	n := len(*pile)
	switch {
	case n > 0 && (*pile)[n-1].Over == text.Top(redo):
	case n > 0 && text.Before(text.Top(redo), (*pile)[n-1].Over): // others have left nothing of that step
		(*pile)[n-1].Edited = false
	case u.s.Role() == Commenter:
		done(nil, nothing)
		return
	default:
		reverseText(done)
		return
	}
	step := (*pile)[n-1]
	*pile = (*pile)[:n-1]
	back := Step{Edited: step.Edited}
	var edits []piece.Edit
	err := u.record(&back, !redo, func() (err error) {
		edits, err = u.restore(step, reverseText)
		return err
	})
	if len(back.Before) > 0 {
		*other = append(*other, back)
	}
	done(edits, err)
}

// restore puts threads back as they were, but for those that someone has decided on since.
func (u *Steps) restore(step Step, reverseText func(func([]piece.Edit, error))) (edits []piece.Edit, err error) {
	s := u.s
	formers := slices.DeleteFunc(slices.Clone(step.Before), func(f Former) bool {
		t := s.byID[f.Thread]
		return t.round() != f.Round && !step.Edited
	})
	if len(formers) == 0 {
		return nil, errors.New("someone has decided on that since, so it stays")
	}
	for _, f := range formers {
		if f.Record == nil {
			u.note(s.byID[f.Thread], nil)
		}
	}
	if step.Edited {
		reverseText(func(made []piece.Edit, failure error) { edits, err = made, failure }) // a step of this opening needs no history
		if err != nil {
			return nil, err
		}
	}
	for _, f := range formers {
		t := s.byID[f.Thread]
		switch {
		case f.Record != nil:
			err = errors.Join(err, u.post(revision(s, f.Record)))
		case step.Edited && len(t.Formats()) == 0:
			err = errors.Join(err, s.decide(t, f.Status, s.placer.anchorNear(t.From, string(f.Words))))
		default:
			err = errors.Join(err, s.decide(t, f.Status, nil))
		}
	}
	s.Settle()
	if t := s.byID[formers[0].Thread]; !step.Edited && t.Fit != Unplaced {
		edits = []piece.Edit{{From: t.To, To: t.To}}
	}
	return edits, err
}

// anchorNear returns the anchor of words that an undo has just put back at about a position.
func (p *Placer) anchorNear(pos int, words string) *remark.Anchor {
	text, start := p.between(pos-len(words), pos+2*len(words))
	best := -1
	for at := 0; at <= len(text); at++ {
		i := strings.Index(text[at:], words)
		if i < 0 {
			break
		}
		at += i
		if best < 0 || distance(start+at, pos) < distance(best, pos) {
			best = start + at
		}
	}
	if best >= 0 {
		return p.anchorAt(best, best+len(words))
	}
	a := p.anchorAt(pos, pos)
	a.Quote, a.Gone, a.Unique = remark.Prefix(words, remark.MaxPassage), true, 0
	return a
}

func distance(a, b int) int { return max(a-b, b-a) }
