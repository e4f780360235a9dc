// Package mouse selects and scrolls with the mouse, and turns its gestures into keys
// for a list. Its state is the last click, and what dragging from it does.
package mouse

import (
	"time"

	"quire/layout"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

const (
	doubleClick  = 400 // milliseconds
	wheelRows    = 3
	wheelColumns = 8
)

type mouse struct {
	editor.Host
	click click
}

// A click is the last press of the left button.
type click struct {
	x, y   int
	time   int64
	count  int // 1 selects letters, 2 words, 3 lines
	held   bool
	scroll bool // on the scroll bar
	column bool
	onList bool

	pointer input.Mouse // the last drag
	again   time.Time   // when to repeat it, if it was past the pane's edge
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	m := &mouse{Host: h}
	return editor.Feature{
		Name: "mouse", Intercept: m.intercept, Input: m.input, Placed: m.repeatDrag, Deadline: m.dragDue,
		Busy: func() bool { return m.click.held || h.Env().Millis()-m.click.time <= doubleClick },
	}
}

// doubles reports whether a press goes on from the last one.
func (m *mouse) doubles(g input.Mouse) bool {
	return m.click.x == g.X && m.click.y == g.Y && m.Env().Millis()-m.click.time <= doubleClick
}

// intercept gives a gesture to the list that is open, if one is. The rest of a click
// or double click there is dropped, or it would land on what the click opened.
func (m *mouse) intercept(event input.Event) bool {
	if event.Mouse == nil {
		m.click.held = false // a key may take the drag's view away
		return false
	}
	g := *event.Mouse
	if m.click.onList && (g.Action == input.Drag || g.Action == input.Release || g.Clicks() && m.doubles(g)) {
		return true
	}
	if m.Overlay() == nil || m.Overlay().Traits().KeysFor == nil {
		return false
	}
	if g.Clicks() {
		m.click = click{x: g.X, y: g.Y, time: m.Env().Millis(), onList: true}
	}
	for _, key := range m.Overlay().Traits().KeysFor(g) {
		m.Keyboard().Press(input.Event{Key: key})
	}
	return true
}

func (m *mouse) input(under *view.View, event input.Event) bool {
	if event.Mouse == nil {
		return false
	}
	g := *event.Mouse
	for _, v := range m.Panes().OnScreen() {
		if v.Area.Contains(g.X, g.Y) || v.Area.Contains(g.X, g.Y+1) { // the second test is for the pane's title
			under = v
		}
	}
	switch {
	case g.Action == input.WheelLeft, g.Action == input.WheelUp && g.Shift:
		under.ScrollSideways(-wheelColumns)
	case g.Action == input.WheelRight, g.Action == input.WheelDown && g.Shift:
		under.ScrollSideways(wheelColumns)
	case g.Action == input.WheelUp:
		under.Scroll(-wheelRows)
	case g.Action == input.WheelDown:
		under.Scroll(wheelRows)
	case g.Action == input.Release:
		m.click.held = false
	case g.Action == input.Drag && m.click.held:
		m.drag(g)
	case g.Action == input.Press && g.Button == input.LeftButton:
		m.Panes().Focus(under)
		if under.Area.Contains(g.X, g.Y) {
			m.press(under, g)
		}
	}
	return true
}

func (m *mouse) press(v *view.View, g input.Mouse) {
	count := 1
	if m.doubles(g) {
		count = m.click.count%3 + 1
	}
	onBar := v.Options.ScrollBar && g.X == v.Area.X+v.Area.W-1
	m.click = click{x: g.X, y: g.Y, time: m.Env().Millis(), count: count, held: true, column: g.Alt, scroll: onBar}
	if onBar {
		m.drag(g)
		return
	}
	if g.X < v.Area.X+v.Gutter && !v.Options.Rich {
		m.click.count = 3 // a line's number stands for the line
	}
	pos := v.PosAt(g.X, g.Y)
	unit := unitAt(v, pos, m.click.count)
	v.Run, v.Goals, v.Marking = view.NoRun, nil, false
	switch {
	case g.Shift:
		unit = editing.Cursor(v.Selection().Anchor)
		v.Select(editing.Selection{Anchor: unit.Anchor, Head: pos})
	case g.Ctrl || g.Alt:
		v.Add(unit)
	default:
		v.Select(unit)
	}
	v.Landmarks, v.Pointed = []int{unit.Anchor, unit.Head}, true
}

// unitAt returns the letter's edge, the word or the line at pos.
func unitAt(v *view.View, pos, clicks int) editing.Selection {
	switch s := v.State(); clicks {
	case 2:
		from, to := layout.WordAt(s.Text, pos)
		return editing.Selection{Anchor: from, Head: to}
	case 3:
		_, next := s.LineStop(pos)
		return editing.Selection{Anchor: s.LineStart(pos), Head: next}
	}
	return editing.Cursor(pos)
}
