package layout

import (
	"bytes"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"quire/piece"
)

// A setting is what a line takes from its segment. The same bytes and
// properties under an equal setting give the same line.
type setting struct {
	shape        shape
	first, whole bool
	// These are set only if the breaker saw the end of the segment.
	atEnd, last bool
	rest, eol   int
}

func (s *segment) setting(start, seen int) setting {
	set := setting{shape: s.shape, first: s.first && start == s.start, whole: s.first && s.last}
	if start+seen >= s.body {
		set.atEnd, set.last, set.rest, set.eol = true, s.last, s.body-start, s.end-s.body
	}
	return set
}

// A breaker lays out one line at a time.
type breaker struct {
	Options
	scratch []Cell
}

// lay returns the line that starts at start in s.
func (k *breaker) lay(r *reader, s *segment, start int) *Line {
	width := s.shape.Width
	if k.NoWrap && s.first && s.last {
		width = math.MaxInt / 2
	}
	b := r.bytes(start, s.body)
	cells, overflow := k.fill(b, s.shape.Indent, width, func(off int) piece.Props { return r.text.PropsAt(start + off) })
	seen, _ := extent(cells, 0)
	hyphenated := false
	if overflow {
		n := breakBefore(b, cells)
		if k.Hyphen != nil && s.shape.Align == Justify {
			n, hyphenated = k.hyphenate(cells, n, start, width)
		}
		cells = cells[:n]
	}
	n, col := extent(cells, s.shape.Indent)
	l := &Line{Start: start, End: start + n, Hyphenated: hyphenated, Cells: slices.Clone(cells), endCol: col, seen: seen + utf8.UTFMax}
	l.under = s.setting(start, l.seen)
	l.First = l.under.first
	// After a hanging blank the cursor has no column, so the line end goes on a line of its own.
	l.Last = s.last && n == len(b) && col <= width
	if l.Last {
		l.End = s.end
	}
	setText(l.Cells, string(b[:n]), r.failed)
	setProps(l.Cells, r.text, start, start+n)
	if hyphenated {
		l.align(s.shape.Align, s.shape.Width-1)
	} else {
		l.align(s.shape.Align, s.shape.Width)
	}
	return l
}

// hyphenate returns how many cells stay on a line, given how many would without a hyphen.
func (k *breaker) hyphenate(cells []Cell, whole, start, width int) (n int, hyphenated bool) {
	last := len(cells) - 1
	for last > whole && cells[last].Col >= width {
		last--
	}
	at := k.Hyphen(start+cells[whole].Off, start+cells[last].Off) - start
	if i := slices.IndexFunc(cells, func(c Cell) bool { return c.Off == at }); i > whole && i <= last {
		return i, true
	}
	return whole, false
}

// extent returns the bytes in cells and the column after them.
func extent(cells []Cell, indent int) (n, col int) {
	if len(cells) == 0 {
		return 0, indent
	}
	c := &cells[len(cells)-1]
	return c.Off + c.Len, c.right()
}

// fill measures cells from b until it ends or, with overflow, the last one does not fit.
func (k *breaker) fill(b []byte, indent, width int, propsAt func(off int) piece.Props) (cells []Cell, overflow bool) {
	cells = k.scratch[:0]
	for off, col := 0, indent; off < len(b) && !overflow; {
		cells = append(cells, Cell{})
		c := &cells[len(cells)-1]
		c.Off, c.Col, c.Len, c.Width = off, col, 1, 1
		switch ch := b[off]; {
		case ch == '\t':
			c.Kind, c.Width = Tab, max(1, min(k.TabWidth-(col-indent)%k.TabWidth, width-col))
		case ch < ' ' || ch > '~' || off+1 < len(b) && b[off+1] >= utf8.RuneSelf:
			c.measure(b[off:])
			if k.Object != nil && bytes.HasPrefix(b[off:], []byte(object)) {
				if words := k.Object(propsAt(off)); words != "" {
					c.label(words, width-indent)
				}
			}
			if off == 0 && c.right() > width {
				c.clip(width - col)
			}
		case ch == ' ':
			c.Kind = Space
		}
		overflow = c.right() > width && (col > width || !c.blank())
		off, col = off+c.Len, c.right()
	}
	k.scratch = cells
	return cells, overflow
}

// breakBefore returns the index of the cell that starts the next line, given that the last does not fit.
func breakBefore(b []byte, cells []Cell) int {
	last := len(cells) - 1
	// A break straight after the indentation would only leave a blank row.
	ink := slices.IndexFunc(cells, func(c Cell) bool { return !c.blank() })
	for i := last; i > ink && i > 0; i-- {
		if mayBreak(b, &cells[i-1], &cells[i]) {
			return i
		}
	}
	return last
}

// mayBreak reports whether a line may end between two cells. ASCII breaks only
// after blanks and hyphens, which keeps code whole; other text follows Unicode
// Standard Annex 14, applied to the pair.
func mayBreak(b []byte, prev, next *Cell) bool {
	switch {
	case prev.blank():
		return true
	case next.Kind == Label: // a footnote's mark stays with its word
		return prev.Kind == Label
	case prev.Kind == Mark || next.Kind == Mark:
		return true
	case prev.Len == 1 && next.Len == 1:
		return b[prev.Off] == '-' && prev.Off > 0 && isLetter(b[prev.Off-1]) && isLetter(b[next.Off])
	}
	first, _, _, _ := uniseg.FirstLineSegment(b[prev.Off:next.Off+next.Len], -1)
	return len(first) == prev.Len
}

func isLetter(ch byte) bool { return ch|0x20 >= 'a' && ch|0x20 <= 'z' }

// setText points the cells into one copy of the line's bytes.
func setText(cells []Cell, text string, readFailed bool) {
	for i := range cells {
		switch c := &cells[i]; {
		case c.Kind == Tab:
			c.Text = " "
		case c.Kind != Mark && c.Kind != Label:
			c.Text = text[c.Off : c.Off+c.Len]
		case c.Kind == Mark && readFailed && text[c.Off] == unreadable:
			c.Text = "<??>"[:c.Width]
		}
	}
}

func setProps(cells []Cell, t piece.Text, from, to int) {
	i := 0
	for run := range t.Runs(from, to) {
		for ; i < len(cells) && from+cells[i].Off < run.To; i++ {
			cells[i].Props = run.Props
		}
	}
}
