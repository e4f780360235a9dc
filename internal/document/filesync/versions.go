package filesync

import (
	"errors"
	"slices"

	"quire/collab"
	"quire/internal/document/form"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/document/twins"
	"quire/internal/text/diff"
	"quire/piece"
	"quire/undo"
)

var errNeedsHistory = errors.New("the history must be read first")

// describe returns the record of a file that is a version's text, or near it.
func describe(path string, heads []undo.ID, text, file piece.Text) (record.Saved, error) {
	if form.MatchesFile(path, text, file) {
		return Holding(heads, text), nil
	}
	s := Holding(heads, file)
	patch, _, err := twins.ChangeFrom(undo.Checkpoint{Text: text}, diff.Edits(text, file))
	if patch.Len() > 0 {
		s.Patch = undo.Encode([]undo.Change{patch})
	}
	return s, err
}

// patched returns the file's text, given that of the record's version.
func patched(s record.Saved, text piece.Text) (piece.Text, bool) {
	if len(s.Patch) == 0 {
		return text, true
	}
	r := collab.New(0, text)
	err := r.Import(s.Patch)
	return r.Text(), err == nil
}

// Rebased returns a record of what the file holds, for a history that starts from the present text.
func (f *File) Rebased() record.Saved {
	v, last := f.doc.View(), f.last()
	s := Holding(nil, v.Text)
	s.Behind = f.Dirty() || f.missing
	if s.Behind && !f.missing && !last.Behind {
		if held, err := f.heldText(v, f.saves, f.Edited()); err == nil {
			if exact, err := describe(v.Path, nil, v.Text, held); err == nil {
				s = exact
			}
		}
	}
	s.Hash, s.Stamp, s.Time = last.Hash, last.Stamp, v.Now.Unix()
	return s
}

// lacks reports whether the log is missing a part of a saved version.
func (v View) lacks(s record.Saved) bool {
	have := v.Replica.Vector()
	return slices.ContainsFunc(s.Heads, func(id undo.ID) bool { return !have.Has(id) })
}

// reaches reports whether a version can be made from the floor and the log.
func (v View) reaches(heads []undo.ID) bool {
	_, ok := v.Replica.Seen(heads)
	return ok
}

// replicaAt returns a replica of a version.
func (v View) replicaAt(heads []undo.ID) (*collab.Replica, bool) {
	then := collab.Open(0, v.Floor)
	seen, ok := v.Replica.Seen(heads)
	return then, ok && then.Receive(seen.Select(v.Replica.Since(nil))...) == nil
}

func (v View) textAt(heads []undo.ID) (piece.Text, bool) {
	if slices.Equal(heads, v.Replica.Heads()) {
		return v.Text, true
	}
	then, ok := v.replicaAt(heads)
	return then.Text(), ok
}

// trailSince returns how a version became the present text.
func (v View) trailSince(heads []undo.ID) *reconcile.Trail {
	then, ok := v.replicaAt(heads)
	trail := reconcile.NewTrail(then.Text())
	then.Follow(func(a collab.Applied) { trail.Add(a.Edit) })
	if !ok || then.Receive(v.Replica.Since(then.Vector())...) != nil {
		return reconcile.NewTrail(v.Text)
	}
	return trail
}
