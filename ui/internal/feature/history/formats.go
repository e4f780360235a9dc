package history

import (
	"fmt"
	"sort"
	"strings"

	"quire/internal/richtext/formatdiff"
	versions "quire/internal/text/history"
	"quire/layout"
	"quire/ui/internal/editing"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
)

// A formatList is the changes of format between the versions on screen, in words below the text.
type formatList struct {
	changes []formatdiff.Change // with their places in the text on screen
	visited int                 // which of them f went to, counted from 1; the list starts there
}

// formatListOf moves changes past the deleted text that the screen puts back.
func formatListOf(changes []formatdiff.Change, differences []versions.Difference) formatList {
	shifts := make([]int, len(differences)+1)
	for i, d := range differences {
		shifts[i+1] = shifts[i] + d.Deleted.Len()
	}
	onScreen := func(pos int) int {
		return pos + shifts[sort.Search(len(differences), func(i int) bool { return differences[i].From > pos })]
	}
	for i := range changes {
		c := &changes[i]
		c.From, c.To = onScreen(c.From), max(onScreen(c.From), onScreen(c.To-1)+1)
	}
	return formatList{changes: changes}
}

// next goes on to another change, and returns its words.
func (l *formatList) next() editing.Selection {
	l.visited = l.visited%len(l.changes) + 1
	c := l.changes[l.visited-1]
	return editing.Selection{Anchor: c.From, Head: c.To}
}

// rows returns up to so many rows of words. A change wraps, since two long links may differ only at the end.
func (l *formatList) rows(width, most int) (rows []string) {
	for i := 0; i < len(l.changes) && len(rows) < most; i++ {
		said := l.changes[(max(l.visited-1, 0)+i)%len(l.changes)].String()
		var row strings.Builder
		used := 0
		for _, c := range layout.Cells(said[:min(len(said), 4*width*most)]) {
			if used+c.Width > width-2 {
				rows, used = append(rows, row.String()), 2
				row.Reset()
				row.WriteString("  ")
			}
			row.WriteString(c.Text)
			used += c.Width
		}
		rows = append(rows, row.String())
	}
	return rows[:min(len(rows), most)]
}

// height returns how many of some rows the list takes, with its heading.
func (l *formatList) height(width, most int) int {
	if len(l.changes) == 0 || most < 2 {
		return 0
	}
	return 1 + len(l.rows(width, most-1))
}

func (l *formatList) draw(f *render.Frame, r screen.Rect) {
	heading := phrase.Count(len(l.changes), "change") + " of format; f goes to each"
	if l.visited > 0 {
		heading = fmt.Sprintf("Change of format %d of %d; f goes to the next", l.visited, len(l.changes))
	}
	for x := range r.W {
		f.Put(r.X+x, r.Y, "─", 1, f.Theme.Gutter)
	}
	f.Print(r.X+1, r.Y, r.X+r.W, " "+heading+" ", f.Theme.Hint)
	for i, row := range l.rows(r.W, r.H-1) {
		f.Print(r.X+1, r.Y+1+i, r.X+r.W, row, screen.Style{})
	}
}
