package code

import (
	"quire/internal/language"
	"quire/layout"
	"quire/ui/internal/editor"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

const (
	widestMenu = 64
	widestTip  = 84
)

func (a *assist) note(v *view.View) editor.Note {
	if len(a.fitting(v)) == 0 {
		return editor.Note{}
	}
	return editor.Note{Hints: []render.Hint{{Key: "Tab", Word: "Complete"}, {Key: "↑↓", Word: "Choose"}, {Key: "Esc", Word: "Close"}}}
}

// draw puts the menu below the cursor and the tip above, each if there is room.
func (a *assist) draw(f *render.Frame) {
	if a.menu == nil && a.tip == nil {
		return
	}
	x, y, shown := f.Cursor()
	v, area := a.View(), f.TextArea()
	area.X = a.Panes().SidebarArea(f.Screen).W
	area.W -= area.X
	above, below := screen.Rect{X: area.X, Y: area.Y, W: area.W, H: y - area.Y}, screen.Rect{X: area.X, Y: y + 1, W: area.W, H: area.Y + area.H - y - 1}
	switch items := a.fitting(v); {
	case !shown:
		return
	case len(items) == 0:
	case below.H >= min(len(items), above.H):
		a.drawMenu(f, items, x, below, false)
		below.H = 0
	default:
		a.drawMenu(f, items, x, above, true)
		above.H = 0
	}
	if a.tip == nil {
		return
	}
	var rows []string
	width := 0
	for _, line := range a.tip.Lines {
		rows = append(rows, render.Wrap(line, max(1, min(widestTip, area.W)-2), area.H)...)
	}
	for _, row := range rows {
		width = max(width, layout.Width(row)+2)
	}
	if above.H >= min(len(rows), below.H) {
		a.drawTip(f, rows, box(x-1, width, len(rows), above, true))
	} else {
		a.drawTip(f, rows, box(x-1, width, len(rows), below, false))
	}
}

// box returns the part of some room that is nearest to a column of the cursor's row.
func box(x, width, height int, room screen.Rect, above bool) screen.Rect {
	r := screen.Rect{Y: room.Y, W: min(width, room.W), H: min(height, room.H)}
	r.X = max(room.X, min(x, room.X+room.W-r.W))
	if above {
		r.Y += room.H - r.H
	}
	return r
}

func (a *assist) drawMenu(f *render.Frame, items []language.Item, x int, room screen.Rect, above bool) {
	v, words, details := a.View(), 0, 0
	for _, item := range items {
		words, details = max(words, layout.Width(item.Text)), max(details, layout.Width(item.Detail))
	}
	typed := layout.Width(v.Text().Slice(items[0].From, v.Head()).String())
	r := box(x-typed-1, min(widestMenu, words+details+4), len(items), room, above)
	chosen := min(a.menu.Chosen, len(items)-1)
	first := max(0, chosen-r.H+1)
	for i, item := range items[first:min(len(items), first+r.H)] {
		look := f.Theme.Popup
		if first+i == chosen {
			look = f.Theme.PopupChosen
		}
		f.Fill(screen.Rect{X: r.X, Y: r.Y + i, W: r.W, H: 1}, look)
		f.Print(r.X+1, r.Y+i, r.X+r.W-1, item.Text, look)
		f.Print(r.X+words+3, r.Y+i, r.X+r.W-1, item.Detail, f.Theme.Hint.Over(look))
	}
}

func (a *assist) drawTip(f *render.Frame, rows []string, r screen.Rect) {
	f.Fill(r, f.Theme.Popup)
	start, end := 0, r.X+r.W-1
	for i, row := range rows[:max(0, r.H)] {
		if i == r.H-1 && r.H < len(rows) && i > 0 {
			row = "…"
		}
		from, to := min(max(a.tip.From-start, 0), len(row)), min(max(a.tip.To-start, 0), len(row))
		x := f.Print(r.X+1, r.Y+i, end, row[:from], f.Theme.Popup)
		x = f.Print(x, r.Y+i, end, row[from:max(from, to)], f.Theme.Bracket.Over(f.Theme.Popup))
		f.Print(x, r.Y+i, end, row[max(from, to):], f.Theme.Popup)
		start += len(row)
	}
}
