package view

import (
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/layout"
	"quire/piece"
)

// The widths of a table's columns, without their rules and padding.
const (
	usualColumn = 8 // of one with little in it
	leastColumn = 2
)

// A Grid is a table of the shown text, with its columns set. It follows edits that stay inside one
// paragraph, so that a key costs little more in a long table than in a short one.
type Grid struct {
	*table.Table
	Rules []int // the columns of the screen that have them. It is nil if they do not fit, and the cells are then shown as paragraphs.

	padding int
	wanted  []int // by paragraph: the columns that it would take on one line, or 0 until that is measured
	next    int   // the newline of the paragraph after the table, which an edit may bring into it
	set     bool  // the rules are those of the present text
}

// gridAt returns the table that holds a shown position, or nil.
func (v Prose) gridAt(pos int) *Grid {
	p := &v.prose
	if !v.Options.Rich || !p.index.MayHavePlaces(v.Shown()) {
		return nil
	}
	i := slices.IndexFunc(p.grids, func(g *Grid) bool { return g.From() <= pos && pos <= g.To() })
	if i < 0 {
		t := v.tableAt(pos)
		if t == nil {
			return nil
		}
		const most = 32
		g := &Grid{Table: t, wanted: make([]int, len(t.Paragraphs)), next: schema.ParagraphAt(v.Shown(), t.To()+1).To}
		p.grids = append(p.grids[max(0, len(p.grids)-most):], g)
		i = len(p.grids) - 1
	}
	if g := p.grids[i]; !g.set {
		v.setColumns(g)
	}
	if p.grids[i].Rules == nil {
		return nil
	}
	return p.grids[i]
}

func (v Prose) tableAt(pos int) *table.Table {
	if v.placed(pos).Get(schema.InCell) == "" {
		return nil
	}
	return table.At(v.Shown(), pos)
}

// follow reports whether the grid is still the table's after an edit.
func (g *Grid) follow(e *piece.Edit) bool {
	growth, first := 0, 0
	if !e.IsFormat() {
		growth = e.Len() - (e.To - e.From)
	}
	switch {
	case e.From > g.next:
		return true
	case e.To < g.From():
	case schema.IsParagraph(e.Key) || strings.Contains(e.Text, "\n") || e.Shared.Len() > 0:
		return false
	case e.From > g.To():
		first = len(g.Paragraphs)
		if e.To > g.next {
			return false
		}
	default:
		first = g.Index(e.From)
		p := &g.Paragraphs[first]
		if e.From < p.From || e.To > p.To {
			return false
		}
		p.To, g.wanted[first], g.set = p.To+growth, 0, false
		first++
	}
	for i := first; i < len(g.Paragraphs); i++ {
		g.Paragraphs[i].From += growth
		g.Paragraphs[i].To += growth
	}
	g.next += growth
	return true
}

// setColumns gives each column the width of its longest line. Where those do not all fit, the widest give way.
func (v Prose) setColumns(g *Grid) {
	n := len(g.Columns)
	widths := slices.Repeat([]int{usualColumn}, n)
	for i, wanted := range g.wanted {
		p := &g.Paragraphs[i]
		if wanted == 0 {
			p.Paragraph = schema.ParagraphAt(v.Shown(), p.From)
			wanted = v.measure(p.Paragraph)
			g.wanted[i] = wanted
		}
		widths[p.Column] = max(widths[p.Column], wanted)
	}
	g.set, g.Rules, g.padding = true, nil, 1
	if n*(usualColumn/2+3)+1 > v.Options.Width {
		g.padding = 0
	}
	room := v.Options.Width - 1 - n*(1+2*g.padding)
	if room < n*leastColumn {
		return
	}
	sorted, most := slices.Sorted(slices.Values(widths)), room
	for i, width := range sorted {
		if width*(n-i) > room {
			most = room / (n - i)
			break
		}
		room -= width
	}
	g.Rules = make([]int, n+1)
	for i, width := range widths {
		g.Rules[i+1] = g.Rules[i] + min(width, most) + 1 + 2*g.padding
	}
}

func (v Prose) measure(p schema.Paragraph) int {
	const enough = 4 * ProseWidth // bytes
	to := min(p.To, p.From+enough)
	words := v.Shown().Slice(p.From, to).String()
	width := shapeOf(v.prose.inForce(p.Props)).Indent + layout.Width(strings.ReplaceAll(words, "\t", "        "))
	if strings.Contains(words, schema.Object) {
		for run := range v.Shown().Runs(p.From, to) {
			width += max(0, layout.Width(v.label(run.Props))-1)
		}
	}
	return max(1, width)
}

// Span returns the columns of the screen that a column's text has.
func (g *Grid) Span(column int) (from, to int) {
	return g.Rules[column] + 1 + g.padding, g.Rules[column+1] - g.padding
}
