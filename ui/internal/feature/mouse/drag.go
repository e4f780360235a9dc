package mouse

import (
	"slices"
	"time"

	"quire/ui/internal/editing"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

const dragRepeat = 50 * time.Millisecond

func (m *mouse) drag(g input.Mouse) {
	v, c := m.View(), &m.click
	length := v.Text().Len()
	c.pointer, c.again = g, time.Time{}
	if c.scroll {
		v.Top = v.Line(v.Shown().Len() * min(max(g.Y-v.Area.Y, 0), v.Area.H) / max(1, v.Area.H)).Start
		v.ShowCursor = false
		return
	}
	if len(v.Landmarks) != 2 || v.Area.H < 1 {
		return
	}
	if g.Y <= v.Area.Y && c.y > g.Y {
		v.Scroll(-1) // the pointer cannot go above the first row
		c.again = m.Env().Now.Add(dragRepeat)
	}
	pos := v.PosAt(g.X, g.Y)
	if _, end := v.Visible(); g.Y >= v.Area.Y+v.Area.H {
		pos = max(pos, min(end, length)) // a tall last line may reach down to the pointer
		c.again = m.Env().Now.Add(dragRepeat)
	}
	if c.column {
		selectColumn(v, v.Landmarks[0], pos, g.X-v.TextX())
		return
	}
	unit, dragged := unitAt(v, pos, c.count), slices.Clone(v.Selections)
	dragged[v.Primary] = editing.Selection{Anchor: v.Landmarks[0], Head: unit.To()}
	if pos < v.Landmarks[0] {
		dragged[v.Primary] = editing.Selection{Anchor: v.Landmarks[1], Head: unit.From()}
	}
	v.Select(v.Snapped(dragged...)...)
	v.Pointed = true
}

// selectColumn selects, in each row from one position's to another's, from the
// first one's column to col.
func selectColumn(v *view.View, anchor, head, col int) {
	_, start := v.Spot(anchor)
	last := v.Line(v.ToShown(max(anchor, head))).Start
	var rows []editing.Selection
	for line := v.Line(v.ToShown(min(anchor, head))); line != nil && line.Start <= last; line = v.Below(line) {
		cell := v.Across(line, col)
		rows = append(rows, editing.Selection{Anchor: v.PosIn(cell, start), Head: v.PosIn(cell, col)})
	}
	v.Primary = 0
	if head > anchor {
		v.Primary = len(rows) - 1
	}
	v.Select(rows...)
	v.Pointed = true
}

// dragDue returns when a drag that is held still next scrolls, or the zero time.
func (m *mouse) dragDue() time.Time {
	if !m.click.held || m.Overlay() != nil {
		return time.Time{}
	}
	return m.click.again
}

// repeatDrag goes on until the text moves no further.
func (m *mouse) repeatDrag() {
	if due := m.dragDue(); due.IsZero() || m.Env().Now.Before(due) {
		return
	}
	v := m.View()
	top := v.Top
	m.drag(m.click.pointer)
	v.Settle()
	if v.Top == top {
		m.click.again = time.Time{}
	}
}
