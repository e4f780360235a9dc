package collab

import (
	"slices"

	"quire/piece"
	"quire/undo"
)

const sliceLength = 4000 // changes that one call of Prepare goes through

// apply adds a change whose parents are all in the log.
func (r *Replica) apply(c *undo.Change, parents []int) {
	if slices.Equal(parents, r.graph.heads) {
		r.applyInOrder(c)
		return
	}
	cut := r.cuts.seenBy(parents, r.graph)
	r.cuts.dropAfter(cut, r.log)
	w := r.walkerFor(parents, cut)
	r.graph.add(parents, r.record(c))
	w.apply(c, func(op *undo.Op, e piece.Edit) { r.change(c, op, &e) })
}

// record adds a change to the log, and returns its number of operations.
func (r *Replica) record(c *undo.Change) int {
	r.log.Append(c)
	n := r.log.Len() - r.graph.length
	r.latest = c.ID.Add(n - 1)
	return n
}

// applyInOrder adds a change that has seen everything, so that its positions
// are those of the present text.
func (r *Replica) applyInOrder(c *undo.Change) {
	start, before, fitted := r.graph.length, r.size(), true
	r.graph.extend(r.record(c))
	for i := range c.Ops {
		op, size := &c.Ops[i], r.size()
		var e piece.Edit
		e.From, e.To = min(op.Pos, size), min(op.Pos, size)
		switch op.Kind {
		case undo.Insert, undo.Copy:
			e.Text, e.Props = op.Text, op.Props
		case undo.Delete, undo.Backspace:
			e.To, fitted = min(op.Pos+op.Len, size), fitted && op.Pos+op.Len <= size
		case undo.Format:
			e = piece.Edit{From: gap(op.Mark.Start, size), To: gap(op.Mark.End, size), Key: op.Mark.Key, Value: op.Mark.Value}
		}
		if e.From < e.To || op.Growth() > 0 {
			r.change(c, op, &e)
		}
	}
	r.cuts.add(start, r.graph.length, before, r.size(), fitted)
}

// gap returns the offset of an anchor. Past the end it is the virtual newline's.
func gap(a undo.Anchor, size int) int {
	if a.After {
		return min(a.Pos, size) + 1
	}
	return max(min(a.Pos, size), 0)
}

// change is the one place where the text changes.
func (r *Replica) change(c *undo.Change, op *undo.Op, e *piece.Edit) {
	if r.draft != nil {
		if op.Kind != undo.Copy && r.draft.apply(e) {
			return
		}
		r.endDraft()
	}
	if op.Kind == undo.Copy {
		e.Shared = withProps(r.base.Slice(op.From, op.From+op.Len), e.Props)
	}
	var old piece.Text
	if r.follow != nil && e.From < e.To {
		old = r.table.Slice(e.From, e.To)
	}
	if err := r.table.Apply(*e); err != nil {
		panic("collab: the merge and the text disagree: " + err.Error())
	}
	if r.follow != nil {
		r.follow(Applied{*e, old, c})
	}
}

// withProps returns a text's bytes with the given properties and no others.
func withProps(text piece.Text, props piece.Props) piece.Text {
	table := piece.NewTable(text)
	for run := range text.Runs(0, text.Len()) {
		for _, e := range reformat(run, props) {
			_ = table.Apply(e) // a run always fits
		}
	}
	return table.Snapshot()
}

// reformat returns the edits that give a run other properties.
func reformat(run piece.Run, props piece.Props) (edits []piece.Edit) {
	for key := range run.Props.All() {
		if props.Get(key) == "" {
			edits = append(edits, piece.Edit{From: run.From, To: run.To, Key: key})
		}
	}
	for key, value := range props.All() {
		if run.Props.Get(key) != value {
			edits = append(edits, piece.Edit{From: run.From, To: run.To, Key: key, Value: value})
		}
	}
	return edits
}

// Prepare does a part of the work that merging a change will take, and reports
// whether none is left. After a long time apart that work is long, so a caller
// with a screen to keep alive calls Prepare, between other things, until it says so.
func (r *Replica) Prepare(c *undo.Change) bool {
	var state readiness
	r.parents, state = r.resolve(r.parents[:0], c.Parents)
	if state != ready || c.ID.Counter != r.log.Next(c.ID.Replica) || slices.Equal(r.parents, r.graph.heads) {
		return true
	}
	if n := len(r.parents); n > 0 && r.graph.forgot(r.parents[n-1]) {
		r.graph.rememberSome()
		return false
	}
	w := r.walkerAt(r.cuts.seenBy(r.parents, r.graph))
	if r.graph.forgot(w.done) {
		r.graph.rememberSome()
		return false
	}
	for left, step := sliceLength, sliceLength; left > 0 && w.done < r.graph.length; step *= 2 { // a paste is many operations, and quick
		left -= r.catchUp(w, w.done+step)
	}
	if w.done == r.graph.length && w.settled > 0 && !w.prepare(r.parents) {
		r.walker = nil
		return false
	}
	return w.done == r.graph.length
}

// catchUp has a walker take in the log up to an operation, which the text has
// already. It returns how many changes that was.
func (r *Replica) catchUp(w *walker, to int) int {
	if w.done == r.graph.length {
		return 0
	}
	changes := r.log.Changes(w.done, to)
	for i := range changes {
		w.apply(&changes[i], nil)
	}
	return len(changes)
}

// walkerFor returns a walker that has taken in all of the log from a cut on, and
// has prepared a version that has seen the cut.
func (r *Replica) walkerFor(version []int, cut int) *walker {
	for ; ; r.walker = nil { // a new walker has settled nothing, and can prepare any
		w := r.walkerAt(cut)
		r.catchUp(w, r.graph.length)
		if w.prepare(version) {
			return w
		}
	}
}

// walkerAt returns a walker that starts at or before a cut. While people type
// at once, that is the last one.
func (r *Replica) walkerAt(cut int) *walker {
	w := r.walker
	if w != nil && cut < w.start {
		// Stragglers may each reach a little further back. Doubling the window
		// keeps all its replays linear.
		cut = r.cuts.atOrAfter(min(cut, 2*w.start-r.graph.length))
	}
	if w == nil || cut < w.start || cut > w.done {
		if w == nil || cap(w.trail) > recent { // a long trail is not worth keeping
			r.walker = &walker{graph: r.graph}
		}
		r.walker.restart(cut, r.cuts.sizeAt(cut, r.log))
	}
	return r.walker
}
