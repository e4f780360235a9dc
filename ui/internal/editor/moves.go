package editor

import (
	"math"
	"slices"

	"quire/layout"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/input"
)

// A motion says where cursor i goes.
type motion func(v *view, text piece.Text, i int, selecting bool) int

func moveCommands() (commands []command) {
	add := func(name, title string, m motion, moveKeys ...input.Key) {
		var shifted keys
		for _, key := range moveKeys {
			if mods, rest := key.Split(); len(rest) > 1 {
				shifted = append(shifted, input.Named(rest, mods|input.Shift))
			}
		}
		commands = append(commands,
			command{name: name, title: "Move " + title, keys: moveKeys, run: func(e *Editor) { e.view.move(m, e.view.marking) }},
			command{name: "select-" + name, title: "Select " + title, keys: shifted, selects: true, run: func(e *Editor) { e.view.move(m, true) }})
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
	add("end", "to the end of the file", by(func(t piece.Text, _ int) int { return t.Len() }), "Ctrl+End")
	return append(commands,
		command{name: "scroll-up", title: "Scroll up", keys: keys{"Alt+PgUp"}, run: func(e *Editor) { e.view.scroll(-1) }},
		command{name: "scroll-down", title: "Scroll down", keys: keys{"Alt+PgDn"}, run: func(e *Editor) { e.view.scroll(1) }})
}

func (v *view) move(m motion, selecting bool) {
	text, moved := v.doc.Text(), slices.Clone(v.selections)
	for i := range moved {
		if moved[i].Head = m(v, text, i, selecting); !selecting {
			moved[i].Anchor = moved[i].Head
		}
	}
	v.choose(moved)
}

func by(step func(piece.Text, int) int) motion {
	return func(v *view, text piece.Text, i int, _ bool) int { return step(text, v.selections[i].Head) }
}

// sideways steps a cursor, and takes a selection to its edge.
func sideways(step func(piece.Text, int) int, edge func(editing.Selection) int) motion {
	return func(v *view, text piece.Text, i int, selecting bool) int {
		if s := v.selections[i]; !s.Empty() && !selecting {
			return edge(s)
		}
		return step(text, v.selections[i].Head)
	}
}

func rows(n int) motion {
	return func(v *view, text piece.Text, i int, _ bool) int {
		head := v.selections[i].Head
		line := v.cache.Line(text, head)
		goal := line.Col(head)
		if len(v.lastGoals) == len(v.selections) {
			goal = v.lastGoals[i]
		}
		v.goals = append(v.goals, goal)
		switch target, reached := v.step(text, line, n); {
		case reached || target.Start != line.Start:
			return target.Pos(goal)
		case n < 0:
			return 0
		}
		return text.Len()
	}
}

// pages moves the screen with the cursor, which so stays in its row.
func pages(direction int) motion {
	return func(v *view, text piece.Text, i int, selecting bool) int {
		n := direction * max(1, v.area.H-1)
		if v.options.rich {
			n -= n / 3 // some rows are the space between paragraphs
		}
		if _, more := v.step(text, v.cache.Line(text, v.top), v.area.H); i == v.primary && (more || n < 0) {
			v.scroll(n)
		}
		return rows(n)(v, text, i, selecting)
	}
}

// lineStart goes to the start of the row, from there to the line's first
// letter, and from that to its very start.
func lineStart(v *view, text piece.Text, i int, _ bool) int {
	head, s := v.selections[i].Head, v.state()
	if row := v.cache.Line(text, head); !row.First && head > row.Start {
		return row.Start
	}
	start := s.LineStart(head)
	if letter := layout.Snap(text, start+len(s.Indent(start))); head != letter {
		return letter
	}
	return start
}

// lineEnd goes to the end of the row, and from there to the end of the line.
func lineEnd(v *view, text piece.Text, i int, _ bool) int {
	head := v.selections[i].Head
	if end := v.cache.Line(text, head).Pos(math.MaxInt32); end != head {
		return end
	}
	end, _ := v.state().LineStop(head)
	return max(end, head)
}

func paragraphs(forward bool) motion {
	return func(v *view, _ piece.Text, i int, _ bool) int {
		return v.state().Paragraph(v.selections[i].Head, forward)
	}
}

func bracket(v *view, text piece.Text, i int, _ bool) int {
	if _, partner, found := v.state().Brackets(v.selections[i].Head); found {
		return layout.Snap(text, partner)
	}
	return v.selections[i].Head
}
