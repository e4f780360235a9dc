package editor

import (
	"quire/layout"
	"quire/piece"
)

// reveal scrolls as little as it takes to show a position.
func (v *view) reveal(text piece.Text, head int) {
	if v.options.noWrap {
		col, margin := v.cache.Line(text, head).Col(head), v.options.width/8
		v.left = max(0, min(v.left, col-margin), col+margin-v.options.width)
	}
	above := v.area.H - 1
	first := v.cache.Line(text, v.top)
	if head >= first.Start {
		last := v.within(text, first, v.area.H-1)
		if head < last.End || v.cache.Next(text, last) == nil {
			v.centre = false
			return
		}
	} else {
		above = 0
	}
	if v.centre {
		above, v.centre = v.area.H/2, false
	}
	v.top = v.within(text, v.cache.Line(text, head), -above).Start
}

// within returns the farthest line that starts at most so many rows below
// another, or above it.
func (v *view) within(text piece.Text, line *layout.Line, rows int) *layout.Line {
	for rows > 0 {
		next := v.cache.Next(text, line)
		if rows -= v.height(text, line); next == nil || rows < 0 {
			return line
		}
		line = next
	}
	for rows < 0 {
		previous := v.cache.Prev(text, line)
		if previous == nil {
			return line
		}
		if rows += v.height(text, previous); rows > 0 {
			return line
		}
		line = previous
	}
	return line
}

// step returns the line that lies n below another, or as near as there is, and
// whether it got all the way.
func (v *view) step(text piece.Text, line *layout.Line, n int) (*layout.Line, bool) {
	next := v.cache.Next
	if n < 0 {
		next, n = v.cache.Prev, -n
	}
	for ; n > 0; n-- {
		l := next(text, line)
		if l == nil {
			return line, false
		}
		line = l
	}
	return line, true
}

// scroll moves the text under the screen, and leaves the cursor where it is.
func (v *view) scroll(rows int) {
	text := v.doc.Text()
	top, _ := v.step(text, v.cache.Line(text, v.top), rows)
	v.top, v.tracing, v.following = top.Start, false, 0
}

func (v *view) scrollSideways(right bool) {
	by := -8
	if right {
		by = 8
	}
	if v.options.noWrap {
		v.left, v.tracing = max(0, v.left+by), false
	}
}

// textX returns where on screen the text's column 0 is, or would be.
func (v *view) textX() int { return v.area.X + v.gutter - v.left }

// visible returns the range that is on screen.
func (v *view) visible() (from, to int) {
	text := v.doc.Text()
	first := v.cache.Line(text, v.top)
	return first.Start, v.within(text, first, max(0, v.area.H-1)).End
}
