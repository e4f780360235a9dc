package view

import "quire/layout"

// Line returns the laid-out line that holds a shown position.
func (v *View) Line(pos int) *layout.Line { return v.Lines.Line(v.Shown(), pos) }

// Spot returns the line and the column of a position of Text.
func (v *View) Spot(pos int) (line *layout.Line, col int) {
	line = v.Line(v.ToShown(pos))
	return line, line.Col(v.ToShown(pos))
}

// PosIn returns the position of Text that is nearest to a column of a line.
func (v *View) PosIn(line *layout.Line, col int) int {
	if v.Suggesting || !v.Preview().Differs() {
		return line.Pos(col)
	}
	return v.Snap(v.FromShown(line.Pos(col)))
}

// Rows returns a function that says how many rows below the first a shown position is, up to
// the area's height. The positions that it is given must ascend.
func (v *View) Rows() func(pos int) int {
	line := v.Line(v.Top)
	row := v.Prose().Headroom(line)
	return func(pos int) int {
		for row < v.Area.H && pos >= line.End && (v.Prose().gridAt(pos) == nil || v.compare(line, v.Line(pos)) < 0) {
			next := v.Below(line)
			if next == nil {
				break
			}
			row, line = row+v.Height(line), next
		}
		return min(row, v.Area.H)
	}
}

// reveal scrolls as little as it takes to show a shown position, and so many rows above and below it.
func (v *View) reveal(pos, rows int) {
	line := v.Line(pos)
	if v.Options.NoWrap {
		col, margin := line.Col(pos), v.Options.Width/8
		v.Left = max(0, min(v.Left, col-margin), col+margin-v.Options.Width)
	}
	rows = min(rows, (v.Area.H-1)/2) // or the two margins would pull against each other
	rows = min(rows, (v.Area.H-1-v.Prose().Headroom(v.within(line, -rows)))/2)
	first, centre := v.Line(v.Top), v.Centre
	last := v.lastOnScreen(first)
	v.Centre = false
	if centre && (v.compare(line, first) < 0 || v.compare(line, last) > 0) {
		first = v.within(line, -v.Area.H/2)
		v.Top, last = first.Start, v.lastOnScreen(first)
	}
	if upper := v.within(line, -rows); v.compare(upper, first) < 0 {
		v.Top = upper.Start
	} else if lower := v.within(line, rows); v.compare(lower, last) > 0 {
		first = v.within(lower, 1-v.Area.H)
		if v.compare(lower, v.lastOnScreen(first)) > 0 { // its rule takes a row
			first = v.Below(first)
		}
		v.Top = first.Start
	}
}

func (v *View) lastOnScreen(first *layout.Line) *layout.Line {
	return v.within(first, max(0, v.Area.H-1-v.Prose().Headroom(first)))
}

// within returns the farthest line that starts at most so many rows below
// another, or above it.
func (v *View) within(line *layout.Line, rows int) *layout.Line {
	for rows > 0 {
		next := v.Below(line)
		rows -= v.Height(line)
		if next == nil || rows < 0 {
			return line
		}
		line = next
	}
	for rows < 0 {
		previous := v.above(line)
		if previous == nil {
			return line
		}
		rows += v.Height(previous)
		if rows > 0 {
			return line
		}
		line = previous
	}
	return line
}

// Step returns the line that lies n below another, or as near as there is, and
// whether it got all the way.
func (v *View) Step(line *layout.Line, n int) (*layout.Line, bool) {
	next := v.Below
	if n < 0 {
		next, n = v.above, -n
	}
	for ; n > 0; n-- {
		l := next(line)
		if l == nil {
			return line, false
		}
		line = l
	}
	return line, true
}

// Scroll moves the text under the screen, and leaves the cursor where it is.
func (v *View) Scroll(rows int) {
	top, _ := v.Step(v.Line(v.Top), rows)
	v.Top, v.ShowCursor, v.Following = top.Start, false, 0
}

// ScrollSideways is Scroll for the columns of lines that do not wrap.
func (v *View) ScrollSideways(columns int) {
	if v.Options.NoWrap {
		v.Left, v.ShowCursor = max(0, v.Left+columns), false
	}
}
