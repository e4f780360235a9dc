package twins

import (
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/undo"
)

// A kind is how a run came to be written. Typing that replaced nothing is none:
// two people who type the same word at once have both meant it.
type kind int

const (
	outside kind = iota
	undone
	command // a step that typing could not have made, such as indenting or pasting lines
	replacement
)

// A run is text that was inserted in one go.
type run struct {
	kind   kind
	step   undo.ID
	first  undo.ID // its first operation
	last   undo.ID // its last operation, after which the text is at pos
	since  undo.ID // from this operation to the first, its author saw nothing new
	undoes undo.ID
	pos    int
	text   string
	time   int64
	open   bool // its author may still be typing it

	place
}

func kindOf(c *undo.Change) (k kind, eligible bool) {
	switch {
	case c.Undoes != undo.ID{}:
		return undone, true
	case c.ID.Counter == 0 && c.ID == OutsideID(*c):
		return outside, true
	case c.ID == c.Step && isCommand(c.Ops):
		return command, true
	}
	return replacement, slices.ContainsFunc(c.Ops, deletes)
}

// isCommand reports whether operations go through several places in order, or
// insert several lines at once. Typing at several cursors goes round them again.
func isCommand(ops []undo.Op) bool {
	if slices.ContainsFunc(ops, addsPlace) {
		return false
	}
	places, forward, backward, end := 0, false, false, -1
	for i, op := range ops {
		if op.Kind == undo.Format {
			continue
		}
		if joined := op.Pos == end || deletes(op) && op.Pos+op.Len == end; !joined {
			forward, backward = forward || places > 0 && op.Pos > end, backward || places > 0 && op.Pos < end
			places++
		}
		end = ops[i].Pos + max(0, op.Growth())
	}
	if places > 1 {
		return forward != backward
	}
	// A step of typing is a word and the blanks after it.
	return len(ops) == 1 && strings.HasSuffix(ops[0].Text, "\n") && len(strings.Fields(ops[0].Text)) > 1
}

// addsPlace reports whether an operation may make a cell or a footnote. Two of those differ in their ids, however alike their bytes are.
// A footnote is known by its mark too, since at the end of the text it gets its id by a format.
func addsPlace(op undo.Op) bool {
	return op.Kind == undo.Insert && (op.Props.Get(schema.NoteMark) != "" || strings.Contains(op.Text, "\n") && schema.PlaceOf(op.Props) != schema.Place{})
}

func deletes(op undo.Op) bool { return op.Kind == undo.Delete || op.Kind == undo.Backspace }

// Suspect reports whether a change may start a twin.
func Suspect(c *undo.Change) bool {
	_, eligible := kindOf(c)
	return eligible
}

// A writer is one replica, as its changes are read in order.
type writer struct {
	since, next undo.ID // it has seen nothing new between the two
	step        undo.ID
	hole        int  // where its last operation deleted, or -1
	run         *run // that its last operation added to
}

// runsIn returns the runs of some changes that may be twins.
func runsIn(changes []undo.Change) (runs []*run) {
	writers := map[uint64]*writer{}
	grown := map[undo.ID]bool{} // steps that went on after their first change
	for i := range changes {
		c := &changes[i]
		k, _ := kindOf(c)
		w := writers[c.ID.Replica]
		if w == nil {
			w = &writer{hole: -1}
			writers[c.ID.Replica] = w
		}
		straight := slices.Equal(c.Parents, []undo.ID{c.ID.Add(-1)})
		if !straight || c.ID != w.next {
			w.since = c.ID
		}
		if !straight || k != replacement || w.run != nil && w.run.kind != k {
			if w.run != nil && c.Step == w.step {
				w.run.text = "" // others' edits fell inside it, so where it ends is not known
			}
			w.end()
		}
		w.step, grown[c.Step] = c.Step, c.ID != c.Step
		id := c.ID
		for _, op := range c.Ops {
			if started := w.follow(op, k); started != nil {
				started.step, started.first, started.since, started.undoes = c.Step, id, w.since, c.Undoes
				runs = append(runs, started)
			}
			id = id.Add(op.Len)
			if w.run != nil {
				w.run.last, w.run.time = id.Add(-1), c.Time
			}
		}
		w.next = id
	}
	return slices.DeleteFunc(runs, func(r *run) bool { return r.text == "" || r.kind == command && grown[r.step] })
}

func (w *writer) end() {
	if w.run != nil {
		w.run.open = false
	}
	w.run, w.hole = nil, -1
}

// follow takes in an operation, and returns the run that it starts, if any.
func (w *writer) follow(op undo.Op, k kind) *run {
	r, hole := w.run, w.hole
	switch {
	case r != nil && op.Kind == undo.Insert && op.Pos == r.pos+len(r.text):
		r.text += op.Text
		return nil
	case r != nil && k == replacement && deletes(op) && op.Pos >= r.pos && op.Pos+op.Len == r.pos+len(r.text):
		r.text = r.text[:op.Pos-r.pos] // a slip, put right
		return nil
	}
	w.end()
	if deletes(op) {
		w.hole = op.Pos
	} else if op.Kind == undo.Insert && (k != replacement || op.Pos == hole) {
		w.run = &run{kind: k, pos: op.Pos, text: op.Text, open: k == replacement}
	}
	return w.run
}
