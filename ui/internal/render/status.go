package render

import (
	"cmp"
	"slices"

	"quire/layout"
	"quire/ui/internal/screen"
)

// A Field is a part of the status line.
type Field struct {
	Text  string
	Style screen.Style // the zero Style is the line's own
	Slot  Slot
	Rank  int // from 0 to 5; on a narrow screen, those of the highest rank go first
}

// A Slot says where in the status line a field stands.
type Slot int

// The slots, from left to right. Those from People on are at the right end.
const (
	SaveState Slot = iota
	Following
	Mode
	Cursors
	Access
	People
	Connection
	Credit
	Form
	Position
)

// StatusLine draws the status line in a row.
func (f *Frame) StatusLine(r screen.Rect) {
	plain := f.Theme.Status
	f.Fill(r, plain)
	name, fields := f.Status()
	slices.SortStableFunc(fields, func(a, b Field) int { return cmp.Compare(a.Slot, b.Slot) })
	room := min(layout.Width(name), max(12, r.W/3)) + 2
	for rank := 5; rank > 0 && room+widthOf(fields) > r.W; rank-- {
		fields = slices.DeleteFunc(fields, func(field Field) bool { return field.Rank == rank })
	}
	end := r.X + r.W
	x := f.Print(r.X+1, r.Y, max(r.X+room, end-widthOf(fields))-1, name, screen.Style{Attr: screen.Bold}.Over(plain))
	for i, field := range fields {
		if field.Slot >= People && (i == 0 || fields[i-1].Slot < People) {
			x = max(x, end-widthOf(fields[i:])-1)
		}
		x = f.Print(x+2, r.Y, end, field.Text, cmp.Or(field.Style, plain))
	}
}

func widthOf(fields []Field) (n int) {
	for _, f := range fields {
		n += layout.Width(f.Text) + 2
	}
	return n
}
