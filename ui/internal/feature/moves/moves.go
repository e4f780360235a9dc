// Package moves moves the cursors, scrolls, and says where the cursor is. It has no state.
package moves

import (
	"math"

	"quire/layout"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

// A motion says where cursor i goes.
type motion func(v *view.View, i int, selecting bool) int

// New returns the feature.
func New(editor.Host) editor.Feature {
	var commands []editor.Command
	add := func(name, title string, m motion, keys ...input.Key) {
		var shifted editor.Keys
		for _, key := range keys {
			if mods, rest := key.Split(); len(rest) > 1 {
				shifted = append(shifted, input.Named(rest, mods|input.Shift))
			}
		}
		commands = append(commands,
			editor.Command{Name: name, Title: "Move " + title, Keys: keys, Run: func(v *view.View) { m.move(v, v.Marking) }},
			editor.Command{Name: "select-" + name, Title: "Select " + title, Keys: shifted, Selects: true, Run: func(v *view.View) { m.move(v, true) }})
	}
	add("left", "left", sideways(layout.PrevGrapheme, editing.Selection.From), "Left")
	add("right", "right", sideways(layout.NextGrapheme, editing.Selection.To), "Right")
	add("up", "up", rows(-1), "Up")
	add("down", "down", rows(1), "Down")
	add("word-left", "a word left", by(layout.PrevWord), "Ctrl+Left", "Alt+Left", "Alt+B")
	add("word-right", "a word right", by(layout.NextWord), "Ctrl+Right", "Alt+Right", "Alt+F")
	add("line-start", "to the start of the line", lineStart, "Home")
	add("line-end", "to the end of the line", lineEnd, "End")
	add("paragraph-up", "a paragraph up", paragraphs(false), "Ctrl+Up", "Alt+{")
	add("paragraph-down", "a paragraph down", paragraphs(true), "Ctrl+Down", "Alt+}")
	add("bracket", "to the matching bracket", bracket, "Ctrl+]", "Alt+\\")
	add("page-up", "a page up", pages(-1), "PgUp")
	add("page-down", "a page down", pages(1), "PgDn")
	add("start", "to the start of the file", by(func(piece.Text, int) int { return 0 }), "Ctrl+Home")
	add("end", "to the end of the file", end, "Ctrl+End")
	commands = append(commands,
		editor.Command{Name: "scroll-up", Title: "Scroll up", Keys: editor.Keys{"Alt+PgUp"}, Run: func(v *view.View) { v.Scroll(-1) }},
		editor.Command{Name: "scroll-down", Title: "Scroll down", Keys: editor.Keys{"Alt+PgDn"}, Run: func(v *view.View) { v.Scroll(1) }})
	return editor.Feature{Name: "moves", Commands: editor.Moving.Of(commands...), Status: position}
}

func (m motion) move(v *view.View, selecting bool) {
	v.Move(selecting, func(i int) int { return m(v, i, selecting) })
}

func by(step func(piece.Text, int) int) motion {
	return func(v *view.View, i int, _ bool) int { return step(v.Text(), v.Selections[i].Head) }
}

// sideways steps a cursor, and takes a selection to its edge.
func sideways(step func(piece.Text, int) int, edge func(editing.Selection) int) motion {
	return func(v *view.View, i int, selecting bool) int {
		if s := v.Selections[i]; !s.Empty() && !selecting {
			return edge(s)
		}
		return step(v.Text(), v.Selections[i].Head)
	}
}

func rows(n int) motion {
	return func(v *view.View, i int, _ bool) int {
		head := v.Selections[i].Head
		line, goal := v.Spot(head)
		if len(v.LastGoals) == len(v.Selections) {
			goal = v.LastGoals[i]
		}
		v.Goals = append(v.Goals, goal)
		target, reached := v.Step(line, n)
		start := line.Start
		// That row may be all a suggestion's, or below the last line of this cell.
		for reached && (v.Preview().Differs() && v.PosIn(target, goal) == head || v.Across(target, goal).Start == start) {
			line = target
			target, reached = v.Step(line, min(max(n, -1), 1))
		}
		switch {
		case reached || target.Start != line.Start:
			return v.PosIn(v.Across(target, goal), goal)
		case n < 0:
			return 0
		}
		return v.Text().Len()
	}
}

// pages moves the screen with the cursor, which so stays in its row.
func pages(direction int) motion {
	return func(v *view.View, i int, selecting bool) int {
		n := direction * max(1, v.Area.H-1)
		if v.Options.Rich {
			n -= n / 3 // some rows are the space between paragraphs
		}
		if _, more := v.Step(v.Line(v.Top), v.Area.H); i == v.Primary && (more || n < 0) {
			v.Scroll(n)
		}
		return rows(n)(v, i, selecting)
	}
}

// lineStart goes to the start of the row, from there to the line's first
// letter, and from that to its very start.
func lineStart(v *view.View, i int, _ bool) int {
	head, s := v.Selections[i].Head, v.State()
	if row, _ := v.Spot(head); !row.First && head > v.FromShown(row.Start) {
		return v.Snap(v.FromShown(row.Start))
	}
	start := s.LineStart(head)
	if letter := layout.Snap(s.Text, start+len(s.Indent(start))); head != letter {
		return letter
	}
	return start
}

// lineEnd goes to the end of the row, and from there to the end of the line.
func lineEnd(v *view.View, i int, _ bool) int {
	head := v.Selections[i].Head
	row, _ := v.Spot(head)
	if end := v.PosIn(row, math.MaxInt32); end != head {
		return end
	}
	end, _ := v.State().LineStop(head)
	return max(end, head)
}

// end goes to the end of the body, and if it is pressed again, on to that of the footnotes.
func end(v *view.View, _ int, _ bool) int {
	if v.LastRun == view.Ending {
		v.Run = view.Ending
		return v.Text().Len()
	}
	body := editing.BodyEnd(v.State())
	if body < v.Text().Len() {
		v.Run = view.Ending
	}
	return body
}

func paragraphs(forward bool) motion {
	return func(v *view.View, i int, _ bool) int {
		return editing.ParagraphEdge(v.State(), v.Selections[i].Head, forward)
	}
}

func bracket(v *view.View, i int, _ bool) int {
	if _, partner, found := editing.Brackets(v.State(), v.Selections[i].Head); found {
		return layout.Snap(v.Text(), partner)
	}
	return v.Selections[i].Head
}
