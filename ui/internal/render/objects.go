package render

import (
	"strings"

	"quire/internal/richtext/stored"
	"quire/layout"
	"quire/ui/internal/screen"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
)

// drawBeneath draws the previews of a row's pictures, and the entries of a table of contents.
func (r *row) drawBeneath(v *view.View, t *theme.Theme) {
	y, left, right := r.y+1, r.x+r.cell[0], r.x+v.Options.Width
	if r.cell[1] > 0 {
		right = r.x + r.cell[1]
	}
	for i := range r.Cells {
		c := &r.Cells[i]
		if c.Kind != layout.Label {
			continue
		}
		b := v.Prose().Beneath(c)
		x := r.x + c.Col
		if i == 0 && len(r.Cells) == 1 && x > left+view.IndentStep*2 { // it is centred, or at the right
			x += (c.Width - b.Preview.Width) / 2
		}
		r.drawPreview(b.Preview, screen.Rect{X: max(left, min(x, right-b.Preview.Width)), Y: y, W: right - left})
		for j, h := range b.Headings[:max(0, min(len(b.Headings), r.bottom-y))] {
			r.grid.Print(r.x+c.Col, y+j, right, strings.Repeat("  ", h.Level)+h.Words, t.Hint)
		}
		y += b.Rows()
	}
}

// drawPreview shows two pixels in each cell. One that is too wide for its place is squeezed.
func (r *row) drawPreview(p stored.Preview, at screen.Rect) {
	colour := func(x, y int) screen.Color {
		rgb := p.At(x, y)
		return screen.RGB(uint8(rgb>>16), uint8(rgb>>8), uint8(rgb))
	}
	width := min(p.Width, at.W)
	for y := 0; y < p.Height() && at.Y+y/2 < r.bottom; y += 2 {
		for x := range width {
			look := screen.Style{Fg: colour(x*p.Width/width, y)}
			if y+1 < p.Height() {
				look.Bg = colour(x*p.Width/width, y+1)
			}
			r.grid.Put(at.X+x, at.Y+y/2, "▀", 1, look)
		}
	}
}

// scripted returns a character's raised or lowered form, or the character if it has none.
func scripted(text string, raised bool) string {
	const plain = "0123456789+-=()"
	forms := "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎"
	if raised {
		forms = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾"
	}
	if i := strings.Index(plain, text); i >= 0 && len(text) == 1 {
		return string([]rune(forms)[i])
	}
	return text
}
