package participant

import (
	"errors"
	"slices"

	"quire/collab"
	"quire/internal/document/twins"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

// The errors of Undo and Redo that are no fault.
var (
	ErrNothingToUndo = errors.New("nothing to undo")
	ErrNothingToRedo = errors.New("nothing to redo")
)

// Steps is one user's undo history, among everyone's edits.
type Steps struct {
	p *Participant

	stack     undo.Stack
	last      undo.ID // the step that the next edit may join
	authoring bool    // the edits being applied are mine

	whole   bool        // the stack reaches back to the base
	earlier undo.Vector // what there was at opening
	imports []uint64    // the replicas of the outside changes that this window merged
	sources []Source    // of each of those
	waiting []reversal  // for the history

	// Steps that were made since the opening, and stand for ones from before it:
	// their undos and redos, and a change to the file that was found at the opening.
	standIns map[undo.ID]bool
}

// A reversal is an Undo or a Redo that has been asked for.
type reversal struct {
	redo bool
	done func([]piece.Edit, error)
}

// Undo takes back my last step, and tells done of the edits that did so. If the
// step is from before this window opened, that happens once the history is read,
// and the user is told.
func (s *Steps) Undo(done func([]piece.Edit, error)) { s.reverse(reversal{done: done}) }

// Redo takes back the last Undo, in the same way.
func (s *Steps) Redo(done func([]piece.Edit, error)) { s.reverse(reversal{redo: true, done: done}) }

// Top returns the step that Undo, or else Redo, would take back. It is zero for one from before the opening.
func (s *Steps) Top(redo bool) undo.ID {
	next := s.stack.Undo
	if redo {
		next = s.stack.Redo
	}
	if step, _ := next(); !s.earlier.Has(step) {
		return step
	}
	return undo.ID{}
}

// Whole reports whether every step is in memory.
func (s *Steps) Whole() bool { return s.whole }

// Imports returns the replica ids of the outside changes that this window has
// merged, oldest first. Each is a hash of its change.
func (s *Steps) Imports() []uint64 { return slices.Clone(s.imports) }

// MarkOpening says that all steps so far are from before the document was opened.
func (s *Steps) MarkOpening() { s.earlier = s.p.replica.Vector() }

// Clear leaves nothing to undo.
func (s *Steps) Clear() { s.stack, s.whole, s.standIns = undo.Stack{}, true, nil }

// TakeOver continues the steps of an earlier history, the unfinished one too. They
// are whole, since the new history could add none to them.
func (s *Steps) TakeOver(old *Steps) {
	p, imports, sources := s.p, append(old.imports, s.imports...), append(old.sources, s.sources...)
	*s = *old
	s.p, s.whole, s.imports, s.sources = p, true, imports, sources
}

// Shift moves the steps through an edit that the replica has not made: one that
// turns the earlier history's text into this one's.
func (s *Steps) Shift(e piece.Edit) { s.stack.Theirs(e) }

// Resume makes the undos and redos that waited for the history. The stack is now as
// whole as it will ever be.
func (s *Steps) Resume() {
	waiting := s.waiting
	s.whole, s.waiting = true, nil
	for _, r := range waiting {
		s.reverse(r)
	}
}

// Abandon drops the undos and redos that wait for the history.
func (s *Steps) Abandon() { s.waiting = nil }

func (s *Steps) addStandIn(step undo.ID) {
	if s.standIns == nil {
		s.standIns = map[undo.ID]bool{}
	}
	s.standIns[step] = true
}

func (s *Steps) follow(a collab.Applied, mine bool) {
	switch {
	case history.IsName(a.Edit): // naming a version changes nothing that could be undone
	case mine:
		s.stack.Mine(a.Edit, a.Old, a.Change.Meta)
	default:
		s.stack.Theirs(a.Edit)
	}
}

// wasMine reports whether a change of the past belongs on this window's stack.
// One that another window of mine made meanwhile does not.
func (s *Steps) wasMine(c *undo.Change) bool {
	if i := slices.Index(s.imports, c.ID.Replica); i >= 0 {
		return s.sources[i] != Arrival
	}
	return c.Author.ID == s.p.author.ID && (s.earlier.Has(c.ID) || c.ID.Replica == s.p.replica.Next().Replica)
}

// Before reports whether one of this user's steps was made before another. The zero step is before all.
func (s *Steps) Before(step, other undo.ID) bool {
	if step == other || other == (undo.ID{}) {
		return false
	}
	seen, known := s.p.replica.Seen([]undo.ID{other})
	return step == undo.ID{} || known && seen.Has(step)
}

func (s *Steps) reverse(r reversal) {
	if err := s.p.Editable(); err != nil {
		r.done(nil, err)
		return
	}
	next, none := s.stack.Undo, ErrNothingToUndo
	if r.redo {
		next, none = s.stack.Redo, ErrNothingToRedo
	}
	step, edits := next()
	// The floor may lie inside a step from before the opening, and then the stack
	// has only the end of that step.
	unsure := !s.whole && (len(edits) == 0 || s.earlier.Has(step))
	switch {
	case len(s.waiting) > 0 || unsure:
		s.waiting = append(s.waiting, r)
		s.p.owner.Recall()
	case len(edits) == 0:
		r.done(nil, none)
	case s.p.fitsShare(edits) != nil:
		r.done(nil, ErrTooLong)
	default:
		r.done(edits, s.takeBack(step, edits, r))
	}
}

func (s *Steps) takeBack(step undo.ID, edits []piece.Edit, r reversal) error {
	p, made := s.p, s.p.replica.Next()
	s.last = undo.ID{}
	meta := undo.Meta{Step: made, Undoes: step}
	if err := p.change(meta, edits); err != nil {
		return err
	}
	if p.share != nil {
		if err := p.change(meta, twins.Inherited(p.replica, step)); err != nil {
			return err
		}
		p.deleteTwins(twins.Restored(p.replica, made, step))
	}
	if i := slices.Index(s.imports, step.Replica); i >= 0 && s.sources[i] == Outside {
		p.tell("Undid another program's change to the file.")
	}
	if p.share != nil && !r.redo && !p.replica.Vector().Has(step) {
		p.tell("Undid a change from before this file was shared. Everyone sees the result.")
	}
	if s.standIns[step] || !r.redo && s.earlier.Has(step) {
		delete(s.standIns, step)
		s.addStandIn(made)
		if !r.redo {
			p.tell("Undid a change from before you opened this file.")
		}
	}
	return nil
}
