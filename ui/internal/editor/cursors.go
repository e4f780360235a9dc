package editor

import (
	"slices"

	"quire/internal/text/search"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/editing"
)

const mostCursors = 100_000

func cursorCommands() []command {
	return []command{
		{name: "add-next-match", title: "Add a cursor at the next match", keys: keys{"Ctrl+D"}, run: (*Editor).addNextMatch},
		{name: "add-all-matches", title: "Add a cursor at every match", keys: keys{"Alt+D", "Ctrl+Shift+L"}, run: (*Editor).addAllMatches},
		{name: "add-cursor-above", title: "Add a cursor above, to select a column", keys: keys{"Alt+Shift+Up", "Ctrl+Alt+Up"}, run: func(e *Editor) { e.view.addRow(-1) }},
		{name: "add-cursor-below", title: "Add a cursor below, to select a column", keys: keys{"Alt+Shift+Down", "Ctrl+Alt+Down"}, run: func(e *Editor) { e.view.addRow(1) }},
		{name: "add-line-ends", title: "Add a cursor to each selected line", keys: keys{"Alt+I"}, run: (*Editor).addLineEnds},
		{name: "select-line", title: "Select the line", keys: keys{"Alt+L"}, run: func(e *Editor) {
			s := e.view.state()
			s.Selections = slices.Clone(s.Selections)
			for i, sel := range s.Selections { // so that a second press takes the next line too
				s.Selections[i] = editing.Selection{Anchor: sel.From(), Head: min(sel.To()+1, s.Text.Len())}
			}
			s.Selections, _ = editing.Tidy(s.Selections, 0)
			e.view.choose(s.WholeLines().Selections)
		}},
	}
}

// selectedPattern finds exactly what is selected, or the whole word at the
// cursor, which it then selects. Fresh says that it did.
func (v *view) selectedPattern() (pattern *search.Pattern, fresh bool) {
	text, s := v.doc.Text(), v.selections[v.primary]
	from, to := layout.WordAt(text, s.From())
	if fresh = s.Empty(); fresh {
		s = editing.Selection{Anchor: from, Head: to}
		v.choose([]editing.Selection{s})
	}
	if s.To()-s.From() > 4<<10 {
		return nil, fresh
	}
	partial := slices.ContainsFunc(v.selections, func(s editing.Selection) bool {
		from, to := layout.WordAt(text, s.From())
		return from != s.From() || to != s.To()
	})
	pattern, _ = search.Compile(search.Query{Text: text.Slice(s.From(), s.To()).String(), Case: true, Word: !partial})
	return pattern, fresh // nil if there is no word
}

func (e *Editor) addNextMatch() {
	v, text := e.view, e.view.doc.Text()
	pattern, fresh := v.selectedPattern()
	if pattern == nil || fresh {
		return
	}
	for _, from := range []int{v.selections[v.primary].To(), 0} {
		for _, m := range pattern.In(text, from, text.Len()) {
			if !slices.ContainsFunc(v.selections, func(s editing.Selection) bool { return s.From() < m.To && m.From < s.To() }) {
				v.primary = len(v.selections)
				v.choose(append(slices.Clone(v.selections), editing.Selection{Anchor: m.From, Head: m.To}))
				return
			}
		}
	}
	e.say("There are no more matches nearby.")
}

func (e *Editor) addAllMatches() {
	v := e.view
	selections, primary := v.selections, v.primary
	pattern, _ := v.selectedPattern()
	v.selections, v.primary = selections, primary // so that a search that fails or is stopped leaves no word selected
	if pattern == nil {
		return
	}
	e.matches(pattern, "", func(matches []piece.Edit) {
		all := make([]editing.Selection, len(matches))
		for i, m := range matches {
			all[i] = editing.Selection{Anchor: m.From, Head: m.To}
		}
		e.setCursors(e.view.snapped(all...))
	})
	if !e.atOnce(v.doc.Text()) {
		e.seeking = e.awaited
	}
}

func (e *Editor) addLineEnds() {
	s := e.view.state()
	if e.tooMuch(s) {
		return
	}
	var ends []editing.Selection
	for _, start := range s.Lines() {
		end, _ := s.LineStop(start)
		ends = append(ends, editing.Cursor(end))
	}
	e.setCursors(ends)
}

// setCursors keeps the primary one near where it was.
func (e *Editor) setCursors(all []editing.Selection) {
	switch v := e.view; {
	case len(all) > mostCursors:
		e.say("That would be %d cursors, and the most is %d. Use Replace.", len(all), mostCursors)
	case len(all) > 0:
		head := v.head()
		v.primary = max(0, slices.IndexFunc(all, func(s editing.Selection) bool { return s.Head >= head }))
		v.choose(all)
	}
}

// addRow repeats the primary selection's columns in the row above or below. Going
// back takes the last one away.
func (v *view) addRow(direction int) {
	text, s := v.doc.Text(), v.selections[v.primary]
	line := v.cache.Line(text, s.Head)
	if v.goals = v.lastGoals; len(v.goals) != 2 || v.lastRun != stacking {
		v.goals = []int{line.Col(s.Anchor), line.Col(s.Head)}
	}
	if back := v.primary + direction; v.lastRun == stacking && 0 <= back && back < len(v.selections) {
		v.selections = slices.Delete(slices.Clone(v.selections), v.primary, v.primary+1)
		v.primary = min(back, v.primary)
		v.choose(v.selections)
	} else if target, reached := v.step(text, line, direction); reached {
		v.primary = len(v.selections)
		v.choose(append(slices.Clone(v.selections), editing.Selection{Anchor: target.Pos(v.goals[0]), Head: target.Pos(v.goals[1])}))
	}
	v.run = stacking
}

// selectColumn selects, in each row from one position's to another's, from the
// first one's column to col.
func (v *view) selectColumn(anchor, head, col int) {
	text := v.doc.Text()
	start := v.cache.Line(text, anchor).Col(anchor)
	var rows []editing.Selection
	last := v.cache.Line(text, max(anchor, head)).Start
	for line := v.cache.Line(text, min(anchor, head)); line != nil && line.Start <= last; line = v.cache.Next(text, line) {
		rows = append(rows, editing.Selection{Anchor: line.Pos(start), Head: line.Pos(col)})
	}
	if v.primary = 0; head > anchor {
		v.primary = len(rows) - 1
	}
	v.choose(rows)
}
