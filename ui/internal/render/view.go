package render

import (
	"cmp"
	"slices"
	"sort"
	"strconv"

	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// View draws a view in its area, and puts the cursor there.
func (f *Frame) View(v *view.View) {
	rows := f.rows(v)
	if len(rows) == 0 {
		return
	}
	f.text(v, rows)
	layers := f.Marks(v, v.FromShown(rows[0].Start), v.FromShown(rows[len(rows)-1].end))
	for i := range layers {
		layers[i] = layers[i].shown(v)
	}
	slices.SortStableFunc(layers, func(a, b Layer) int { return cmp.Compare(a.Level, b.Level) })
	for ; len(layers) > 0 && layers[0].Level < Matches; layers = layers[1:] {
		paint(rows, layers[0])
	}
	for i := 0; i < len(rows) && v.Options.NoWrap; i++ {
		rows[i].drawCuts(rows[i].left+v.Options.Width, f.Theme)
	}
	for _, layer := range layers {
		paint(rows, layer)
	}
	for i := range rows {
		f.selections(v, &rows[i])
	}
	f.numbers(v, rows)
	f.scrollBar(v, rows[0].Start, rows[len(rows)-1].End)
}

// rows returns the lines on screen in the order of the text, each at its place. It draws the rules of tables.
func (f *Frame) rows(v *view.View) []row {
	area := v.Area
	rows, tables := make([]row, 0, area.H), false
	first := v.Line(v.Top)
	for line, y := first, area.Y+v.Prose().Headroom(first); y < area.Y+area.H && line != nil; {
		next := v.Below(line)
		r := row{grid: f.Grid, Line: line, x: v.TextX(), y: y, end: line.End, left: area.X + v.Gutter, right: area.X + area.W, bottom: area.Y + area.H}
		if v.Options.NoWrap && v.Options.ScrollBar {
			r.right-- // no text shows beyond the sign of a cut
		}
		if band := v.Prose().Band(line); band.Grid != nil {
			rows, tables = f.band(rows, v, r, band), true
		} else {
			if next == nil {
				r.end++ // the cursor after the last byte is in the last row
			}
			rows = append(rows, r)
		}
		y, line = y+v.Height(line), next
	}
	if tables {
		slices.SortFunc(rows, func(a, b row) int { return a.Start - b.Start })
	}
	return rows
}

func (f *Frame) text(v *view.View, rows []row) {
	var paragraph piece.Props
	for i := range rows {
		r := &rows[i]
		if !v.Options.Rich {
			r.draw(f.Theme, f.Settings.Whitespace)
			continue
		}
		if r.First {
			paragraph = v.Prose().Paragraph(r.Start)
		} else if i == 0 || rows[i-1].End != r.Start {
			paragraph = v.Prose().Paragraph(v.ShownLineStart(r.Start))
		}
		r.drawProse(f.Theme, paragraph)
		r.drawMargin(v, f.Theme, paragraph)
		r.drawBeneath(v, f.Theme)
	}
}

func (f *Frame) selections(v *view.View, r *row) {
	all := v.Selections
	first := sort.Search(len(all), func(i int) bool { return v.ToShown(all[i].To()) >= r.Start })
	for i := first; i < len(all) && v.ToShown(all[i].From()) < r.end; i++ {
		s := ranges.Selection{Anchor: v.ToShown(all[i].Anchor), Head: v.ToShown(all[i].Head)}
		if !s.Empty() {
			r.paintColumns(s.From(), s.To(), f.Theme.Selected)
		}
		switch col := r.Col(s.Head); {
		case !r.holds(s.Head):
		case i == v.Primary && r.x+col >= r.left && r.x+col <= r.right:
			f.SetCursor(min(r.x+col, r.right-1), r.y)
		case s.Empty():
			r.restyle(col, f.Theme.Caret)
		}
	}
}

// numbers numbers the lines. A line that wraps has one number, which a mark on any
// of its rows styles.
func (f *Frame) numbers(v *view.View, rows []row) {
	number, counted := v.Doc.Text().LineAt(v.Preview().Source(rows[0].Start))
	if !counted || v.Gutter == 0 || v.Options.Rich {
		return
	}
	suggestedLines := false
	for in := range v.Preview().Insets(rows[0].Start, rows[len(rows)-1].end) {
		suggestedLines = suggestedLines || in.Breaks
	}
	for len(rows) > 0 {
		n := 1
		for n < len(rows) && !rows[n-1].Last {
			n++
		}
		line, look := rows[:n], f.Theme.Gutter
		if i := slices.IndexFunc(line, func(r row) bool { return r.numberMarked }); i >= 0 {
			look = line[i].numberLook
		} else if head := v.ToShown(v.Head()); line[0].Start <= head && head < line[n-1].end {
			look = screen.Style{}
		}
		for i := range line {
			if r := &line[i]; r.barred {
				f.Put(r.left-1, r.y, "▎", 1, r.barLook)
			}
		}
		numbered := line[0].First
		if numbered && suggestedLines {
			number, numbered = startingIn(v, line[0].Start, line[n-1].end)
		}
		if r := line[0]; numbered {
			label := strconv.Itoa(number + 1)
			for j := range label {
				f.Put(r.left-1-len(label)+j, r.y, label[j:j+1], 1, look)
			}
		}
		rows, number = rows[n:], number+1
	}
}

// startingIn returns the document's line that starts in a shown range, if one does. A suggested line has no number.
func startingIn(v *view.View, from, to int) (line int, found bool) {
	text, preview := v.Doc.Text(), v.Preview()
	line, _ = text.LineAt(preview.Source(from))
	start, _ := text.LineStart(line)
	return line, from <= preview.After(start) && preview.After(start) < to
}

// scrollBar shows which of the bytes are on screen, since rows are not counted.
func (f *Frame) scrollBar(v *view.View, from, to int) {
	area, length := v.Area, v.Shown().Len()
	if !v.Options.ScrollBar || to-from >= length {
		return
	}
	size := max(1, area.H*(to-from)/length)
	top := (area.H - size) * from / (length - (to - from))
	for y := top; y < top+size; y++ {
		f.Put(area.X+area.W-1, area.Y+y, " ", 1, f.Theme.Thumb)
	}
}
