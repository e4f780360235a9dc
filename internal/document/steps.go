package document

import (
	"errors"
	"slices"

	"quire/collab"
	"quire/internal/history"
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
	if err := d.Editable(); err != nil {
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
// step is from before this window opened, that happens once the history is read.
func (d *Document) Undo(done func([]piece.Edit, error)) {
	d.revert((*undo.Stack).Undo, ErrNothingToUndo, done)
}

// Redo takes back the last Undo, in the same way.
func (d *Document) Redo(done func([]piece.Edit, error)) {
	d.revert((*undo.Stack).Redo, ErrNothingToRedo, done)
}

func (d *Document) revert(next func(*undo.Stack) (undo.ID, []piece.Edit), none error, done func([]piece.Edit, error)) {
	if err := d.Editable(); err != nil {
		done(nil, err)
		return
	}
	step, edits := next(&d.steps.stack)
	switch {
	case len(d.steps.put) > 0 || len(edits) == 0 && !d.steps.whole:
		d.steps.put = append(d.steps.put, func() { d.revert(next, none, done) })
		d.recall()
	case len(edits) == 0:
		done(nil, none)
	default:
		d.steps.last = undo.ID{}
		done(edits, d.change(undo.Meta{Step: d.replica.Next(), Undoes: step}, edits))
	}
}
