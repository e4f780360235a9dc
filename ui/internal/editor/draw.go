package editor

import (
	"sort"
	"strconv"

	"quire/internal/document"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/screen"
	"quire/ui/internal/theme"
)

// The screen is the tabs if there are several, the text, the status line, and a
// bottom row of hints, a message or a prompt.

func (e *Editor) textArea() screen.Rect {
	return screen.Rect{W: e.size.Width, H: max(1, e.size.Height-2)}
}

func (e *Editor) statusRow() screen.Rect {
	return screen.Rect{Y: e.size.Height - 2, W: e.size.Width, H: 1}
}

func (e *Editor) bottomRow() screen.Rect {
	return screen.Rect{Y: e.size.Height - 1, W: e.size.Width, H: 1}
}

// Draw shows the editor on a grid.
func (e *Editor) Draw(g *screen.Grid) {
	g.Reset(e.size.Width, e.size.Height)
	if e.view == nil {
		return
	}
	if e.drawPanes(g); e.hasTabBar() {
		e.drawTabBar(g)
	}
	if e.size.Height > 2 {
		e.drawStatus(g, e.view, e.statusRow())
	}
	if _, covered := e.overlay.(*question); e.size.Height > 1 && !covered {
		e.drawBottom(g)
	}
	if e.overlay != nil {
		e.overlay.draw(e, g)
	}
	e.theme.Recolour(g)
}

// gutterWidth leaves room for the last line's number. A huge file's comes from
// its size, so that nothing moves when its lines have been counted.
func gutterWidth(doc *document.Document, width int) int {
	lines, _ := doc.Text().Lines()
	if doc.Huge() {
		lines = doc.Text().Len()
	}
	if end, _ := doc.Encoding().LineEnd(); end == "\r" || width < 20 {
		return 0
	}
	return max(3, len(strconv.Itoa(lines+1))) + 1
}

// rows returns the lines on screen, each at its place.
func (v *view) rows(g *screen.Grid) []row {
	text, rows := v.doc.Text(), make([]row, 0, v.area.H)
	for line, y := v.cache.Line(text, v.top), v.area.Y; y < v.area.Y+v.area.H && line != nil; {
		next := v.cache.Next(text, line)
		r := row{grid: g, Line: line, x: v.textX(), y: y, end: line.End, left: v.area.X + v.gutter, right: v.area.X + v.area.W}
		if v.options.noWrap && v.options.scrollBar {
			r.right-- // no text shows beyond the mark of a cut
		}
		if next == nil {
			r.end++ // the cursor after the last byte is in the last row
		}
		rows, y, line = append(rows, r), y+v.height(text, line), next
	}
	return rows
}

func (v *view) draw(g *screen.Grid, e *Editor) {
	rows, t := v.rows(g), &e.theme
	if len(rows) == 0 {
		return
	}
	var first piece.Props // of the paragraph
	for i, r := range rows {
		if !v.options.rich {
			r.draw(t, e.settings.Whitespace)
			if e.settings.Highlight {
				v.highlight.paint(r, t)
			}
		} else {
			if i == 0 || r.First {
				first = v.doc.Text().PropsAt(v.state().LineStart(r.Start))
			}
			v.drawProse(r, t, first)
		}
		v.drawMarks(r, t)
		if v.options.noWrap {
			r.drawCuts(r.left+v.options.width, t)
		}
	}
	if v == e.view {
		v.drawMatches(rows, e)
	}
	for _, r := range rows {
		v.drawSelections(r, t)
	}
	v.drawNumbers(rows, t)
	v.drawScrollBar(rows, t)
}

// drawNumbers numbers the lines, and marks the numbers of those that are unsaved.
func (v *view) drawNumbers(rows []row, t *theme.Theme) {
	number, counted := v.doc.Text().LineAt(rows[0].Start)
	if !counted || v.gutter == 0 || v.options.rich {
		return
	}
	changed := v.unsaved.ranges(rows[0].Start, rows[len(rows)-1].end)
	for i, r := range rows {
		last := i
		for last+1 < len(rows) && r.First && !rows[last].Last {
			last++
		}
		for len(changed) > 0 && changed[0].To() <= r.Start {
			changed = changed[1:]
		}
		look := t.Gutter
		if len(changed) > 0 && changed[0].From() < rows[last].end {
			look = t.Unsaved
		} else if r.Start <= v.head() && v.head() < rows[last].end {
			look = screen.Style{}
		}
		if label := strconv.Itoa(number + 1); r.First {
			for j := range label {
				r.grid.Put(r.left-1-len(label)+j, r.y, label[j:j+1], 1, look)
			}
		}
		if r.Last {
			number++
		}
	}
}

// drawScrollBar shows which of the bytes are on screen, since rows are not counted.
func (v *view) drawScrollBar(rows []row, t *theme.Theme) {
	from, to, length := rows[0].Start, rows[len(rows)-1].End, v.doc.Text().Len()
	if !v.options.scrollBar || to-from >= length {
		return
	}
	size := max(1, v.area.H*(to-from)/length)
	top := (v.area.H - size) * from / (length - (to - from))
	for y := top; y < top+size; y++ {
		rows[0].grid.Put(v.area.X+v.area.W-1, v.area.Y+y, " ", 1, t.Thumb)
	}
}

// drawMatches marks what the finder finds, or else the bracket at the cursor
// and its partner.
func (v *view) drawMatches(rows []row, e *Editor) {
	mark := func(from, to int, style screen.Style) {
		first := sort.Search(len(rows), func(i int) bool { return rows[i].End > from })
		for i := first; i < len(rows) && rows[i].Start < to; i++ {
			rows[i].paintCells(from, to, style)
		}
	}
	if f, open := e.overlay.(*finder); open && f.pattern != nil {
		for _, m := range f.pattern.In(v.doc.Text(), rows[0].Start, rows[len(rows)-1].End) {
			mark(m.From, m.To, e.theme.Match)
		}
	} else if own, partner, found := v.state().Brackets(v.head()); found && !v.options.rich && v.selections[v.primary].Empty() {
		mark(own, own+1, e.theme.Bracket)
		mark(partner, partner+1, e.theme.Bracket)
	}
}

func (v *view) drawSelections(r row, t *theme.Theme) {
	for _, peer := range v.doc.Share().People().Peers() {
		for part := range peer.Selections.All() {
			s := ranges.SelectionOf(part)
			style := t.Of(peer.Author)
			if !s.Empty() {
				r.paint(s.From(), s.To(), style.Over)
			} else if r.holds(s.Head) {
				r.restyle(r.Col(s.Head), style.Over)
			}
		}
	}
	first := sort.Search(len(v.selections), func(i int) bool { return v.selections[i].To() >= r.Start })
	for i := first; i < len(v.selections) && v.selections[i].From() < r.end; i++ {
		r.drawSelection(v.selections[i], i == v.primary, t)
	}
}

func (r row) drawSelection(s editing.Selection, primary bool, t *theme.Theme) {
	if !s.Empty() {
		r.paint(s.From(), s.To(), t.Selected)
	}
	switch col := r.Col(s.Head); {
	case !r.holds(s.Head):
	case primary && r.x+col >= r.left && r.x+col <= r.right:
		r.grid.SetCursor(min(r.x+col, r.right-1), r.y)
	case s.Empty():
		r.restyle(col, t.Caret)
	}
}
