package render

import (
	"iter"

	"quire/internal/text/ranges"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// A Mark is a style to lay over some bytes.
type Mark = ranges.Range[screen.Style]

// A Layer is marks of one kind. They ascend, and do not overlap.
type Layer struct {
	Level Level
	Shape Shape
	Space Space
	Marks iter.Seq[Mark]
}

// A Level says in what order layers are painted. A later one lies over an earlier.
// The user's own selections lie over them all.
type Level int

// The levels.
const (
	Colours Level = iota
	Authors
	Changes
	Problems
	Threads
	Matches // from here on, they also lie over the signs of a cut line
	Peers
)

// A Space says which of a buffer's texts the ranges of a layer are in.
type Space int

// The spaces.
const (
	InText Space = iota
	InDocument
	InShown
)

// shown returns the layer with its ranges in the shown text.
func (l Layer) shown(v *view.View) Layer {
	preview, marks := v.Preview(), l.Marks
	if !preview.Differs() || l.Space == InShown || l.Space == InText && v.Suggesting {
		return l
	}
	l.Marks = func(yield func(Mark) bool) {
		for m := range marks {
			m.From, m.To = preview.Range(m.From, m.To)
			if !yield(m) {
				return
			}
		}
	}
	return l
}

// A Shape says which cells a mark covers.
type Shape int

// The shapes.
const (
	// Letters is the characters in the range.
	Letters Shape = iota
	// Columns is all that a selection would cover, line ends too. An empty range
	// covers the cell of a cursor.
	Columns
	// LineNumbers is the number of each line that the range reaches into. The mark's
	// style takes the place of the usual one.
	LineNumbers
	// Bars is the cell between the numbers and the text, in each row that the range reaches into.
	Bars
)

// paint is the one painter: it lays a layer over some rows, which ascend.
func paint(rows []row, layer Layer) {
	for m := range layer.Marks {
		over := func(base screen.Style) screen.Style {
			if layer.Level == Threads { // in a comment of the code, they would be hard to read
				base.Attr &^= screen.Dim
			}
			return m.Value.Over(base)
		}
		for len(rows) > 0 && rows[0].end <= m.From {
			rows = rows[1:]
		}
		for i := 0; i < len(rows) && rows[i].Start < max(m.To, m.From+1); i++ {
			switch r := &rows[i]; {
			case layer.Shape == Letters:
				r.paintLetters(m.From, m.To, over)
			case layer.Shape == LineNumbers:
				r.numberLook, r.numberMarked = m.Value, true
			case layer.Shape == Bars:
				r.barLook, r.barred = m.Value, true
			case m.From < m.To:
				r.paintColumns(m.From, m.To, over)
			default:
				r.restyle(r.Col(m.From), over)
			}
		}
	}
}
