// Package results shows the editor's list of results in a drawer below the panes, and goes to its places.
//
// It keeps that list in checkpoints. A row's place is a line and a column until its file is open, and from
// then on a position that follows edits. While the drawer has the keyboard it is an overlay.
package results

import (
	"cmp"
	"slices"

	"quire/internal/language"
	"quire/internal/text/location"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

const (
	leastRows = 6
	wheelRows = 3
)

type list = editor.Results

type results struct {
	editor.Host
	*list
	keys *keys // nil unless the drawer has the keyboard
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	r := &results{Host: h, list: h.Results()}
	return editor.Feature{
		Name: "results",
		Commands: editor.Finding.Of([]editor.Command{
			{Name: "results", Title: "Go to the list of results", Keys: editor.Keys{"Alt+6"}, Run: r.enter},
			{Name: "next-result", Title: "Next result", Keys: editor.Keys{"Alt+7"}, Run: func(*view.View) { r.step(1) }},
			{Name: "previous-result", Title: "Previous result", Keys: editor.Keys{"Alt+&"}, Run: func(*view.View) { r.step(-1) }},
		}...),
		Intercept: r.mouse, Update: r.update, Placed: r.reveal, Draw: r.draw,
		Cancel: func(*view.View) { r.Shown = r.Shown && r.Running },
		State: editor.Keep(func() editor.Results { return *r.list }, func(saved editor.Results) {
			*r.list = saved
			r.size()
		}),
	}
}

func (r *results) enter(*view.View) {
	if r.Title == "" {
		r.Say("Nothing has been searched for or run yet.")
		return
	}
	r.Shown, r.TakeKeys, r.Chosen = true, true, cmp.Or(r.Chosen, len(r.Rows))
}

func (r *results) step(by int) {
	if !r.Step(by) {
		r.Say("There are no results to go to.")
		return
	}
	editor.Visit(r, r.Rows[r.Chosen-1])
}

func (r *results) update() {
	if r.keys != nil && r.Overlay() != r.keys {
		r.keys = nil
	}
	if r.TakeKeys && r.Overlay() == nil {
		r.keys = &keys{results: r}
		r.Show(r.keys)
	}
	r.TakeKeys = false
	if r.Agree != nil && r.keys == nil {
		*r.list = list{}
	}
	r.size()
	path, b := "", (*view.Buffer)(nil)
	for i := range r.Rows {
		p := &r.Rows[i]
		if p.Path != path {
			path, b = p.Path, r.Buffers().At(p.Path)
		}
		if b != nil && !b.Doc.Huge() {
			follow(p, b)
		}
	}
}

func (r *results) size() {
	r.Panes().Drawer = 0
	if rows := max(leastRows, r.Env().Screen.Height/3); r.Shown && r.Output {
		r.Panes().Drawer = rows + 1
	} else if r.Shown {
		r.Panes().Drawer = min(rows, len(r.Rows)) + 1
	}
}

// follow brings a place in an open file up to date.
func follow(p *language.Place, b *view.Buffer) {
	now := b.Version()
	if p.Version == now {
		return
	}
	if _, known := b.Trail.Since(p.Edits); known && p.Buffer == b.ID {
		p.Pos, _, _ = b.Locate(p.Edits, p.Pos, p.Pos)
	} else {
		p.Pos = b.PosOf(location.Place{Line: p.Line, Column: p.Column})
	}
	p.Version = now
}

// listed returns the numbers of the rows that are listed, from 0.
func (r *results) listed() []int {
	all := make([]int, len(r.Rows))
	for i := range all {
		all[i] = i
	}
	if r.keys == nil || r.keys.filter == "" {
		return all
	}
	return slices.DeleteFunc(all, func(i int) bool { return !r.keys.admits(r.Rows[i]) })
}

func (r *results) height() int { return r.Panes().DrawerArea(r.Env().Screen).H - 1 }

// reveal scrolls to the chosen row, or with none, to the end.
func (r *results) reveal() {
	if !r.Shown {
		return
	}
	listed, height := r.listed(), max(1, r.height())
	at := slices.Index(listed, r.Chosen-1)
	if r.Chosen == 0 {
		at = len(listed) - 1
	}
	r.Top = max(0, min(max(r.Top, at-height+1), at, len(listed)-height))
}

// move chooses the listed row that is so many from the chosen one.
func (r *results) move(by int) {
	if listed := r.listed(); len(listed) > 0 {
		at := slices.Index(listed, cmp.Or(r.Chosen, len(r.Rows))-1)
		r.Chosen = listed[min(max(at+by, 0), len(listed)-1)] + 1
	}
}

func (r *results) mouse(event input.Event) bool {
	m, area := event.Mouse, r.Panes().DrawerArea(r.Env().Screen)
	if m == nil || r.Overlay() != nil && r.keys == nil {
		return false
	}
	if m.Y < area.Y || m.Y >= area.Y+area.H {
		if r.keys != nil && m.Clicks() {
			r.Show(nil)
		}
		return false
	}
	switch listed, row := r.listed(), r.Top+m.Y-area.Y-1; {
	case m.Action == input.WheelUp:
		r.move(-wheelRows)
	case m.Action == input.WheelDown:
		r.move(wheelRows)
	case m.Clicks() && m.Y > area.Y && row < len(listed):
		r.Chosen = listed[row] + 1
		r.Show(nil)
		editor.Visit(r, r.Rows[listed[row]])
	default:
		return m.Clicks() // a drag that began in the text goes on
	}
	return true
}
