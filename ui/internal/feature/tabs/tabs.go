// Package tabs moves among tabs and panes, and splits and resizes panes. Its state is
// the divider that the mouse holds.
package tabs

import (
	"slices"

	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/pane"
	"quire/ui/internal/view"
)

// New returns the feature.
func New(h editor.Host) editor.Feature {
	panes, sizes := h.Panes(), &resizer{Host: h}
	split := func(at pane.Start) func(*view.View) {
		return func(v *view.View) {
			if at == pane.NewColumn && v.Area.W < 24 || at == pane.NewRow && v.Area.H < 6 {
				h.Say("There is no room to split.")
				return
			}
			panes.Split(v.Duplicate(), at)
		}
	}
	nextPane := func(v *view.View) {
		tab := panes.OnScreen()
		panes.Focus(tab[(slices.Index(tab, v)+1)%len(tab)])
	}
	return editor.Feature{
		Name: "tabs",
		Commands: editor.Files.Of([]editor.Command{
			{Name: "next-tab", Title: "Next tab", Keys: editor.Keys{"Ctrl+PgDn", "Alt+."}, Run: func(*view.View) { panes.Cycle(1) }},
			{Name: "previous-tab", Title: "Previous tab", Keys: editor.Keys{"Ctrl+PgUp", "Alt+,"}, Run: func(*view.View) { panes.Cycle(-1) }},
			{Name: "split-right", Title: "Split side by side", Keys: editor.Keys{"Alt+V"}, Run: split(pane.NewColumn)},
			{Name: "split-down", Title: "Split above and below", Keys: editor.Keys{"Alt+S"}, Run: split(pane.NewRow)},
			{Name: "next-pane", Title: "Next pane", Keys: editor.Keys{"Alt+O", "F6"}, Run: nextPane},
			{Name: "pane-wider", Title: "Resize the pane: wider", Keys: editor.Keys{"Alt+>"}, Run: sizes.grow(pane.NewColumn, stepColumns)},
			{Name: "pane-narrower", Title: "Resize the pane: narrower", Keys: editor.Keys{"Alt+<"}, Run: sizes.grow(pane.NewColumn, -stepColumns)},
			{Name: "pane-taller", Title: "Resize the pane: taller", Keys: editor.Keys{"Alt++"}, Run: sizes.grow(pane.NewRow, stepRows)},
			{Name: "pane-shorter", Title: "Resize the pane: shorter", Keys: editor.Keys{"Alt+-"}, Run: sizes.grow(pane.NewRow, -stepRows)},
			{Name: "panes-equal", Title: "Resize the panes: all equal", Run: func(*view.View) { panes.Equalize() }},
		}...),
		Intercept: sizes.follow,
		Busy:      func() bool { return sizes.held != nil },
		Input: func(_ *view.View, event input.Event) bool {
			m, size := event.Mouse, h.Env().Screen
			if m == nil || m.Action != input.Press {
				return false
			}
			if m.Y != 0 || !panes.HasTabBar(size) {
				return sizes.grab(*m)
			}
			if tab := panes.LabelAt(size, m.X, m.Y).Views; tab != nil {
				panes.Enter(tab)
			}
			return true
		},
	}
}
