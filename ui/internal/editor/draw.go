package editor

import (
	"sort"
	"strconv"

	"quire/internal/document"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/screen"
)

// The screen is the text, the status line, and a bottom row of hints, a message
// or a prompt. A note too long for that row grows upwards over the others.

func (e *Editor) textArea() screen.Rect {
	return screen.Rect{W: e.size.Width, H: max(1, e.size.Height-2)}
}

func (e *Editor) bottomRow() screen.Rect {
	return screen.Rect{Y: e.size.Height - 1, W: e.size.Width, H: 1}
}

// arrange gives each view its part of the screen.
func (e *Editor) arrange() {
	for _, v := range e.views {
		v.place(e.textArea())
	}
}

// Draw shows the editor on a grid.
func (e *Editor) Draw(g *screen.Grid) {
	g.Reset(e.size.Width, e.size.Height)
	if e.view == nil {
		return
	}
	e.view.draw(g, &e.theme)
	if e.size.Height > 2 {
		e.drawStatus(g, e.view, screen.Rect{Y: e.size.Height - 2, W: e.size.Width, H: 1})
	}
	if _, covered := e.overlay.(*question); e.size.Height > 1 && !covered {
		e.drawBottom(g)
	}
	if e.overlay != nil {
		e.overlay.draw(e, g)
	}
}

// gutterWidth leaves room for the last line's number. A huge file's comes from
// its size, so that nothing moves when its lines have been counted.
func gutterWidth(doc *document.Document, width int) int {
	lines, _ := doc.Text().Lines()
	if doc.Huge() {
		lines = doc.Text().Len()
	}
	if end, _ := doc.LineEnd(); end == "\r" || width < 20 {
		return 0
	}
	return max(3, len(strconv.Itoa(lines+1))) + 1
}

func (v *view) draw(g *screen.Grid, t *theme) {
	text := v.doc.Text()
	line := v.cache.Line(text, v.top)
	number, counted := text.LineAt(line.Start)
	var first piece.Props // of the paragraph
	if v.options.rich {
		counted, first = false, text.PropsAt(v.state().LineStart(line.Start))
	}
	for y := v.area.Y; y < v.area.Y+v.area.H && line != nil; {
		if line.First && counted && v.gutter > 0 {
			label := strconv.Itoa(number + 1)
			g.Print(v.area.X+v.gutter-1-len(label), y, v.area.X+v.gutter, label, t.gutter)
		}
		if line.Last {
			number++
		}
		next := v.cache.Next(text, line)
		r := row{g, line, v.area.X + v.gutter, y, line.End}
		if next == nil {
			r.end++ // the cursor after the last byte is in the last row
		}
		if line.First && v.options.rich {
			first = text.PropsAt(line.Start)
		}
		if v.options.rich {
			v.drawProse(r, t, first)
		} else {
			r.draw(t)
		}
		v.drawMarks(r, t)
		v.drawSelections(r, t)
		y, line = y+v.height(text, line), next
	}
}

// A row is a line of the layout, at its place on the grid.
type row struct {
	grid *screen.Grid
	*layout.Line
	x, y int
	end  int // of the positions that it holds
}

func (r row) holds(pos int) bool { return r.Start <= pos && pos < r.end }

func (r row) draw(t *theme) {
	for i := range r.Cells {
		c, style := &r.Cells[i], screen.Style{}
		if c.Kind == layout.Mark {
			style = t.mark
		}
		r.grid.Put(r.x+c.Col, r.y, c.Text, c.Width, style)
	}
}

// paint lays a style over the cells of [from, to). A line's end has one too.
func (r row) paint(from, to int, style screen.Style) {
	if from >= r.end || to <= r.Start {
		return
	}
	first, last := r.Col(from), r.Col(to)
	if to >= r.end && len(r.Cells) > 0 && !r.Last {
		last = r.Cells[len(r.Cells)-1].Col + r.Cells[len(r.Cells)-1].Width
	} else if to >= r.end {
		last++
	}
	for col := first; col < max(last, first+1); col++ {
		r.grid.Restyle(r.x+col, r.y, style.Over)
	}
}

func (v *view) drawSelections(r row, t *theme) {
	for _, peer := range v.doc.Peers() {
		for _, s := range peer.Selections {
			style := t.of(peer.Author)
			if !s.Empty() {
				r.paint(s.From(), s.To(), style)
			} else if r.holds(s.Head) {
				r.grid.Restyle(r.x+r.Col(s.Head), r.y, style.Over)
			}
		}
	}
	first := sort.Search(len(v.selections), func(i int) bool { return v.selections[i].To() >= r.Start })
	for i := first; i < len(v.selections) && v.selections[i].From() < r.end; i++ {
		r.drawSelection(v.selections[i], i == v.primary, t)
	}
}

func (r row) drawSelection(s editing.Selection, primary bool, t *theme) {
	if !s.Empty() {
		r.paint(s.From(), s.To(), t.selection)
	}
	switch x := r.x + r.Col(s.Head); {
	case !r.holds(s.Head):
	case primary:
		r.grid.SetCursor(x, r.y)
	case s.Empty():
		r.grid.Restyle(x, r.y, t.cursor.Over)
	}
}

// column returns which character of its line pos is at, from 1. Far into a long
// line it counts bytes, which needs no reading.
func column(text piece.Text, line, pos int) int {
	start, _ := text.LineStart(line)
	if pos-start > 1024 {
		return pos - start + 1
	}
	before, _ := text.Bytes(start, pos)
	return len(layout.Cells(string(before))) + 1
}
