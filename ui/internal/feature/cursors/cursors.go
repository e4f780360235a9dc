// Package cursors adds cursors: at matches, in a column, or on each line. It has no state.
package cursors

import (
	"slices"

	"quire/internal/text/search"
	"quire/layout"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/matches"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

const maxCursors = 100_000

type cursors struct{ editor.Host }

// New returns the feature.
func New(h editor.Host) editor.Feature {
	c := cursors{h}
	return editor.Feature{
		Name: "cursors",
		Commands: editor.Cursors.Of([]editor.Command{
			{Name: "add-next-match", Title: "Add a cursor at the next match", Keys: editor.Keys{"Ctrl+D"}, Run: c.addNextMatch},
			{Name: "add-all-matches", Title: "Add a cursor at every match", Keys: editor.Keys{"Alt+D", "Ctrl+Shift+L"}, Run: c.addAllMatches},
			{Name: "add-cursor-above", Title: "Add a cursor above, to select a column", Keys: editor.Keys{"Alt+Shift+Up", "Ctrl+Alt+Up"}, Run: func(v *view.View) { addRow(v, -1) }},
			{Name: "add-cursor-below", Title: "Add a cursor below, to select a column", Keys: editor.Keys{"Alt+Shift+Down", "Ctrl+Alt+Down"}, Run: func(v *view.View) { addRow(v, 1) }},
			{Name: "add-line-ends", Title: "Add a cursor to each selected line", Keys: editor.Keys{"Alt+I"}, Run: c.addLineEnds},
			{Name: "select-line", Title: "Select the line", Keys: editor.Keys{"Alt+L"}, Run: selectLine},
		}...),
		Status: func(v *view.View) []render.Field {
			if len(v.Selections) == 1 {
				return nil
			}
			return []render.Field{{Text: phrase.Count(len(v.Selections), "cursor"), Slot: render.Cursors, Rank: 2}}
		},
	}
}

func selectLine(v *view.View) {
	s := v.State()
	s.Selections = slices.Clone(s.Selections)
	for i, sel := range s.Selections { // so that a second press takes the next line too
		s.Selections[i] = editing.Selection{Anchor: sel.From(), Head: min(sel.To()+1, s.Text.Len())}
	}
	s.Selections, _ = editing.Tidy(s.Selections, 0)
	v.Select(s.WholeLines().Selections...)
}

// selectedPattern finds exactly what is selected, or the whole word at the
// cursor, which it then selects. Fresh says that it did.
func selectedPattern(v *view.View) (pattern *search.Pattern, fresh bool) {
	text, s := v.Text(), v.Selection()
	fresh = s.Empty()
	if fresh {
		s.Anchor, s.Head = layout.WordAt(text, s.From())
		v.Select(s)
	}
	if s.To()-s.From() > 4<<10 {
		return nil, fresh
	}
	partial := slices.ContainsFunc(v.Selections, func(s editing.Selection) bool {
		from, to := layout.WordAt(text, s.From())
		return from != s.From() || to != s.To()
	})
	pattern, _ = search.Compile(search.Query{Text: text.Slice(s.From(), s.To()).String(), Case: true, Word: !partial})
	return pattern, fresh // nil if there is no word
}

func (c cursors) addNextMatch(v *view.View) {
	text := v.Text()
	pattern, fresh := selectedPattern(v)
	if pattern == nil || fresh {
		return
	}
	for _, from := range []int{v.Selection().To(), 0} {
		for _, m := range pattern.In(text, from, text.Len()) {
			if !slices.ContainsFunc(v.Selections, func(s editing.Selection) bool { return s.From() < m.To && m.From < s.To() }) {
				v.Add(editing.Selection{Anchor: m.From, Head: m.To})
				return
			}
		}
	}
	c.Say("There are no more matches nearby.")
}

func (c cursors) addAllMatches(v *view.View) {
	selections, primary := v.Selections, v.Primary
	pattern, _ := selectedPattern(v)
	v.Selections, v.Primary = selections, primary // so that a search that fails or is stopped leaves no word selected
	if pattern != nil {
		matches.All(c, v, pattern, func(all []editing.Selection) { c.set(v, all) })
	}
}

func (c cursors) addLineEnds(v *view.View) {
	s := v.State()
	if editor.RefuseTooLong(c, v, s) {
		return
	}
	var ends []editing.Selection
	for _, start := range s.Lines() {
		end, _ := s.LineStop(start)
		ends = append(ends, editing.Cursor(end))
	}
	c.set(v, ends)
}

// set keeps the primary cursor near where it was.
func (c cursors) set(v *view.View, all []editing.Selection) {
	switch {
	case len(all) > maxCursors:
		c.Say("That would be %d cursors, and the most is %d. Use Replace.", len(all), maxCursors)
	case len(all) > 0:
		head := v.Head()
		v.Primary = max(0, slices.IndexFunc(all, func(s editing.Selection) bool { return s.Head >= head }))
		v.Select(all...)
	}
}

// addRow repeats the primary selection's columns in the row above or below. Going
// back takes the last one away.
func addRow(v *view.View, direction int) {
	s, again := v.Selection(), v.LastRun == view.Stacking
	line, col := v.Spot(s.Head)
	v.Goals = v.LastGoals
	if len(v.Goals) != 2 || !again {
		v.Goals = []int{line.Col(v.ToShown(s.Anchor)), col}
	}
	if back := v.Primary + direction; again && 0 <= back && back < len(v.Selections) {
		rest := slices.Delete(slices.Clone(v.Selections), v.Primary, v.Primary+1)
		v.Primary = min(back, v.Primary)
		v.Select(rest...)
	} else if target, reached := v.Step(line, direction); reached {
		target = v.Across(target, v.Goals[1])
		v.Add(editing.Selection{Anchor: v.PosIn(target, v.Goals[0]), Head: v.PosIn(target, v.Goals[1])})
	}
	v.Run = view.Stacking
}
