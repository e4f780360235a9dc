package filesync

import (
	"errors"
	"slices"

	"quire/collab"
	"quire/internal/document/form"
	"quire/internal/document/reconcile"
	"quire/internal/document/twins"
	"quire/piece"
	"quire/undo"
)

var errNeedsHistory = errors.New("the history must be read first")

// ChangeFrom returns edits to a version as an outside change, and the text after it.
func ChangeFrom(base undo.Checkpoint, edits []piece.Edit) (c undo.Change, text piece.Text, err error) {
	scratch := collab.Open(1, base)
	first := scratch.Next()
	if err := scratch.Edit(undo.Meta{}, edits...); err != nil || scratch.Next() == first {
		return c, base.Text, err
	}
	c = scratch.Since(nil)[0]
	c.ID = twins.OutsideID(c)
	return c, scratch.Text(), nil
}

// describe returns the record of a file that is a version's text, or near it.
func describe(path string, heads []undo.ID, text, file piece.Text) (Saved, error) {
	if form.Reads(path, text, file) {
		return Holding(heads, text), nil
	}
	s := Holding(heads, file)
	patch, _, err := ChangeFrom(undo.Checkpoint{Text: text}, form.Difference(text, file))
	if patch.Len() > 0 {
		s.Patch = undo.Encode([]undo.Change{patch})
	}
	return s, err
}

// patched returns the file's text, given that of the record's version.
func (s Saved) patched(text piece.Text) (piece.Text, bool) {
	if len(s.Patch) == 0 {
		return text, true
	}
	r := collab.New(0, text)
	err := r.Import(s.Patch)
	return r.Text(), err == nil
}

// Rebased returns a record of what the file holds, for a history that starts from the present text.
func (f *File) Rebased() Saved {
	v, last := f.doc.View(), f.last()
	s := Holding(nil, v.Text)
	if s.Behind = f.Dirty() || f.missing; s.Behind && !f.missing && !last.Behind {
		if held, err := f.heldText(v, last); err == nil {
			if exact, err := describe(v.Path, nil, v.Text, held); err == nil {
				s = exact
			}
		}
	}
	s.Hash, s.Stamp, s.Time = last.Hash, last.Stamp, v.Now.Unix()
	return s
}

// A memo is the text of the version that was saved last, which spares a replay.
type memo struct {
	heads []undo.ID
	text  piece.Text
}

// lacks reports whether the log is missing a part of a saved version.
func (v View) lacks(s Saved) bool {
	have := v.Replica.Vector()
	return slices.ContainsFunc(s.Heads, func(id undo.ID) bool { return !have.Has(id) })
}

// reaches reports whether a version can be made from the floor and the log.
func (v View) reaches(heads []undo.ID) bool {
	_, ok := v.Replica.Seen(heads)
	return ok
}

// heldText returns what the file held at its last save.
func (f *File) heldText(v View, s Saved) (piece.Text, error) {
	if s.Generation == f.last().Generation && !f.Edited() {
		return v.Text, nil
	}
	text, ok := f.memo.text, v.reaches(s.Heads)
	if ok && (f.memo.heads == nil || !slices.Equal(f.memo.heads, s.Heads)) {
		text, ok = v.textAt(s.Heads)
	}
	if ok {
		text, ok = s.patched(text)
	}
	switch {
	case ok:
		return text, nil
	case v.Recallable:
		return text, errNeedsHistory
	}
	return text, errors.New("the history of the unsaved edits is lost")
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

// past returns the texts of some saves, of which the last is known. The journal
// keeps only the newest records, so every moment of the day before them stands in
// for those that it has dropped.
func (v View) past(saves []Saved, last piece.Text) (reconcile.Past, error) {
	since := saves[len(saves)-1].Time - int64(staleFor.Seconds())
	dropped := saves[0].Generation > 0 && saves[0].Time >= since
	if v.Recallable && (dropped || slices.ContainsFunc(saves, func(s Saved) bool { return !v.reaches(s.Heads) })) {
		return reconcile.Past{}, errNeedsHistory
	}
	r := &replay{replica: collab.Open(0, v.Floor), saves: saves[:len(saves)-1], texts: map[int]piece.Text{}}
	if dropped {
		r.since = since
	}
	r.run(v.Replica.Since(nil))
	var texts []piece.Text
	var outside []bool
	for i, s := range r.saves {
		text, ok := r.texts[i]
		if !ok { // two windows met the changes in different orders
			text, ok = v.textAt(s.Heads)
		}
		if ok {
			text, ok = s.patched(text)
		}
		if ok && !s.Behind {
			texts, outside = append(texts, text), append(outside, s.Outside)
		}
	}
	texts, outside = append(texts, last), append(outside, saves[len(saves)-1].Outside)
	moments := 0
	if r.before != nil {
		moments = r.before.Last()
	}
	return reconcile.Past{
		Count:   moments + len(texts),
		Outside: func(i int) bool { return i >= moments && outside[i-moments] },
		At: func(i int) piece.Text {
			if i < moments {
				return r.before.At(i)
			}
			return texts[i-moments]
		},
	}, nil
}

// A replay goes through the log once, and keeps the text at each save.
type replay struct {
	replica *collab.Replica
	saves   []Saved
	texts   map[int]piece.Text

	since  int64            // if set, the moments from this time to the first save are wanted
	before *reconcile.Trail // those moments
}

func (r *replay) run(log []undo.Change) {
	stops := map[uint64][]int{} // counters after which a save may have been made
	for _, s := range r.saves {
		for _, head := range s.Heads {
			stops[head.Replica] = append(stops[head.Replica], head.Counter+1)
		}
	}
	for _, counters := range stops {
		slices.Sort(counters)
	}
	r.arrive()
	for _, c := range log {
		if len(r.texts) == len(r.saves) {
			return
		}
		if r.since != 0 && r.before == nil && len(r.texts) == 0 && c.Time >= r.since {
			r.before = reconcile.NewTrail(r.replica.Text())
			r.replica.Follow(func(a collab.Applied) { r.before.Add(a.Edit) })
		}
		id, counters := c.ID, stops[c.ID.Replica]
		first, _ := slices.BinarySearch(counters, id.Counter+1)
		end, _ := slices.BinarySearch(counters, id.Counter+c.Len()+1)
		for _, stop := range counters[first:end] {
			_ = r.replica.Receive(undo.Vector{id.Replica: stop}.Select([]undo.Change{c})...) // all of it was merged before
			r.arrive()
		}
		_ = r.replica.Receive(c)
	}
}

// arrive keeps the present text for the saves that it is the version of.
func (r *replay) arrive() {
	heads := r.replica.Heads()
	for i, s := range r.saves {
		if slices.Equal(s.Heads, heads) {
			r.texts[i] = r.replica.Text()
			r.replica.Follow(nil)
		}
	}
}
