package moves

import (
	"fmt"

	"quire/layout"
	"quire/piece"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

func position(v *view.View) []render.Field {
	if v.Doc.Rich() {
		return nil // a writer is shown a count of words instead
	}
	text, head := v.Doc.Text(), v.ToDoc(v.Head())
	field := render.Field{Slot: render.Position, Rank: 1}
	if line, counted := text.LineAt(head); counted {
		field.Text = fmt.Sprintf("Ln %d, Col %d", line+1, column(text, line, head))
	} else {
		field.Text = fmt.Sprintf("%d%%", head*100/max(1, text.Len()))
	}
	return []render.Field{field}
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
