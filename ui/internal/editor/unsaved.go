package editor

import (
	"sort"
	"strings"

	"quire/piece"
	"quire/ui/internal/editing"
)

// unsaved knows which bytes have changed since the last save.
type unsaved struct {
	table  *changes // nil while there are none
	length int
}

// changes are ranges that ascend and do not touch, kept as in a gap buffer: an
// edit costs only as much as the ranges between it and the last.
type changes struct {
	before []span
	after  []span // the last first, and counted from the end of the text
}

type span struct{ from, to int }

func (s span) plus(n int) span { return span{s.from + n, s.to + n} }

// follow marks what an edit wrote. A deletion marks the byte after it.
func (u *unsaved) follow(e *piece.Edit) {
	if !e.IsFormat() {
		s, grown := u.take(span{e.From, e.To}), e.Len()-(e.To-e.From)
		u.length += grown
		u.mark(s.from, max(s.to+grown, e.From+1))
	}
}

func (u *unsaved) mark(from, to int) {
	s := u.take(span{from, to})
	u.table.before = append(u.table.before, s)
}

// take brings the gap to s, removes the ranges that touch s, and returns their union with it.
func (u *unsaved) take(s span) span {
	if u.table == nil {
		u.table = &changes{}
	}
	c := u.table
	for n := len(c.before) - 1; n >= 0 && c.before[n].to >= s.from; n-- {
		c.before, c.after = c.before[:n], append(c.after, c.before[n].plus(-u.length))
	}
	for n := len(c.after) - 1; n >= 0 && c.after[n].from+u.length <= s.to; n-- {
		next := c.after[n].plus(u.length)
		if c.after = c.after[:n]; next.to < s.from {
			c.before = append(c.before, next)
		} else {
			s = span{min(s.from, next.from), max(s.to, next.to)}
		}
	}
	return s
}

// ranges returns the changed parts of [from, to).
func (u *unsaved) ranges(from, to int) (changed []editing.Selection) {
	c := u.table
	if c == nil {
		return nil
	}
	n := len(c.before) + len(c.after)
	nth := func(i int) span {
		if i < len(c.before) {
			return c.before[i]
		}
		return c.after[n-1-i].plus(u.length)
	}
	for i := sort.Search(n, func(i int) bool { return nth(i).to > from }); i < n && max(from, nth(i).from) < to; i++ {
		changed = append(changed, editing.Selection{Anchor: max(from, nth(i).from), Head: min(to, nth(i).to)})
	}
	return changed
}

// tidy does what the file's .editorconfig asks for before a save. It trims only
// the lines that were edited, since no other byte may change.
func (e *Editor) tidy(v *view) {
	s, edited := v.state(), v.state()
	if s.Rich || v.doc.Huge() || v.doc.Editable() != nil || !v.doc.Dirty() {
		return
	}
	var edits []piece.Edit
	if edited.Selections = v.unsaved.ranges(0, s.Text.Len()); v.style.TrimBlanks {
		for _, start := range edited.Lines() {
			end, _ := s.LineStop(start)
			tail := s.Text.Slice(max(start, end-256), end).String()
			if blanks := len(tail) - len(strings.TrimRight(tail, " \t")); blanks > 0 {
				edits = append(edits, piece.Edit{From: end - blanks, To: end})
			}
		}
	}
	if end := s.Text.Len(); v.style.FinalNewline && s.LineStart(end) < end {
		edits = append(edits, piece.Edit{From: end, To: end, Text: s.LineEnd})
	}
	e.fail(v.doc.Edit(s.Splice(edits).Edits, true))
}
