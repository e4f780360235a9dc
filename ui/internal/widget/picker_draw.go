package widget

import (
	"fmt"
	"slices"

	"quire/layout"
	"quire/ui/internal/screen"
)

// The box's rows that hold no item: two borders, the prompt and the rule below it.
const frameRows = 4

// place returns the picker's box, near the top of area, centred and no larger
// than it needs, and the rows in it that hold items. A tiny area has no border.
func (p *Picker) place(area screen.Rect) (box, list screen.Rect, bordered bool) {
	const maxWidth, minWidth, maxRows = 64, 16, 12
	if area.W < minWidth || area.H <= frameRows {
		return area, screen.Rect{X: area.X, Y: area.Y + 1, W: area.W, H: area.H - 1}, false
	}
	box = screen.Rect{W: min(area.W, maxWidth), H: min(area.H, frameRows+min(max(len(p.matches), 1), maxRows))}
	box.X = area.X + (area.W-box.W)/2
	box.Y = area.Y + min(max(area.H-frameRows-maxRows, 0)/2, 2) // The prompt stays still as the list shrinks.
	return box, screen.Rect{X: box.X + 1, Y: box.Y + 3, W: box.W - 2, H: box.H - frameRows}, true
}

// Draw draws the picker in area.
func (p *Picker) Draw(g *screen.Grid, area screen.Rect, styles Styles) {
	box, list, bordered := p.place(area)
	if !bordered {
		g.Fill(box, styles.Text)
		p.drawList(g, list, styles)
		p.prompt.Draw(g, box, styles)
		return
	}
	if box.W+2 <= area.W { // A margin keeps the text behind from touching the border.
		g.Fill(screen.Rect{X: box.X - 1, Y: box.Y, W: box.W + 2, H: box.H}, styles.Text)
	}
	p.drawFrame(g, box, styles)
	p.drawList(g, list, styles)
	p.prompt.Draw(g, fieldIn(box), styles)
}

func fieldIn(box screen.Rect) screen.Rect {
	return screen.Rect{X: box.X + 2, Y: box.Y + 1, W: box.W - 4, H: 1}
}

func (p *Picker) drawFrame(g *screen.Grid, box screen.Rect, styles Styles) {
	border := styles.Border.Over(styles.Text)
	right, bottom := box.X+box.W-1, box.Y+box.H-1
	g.Fill(box, styles.Text)
	for y := box.Y; y <= bottom; y++ {
		parts := [...]string{"│", " ", "│"}
		switch y {
		case box.Y:
			parts = [...]string{"╭", "─", "╮"}
		case box.Y + 2:
			parts = [...]string{"├", "─", "┤"}
		case bottom:
			parts = [...]string{"╰", "─", "╯"}
		}
		g.Put(box.X, y, parts[0], 1, border)
		for x := box.X + 1; x < right && parts[1] != " "; x++ {
			g.Put(x, y, parts[1], 1, border)
		}
		g.Put(right, y, parts[2], 1, border)
	}
	if p.title != "" {
		g.Print(box.X+2, box.Y, right-1, " "+p.title+" ", styles.Label.Over(styles.Text))
	}
	count := fmt.Sprintf(" %d/%d ", p.chosen+1, len(p.matches))
	if x := right - 1 - len(count); len(p.matches) > 0 && x > box.X {
		g.Print(x, bottom, right, count, styles.Detail.Over(styles.Text))
	}
}

func (p *Picker) drawList(g *screen.Grid, r screen.Rect, styles Styles) {
	if r.W <= 0 || r.H <= 0 {
		return
	}
	if len(p.matches) == 0 {
		g.Print(r.X+1, r.Y, r.X+r.W, "No match", styles.Detail.Over(styles.Text))
		return
	}
	top := firstShown(p.chosen, len(p.matches), r.H)
	for i := top; i < min(top+r.H, len(p.matches)); i++ {
		p.drawItem(g, screen.Rect{X: r.X, Y: r.Y + i - top, W: r.W, H: 1}, i, styles)
	}
}

func (p *Picker) drawItem(g *screen.Grid, row screen.Rect, i int, styles Styles) {
	match, base, detail := p.matches[i], styles.Text, styles.Detail.Over(styles.Text)
	if i == p.chosen {
		base = styles.Selected.Over(base)
		detail = base // Dim text in reverse video would blot the bar.
	}
	g.Fill(row, base)
	item, x, end := p.items[match.Index], row.X+1, row.X+row.W-1
	if width := min(layout.Width(item.Detail), max(row.W/2-1, 0)); width > 2 || width > 0 && width == layout.Width(item.Detail) {
		g.Print(end-width, row.Y, end, item.Detail, detail)
		end -= width + 1
	}
	end = g.Print(x, row.Y, end, item.Label, base)
	for _, c := range layout.Cells(item.Label) {
		matched := slices.ContainsFunc(match.MatchedIndexes, func(at int) bool { return at >= c.Off && at < c.Off+c.Len })
		if matched && x+c.Col < end {
			g.Restyle(x+c.Col, row.Y, styles.Match.Over)
		}
	}
}
