package document

import (
	"cmp"
	"errors"
	"slices"

	"quire/collab"
	"quire/internal/document/twins"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

// steps is this window's undo history.
type steps struct {
	stack     undo.Stack
	last      undo.ID // the step that the next edit may join
	authoring bool    // the edits being applied are mine

	whole   bool        // the stack reaches back to the base
	earlier undo.Vector // what there was at opening
	imports []uint64    // the replicas of the outside changes that this window merged
	put     []func()    // undos and redos that wait for the history

	// Steps that were made since the opening, and stand for ones from before it:
	// their undos and redos, and a change to the file that was found at the opening.
	standIns map[undo.ID]bool
}

func (s *steps) addStandIn(step undo.ID) {
	if s.standIns == nil {
		s.standIns = map[undo.ID]bool{}
	}
	s.standIns[step] = true
}

// keepSteps reads the steps that are only in the journal. It must come before
// an effect that moves the document to another history.
func (d *Document) keepSteps() {
	if !d.steps.whole {
		d.recall()
	}
}

func (s *steps) follow(a collab.Applied, mine bool) {
	if history.IsName(a.Edit) {
		return // naming a version changes nothing that could be undone
	}
	if mine {
		s.stack.Mine(a.Edit, a.Old, a.Change.Meta)
	} else {
		s.stack.Theirs(a.Edit)
	}
}

// wasMine reports whether a change of the past belongs on this window's stack.
// One that another window of mine made meanwhile does not.
func (d *Document) wasMine(c *undo.Change) bool {
	return c.Author.ID == d.author.ID &&
		(d.steps.earlier.Has(c.ID) || c.ID.Replica == d.replica.Next().Replica || slices.Contains(d.steps.imports, c.ID.Replica))
}

// Edit makes edits as one change, each in the text that the one before leaves.
// With join they become part of the last undo step.
func (d *Document) Edit(edits []piece.Edit, join bool) error {
	if err := cmp.Or(d.Editable(), d.fitsShare(edits)); err != nil {
		return err
	}
	if !join || d.steps.last == (undo.ID{}) {
		d.steps.last = d.replica.Next()
	}
	d.steps.put = nil
	return d.change(undo.Meta{Step: d.steps.last}, edits)
}

// Step names the undo step that an Edit with join would become part of.
func (d *Document) Step() undo.ID { return d.steps.last }

func (d *Document) change(meta undo.Meta, edits []piece.Edit) error {
	if len(edits) == 0 {
		return nil
	}
	meta.Author, meta.Time = d.author, d.now.Unix()
	d.steps.authoring = true
	err := d.replica.Edit(meta, edits...)
	d.steps.authoring = false
	d.keepBase()
	if d.share != nil {
		d.share.announce = true
	}
	d.moved()
	return err
}

// The errors of Undo and Redo that are no fault.
var (
	ErrNothingToUndo = errors.New("nothing to undo")
	ErrNothingToRedo = errors.New("nothing to redo")
)

// Undo takes back my last step, and tells done of the edits that did so. If the
// step is from before this window opened, that happens once the history is read,
// and the user is told.
func (d *Document) Undo(done func([]piece.Edit, error)) { d.revert(backward, done) }

// Redo takes back the last Undo, in the same way.
func (d *Document) Redo(done func([]piece.Edit, error)) { d.revert(forward, done) }

// A direction is that of Undo or of Redo.
type direction int

const (
	backward direction = iota
	forward
)

func (d *Document) revert(way direction, done func([]piece.Edit, error)) {
	if err := d.Editable(); err != nil {
		done(nil, err)
		return
	}
	s := &d.steps
	next, none := s.stack.Undo, ErrNothingToUndo
	if way == forward {
		next, none = s.stack.Redo, ErrNothingToRedo
	}
	step, edits := next()
	// The journal's checkpoint may have fallen inside a step from before the
	// opening, and then the stack has only the end of that step.
	unsure := !s.whole && (len(edits) == 0 || s.earlier.Has(step))
	switch {
	case len(s.put) > 0 || unsure:
		s.put = append(s.put, func() { d.revert(way, done) })
		d.recall()
	case len(edits) == 0:
		done(nil, none)
	case d.fitsShare(edits) != nil:
		done(nil, errSharedTooLong)
	default:
		done(edits, d.takeBack(step, edits, way))
	}
}

func (d *Document) takeBack(step undo.ID, edits []piece.Edit, way direction) error {
	s, made := &d.steps, d.replica.Next()
	s.last = undo.ID{}
	meta := undo.Meta{Step: made, Undoes: step}
	if err := d.change(meta, edits); err != nil {
		return err
	}
	if d.share != nil {
		if err := d.change(meta, twins.Inherited(d.replica, step)); err != nil {
			return err
		}
		d.deleteTwins(twins.Restored(d.replica, made, step))
	}
	if d.share != nil && way == backward && !d.replica.Vector().Has(step) {
		d.tell("Undid a change from before this file was shared. Everyone sees the result.")
	}
	if s.standIns[step] || way == backward && s.earlier.Has(step) {
		delete(s.standIns, step)
		s.addStandIn(made)
		if way == backward {
			d.tell("Undid a change from before you opened this file.")
		}
	}
	return nil
}

// resumeReverts makes the undos and redos that waited, with the stack as whole
// as it will ever be.
func (d *Document) resumeReverts() {
	put := d.steps.put
	d.steps.whole, d.steps.put = true, nil
	for _, revert := range put {
		revert()
	}
}
