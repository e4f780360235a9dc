package history

import (
	"fmt"

	"quire/internal/richtext/formatdiff"
	versions "quire/internal/text/history"
	"quire/layout"
	"quire/ui/internal/pane"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
)

const listWidth = 34

// areas divides the screen between the text, the list of its versions, and the changes
// of format below them both.
func (b *browser) areas(s pane.Screen) (text, list, formats screen.Rect) {
	text = s.TextArea()
	formats = text
	formats.H = b.formats.height(text.W, text.H/3)
	text.H -= formats.H
	formats.Y += text.H
	if text.W >= 2*listWidth {
		text.W -= listWidth
		list = screen.Rect{X: text.W, Y: text.Y, W: listWidth, H: text.H}
	}
	return text, list, formats
}

// Draw implements [editor.Overlay].
func (b *browser) Draw(f *render.Frame) {
	if b.text == nil {
		f.Note("Reading the history…", f.Theme.Message)
		return
	}
	f.Reset(f.Width, f.Height)
	f.View(b.text)
	if !b.inText {
		f.HideCursor()
	}
	_, list, formats := b.areas(f.Screen)
	if list.W > 0 {
		b.drawList(f, list)
	}
	if formats.H > 0 {
		b.formats.draw(f, formats)
	}
	status := f.StatusRow()
	f.Fill(status, f.Theme.Status)
	x := f.Print(1, status.Y, status.W, "History of "+b.of.Doc.Name(), screen.Style{Attr: screen.Bold}.Over(f.Theme.Status))
	f.Print(x+2, status.Y, status.W, b.describeSpan(), f.Theme.Status)
	switch {
	case b.finder != nil:
		f.Fill(f.BottomRow(), screen.Style{})
		f.Prompt(b.finder.field.Prompt, f.Outcome(b.finder.status, f.Width))
	case f.Message.Text == "":
		f.Hints(b.hints()...)
	default:
		f.Fill(f.BottomRow(), screen.Style{})
		f.Print(1, f.Height-1, f.Width, f.Message.Text, f.Theme.Message)
	}
}

func (b *browser) hints() []render.Hint {
	hints := []render.Hint{
		{Key: "↑↓", Word: "Session"}, {Key: "←→", Word: "Change"}, {Key: "s", Word: "Since"}, {Key: "/", Word: "Search"},
		{Key: "r", Word: "Restore"}, {Key: "n", Word: "Name"}, {Key: "Tab", Word: "Text"}, {Key: "c", Word: "Copy"}, {Key: "Shift+↑↓", Word: "Span"},
	}
	if b.inText {
		hints = []render.Hint{{Key: "Shift+arrows", Word: "Select"}, {Key: "Tab", Word: "Timeline"}, {Key: "c", Word: "Copy"}, {Key: "n", Word: "Name"}, {Key: "r", Word: "Restore"}}
	}
	return append(hints, render.Hint{Key: "Esc", Word: "Back"})
}

// drawList shows the groups of changes, newest first, two rows to each.
func (b *browser) drawList(f *render.Frame, r screen.Rect) {
	for y := r.Y; y < r.Y+r.H; y++ {
		f.Put(r.X, y, "│", 1, f.Theme.Gutter)
	}
	oldest, newest := b.spanned()
	chosen, fit, end := newest, max(1, r.H/2), r.X+r.W
	if b.widens == older {
		chosen = oldest
	}
	first := min(len(b.groups)-1, max(chosen+fit/2, fit-1))
	for i, y := first, r.Y; i >= 0 && y+1 < r.Y+r.H; i, y = i-1, y+2 {
		group, look := b.groups[i], screen.Style{}
		stamp := b.timeline.Stamp(group.Last)
		if oldest <= i && i <= newest {
			look = f.Theme.Widgets.Selected
			f.Fill(screen.Rect{X: r.X + 1, Y: y, W: r.W - 1, H: 2}, look)
		}
		at := when(b.Env(), stamp.Time)
		f.Put(r.X+2, y, " ", 1, f.Theme.Of(stamp.Author))
		f.Print(r.X+4, y, end-layout.Width(at)-2, stamp.Author.Name, look)
		f.Print(end-layout.Width(at)-1, y, end, at, f.Theme.Hint.Over(look))
		x := f.Print(r.X+4, y+1, end, b.summary(group), f.Theme.Hint.Over(look))
		for _, name := range b.timeline.Names() {
			if name.Version == group.Last {
				x = f.Print(x+2, y+1, end, name.Text, screen.Style{Attr: screen.Bold}.Over(look))
			}
		}
	}
}

func (b *browser) summary(g versions.Group) string {
	if g.Last == 0 {
		return "the start"
	}
	formats, known := b.formatCounts[g]
	if !known {
		formats = len(formatdiff.Between(b.timeline.Walk(), g.First-1, g.Last))
		b.formatCounts[g] = formats
	}
	inserted, removed := b.timeline.Size(g.First-1, g.Last)
	sizes := fmt.Sprintf("+%d −%d", inserted, removed)
	if formats == 0 {
		return sizes
	}
	return sizes + "  " + phrase.Count(formats, "format")
}
