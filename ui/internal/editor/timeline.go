package editor

import (
	"fmt"
	"time"

	"quire/internal/text/history"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/screen"
	"quire/ui/internal/theme"
)

const timelineWidth = 34

// areas divides the screen between the text and the list of its versions.
func (p *past) areas(e *Editor) (text, list screen.Rect) {
	text = e.textArea()
	if text.W >= 2*timelineWidth {
		text.W -= timelineWidth
		list = screen.Rect{X: text.W, Y: text.Y, W: timelineWidth, H: text.H}
	}
	return text, list
}

func (p *past) draw(e *Editor, g *screen.Grid) {
	if p.text == nil {
		e.drawNote(g, "Reading the history…", e.theme.Message)
		return
	}
	g.Reset(e.size.Width, e.size.Height)
	if p.text.draw(g, e); !p.inText {
		g.HideCursor()
	}
	_, list := p.areas(e)
	p.drawList(e, g, list)
	status, stamp := e.statusRow(), p.timeline.Stamp(p.to)
	g.Fill(status, e.theme.Status)
	x := g.Print(1, status.Y, status.W, "History of "+p.of.doc.Name(), screen.Style{Attr: screen.Bold}.Over(e.theme.Status))
	g.Print(x+2, status.Y, status.W, fmt.Sprintf("version %d of %d  %s", p.to, p.timeline.Len(), e.credit(stamp)), e.theme.Status)
	hints := []hint{{"↑↓", "Sitting"}, {"←→", "Change"}, {"Tab", "Text"}, {"c", "Copy"}, {"n", "Name"}, {"r", "Restore"}, {"Esc", "Back"}}
	if p.inText {
		hints = append([]hint{{"Shift+arrows", "Select"}, {"Tab", "Timeline"}}, hints[3:]...)
	}
	if p.finder != nil {
		p.finder.draw(e, g)
	} else if e.message.Text == "" {
		e.drawHints(g, hints)
	} else if g.Fill(e.bottomRow(), screen.Style{}); e.size.Height > 0 {
		g.Print(1, e.size.Height-1, e.size.Width, e.message.Text, e.theme.Message)
	}
}

// drawList shows the groups of changes, newest first, two rows to each.
func (p *past) drawList(e *Editor, g *screen.Grid, r screen.Rect) {
	if r.W == 0 {
		return
	}
	for y := r.Y; y < r.Y+r.H; y++ {
		g.Put(r.X, y, "│", 1, e.theme.Gutter)
	}
	chosen, fit, end := p.group(), max(1, r.H/2), r.X+r.W
	first := min(len(p.groups)-1, max(chosen+fit/2, fit-1))
	for i, y := first, r.Y; i >= 0 && y+1 < r.Y+r.H; i, y = i-1, y+2 {
		group, look := p.groups[i], screen.Style{}
		stamp := p.timeline.Stamp(group.Last)
		if i == chosen {
			look = e.theme.Widgets.Selected
			g.Fill(screen.Rect{X: r.X + 1, Y: y, W: r.W - 1, H: 2}, look)
		}
		when := e.when(stamp.Time)
		g.Put(r.X+2, y, " ", 1, e.theme.Of(stamp.Author))
		g.Print(r.X+4, y, end-layout.Width(when)-2, stamp.Author.Name, look)
		g.Print(end-layout.Width(when)-1, y, end, when, e.theme.Hint.Over(look))
		summary := "the start"
		if group.Last > 0 {
			inserted, removed := p.timeline.Size(group.First-1, group.Last)
			summary = fmt.Sprintf("+%d −%d", inserted, removed)
		}
		x := g.Print(r.X+4, y+1, end, summary, e.theme.Hint.Over(look))
		for _, name := range p.timeline.Names() {
			if name.Version == group.Last {
				x = g.Print(x+2, y+1, end, name.Text, screen.Style{Attr: screen.Bold}.Over(look))
			}
		}
	}
}

// when says a time as briefly as is clear today.
func (e *Editor) when(seconds int64) string {
	zone := time.FixedZone("", e.start.Zone)
	then, now := time.Unix(seconds, 0).In(zone), e.now.In(zone)
	switch {
	case then.Year() != now.Year():
		return then.Format("2 Jan 2006")
	case then.YearDay() == now.YearDay():
		return then.Format("15:04")
	case now.Sub(then).Abs() < 6*24*time.Hour:
		return then.Format("Mon 15:04")
	}
	return then.Format("2 Jan 15:04")
}

func (e *Editor) credit(stamp history.Stamp) string {
	return shorten(stamp.Author.Name, 16) + ", " + e.when(stamp.Time)
}

// drawMarks colours a row by its authors, or in the history view by its changes.
func (v *view) drawMarks(r row, t *theme.Theme) {
	if v.blame != nil {
		for span := range v.blame.In(r.Start, r.End) {
			r.paintCells(span.From, span.To, t.InkOf(span.Value.Author))
		}
	}
	if v.id != 0 {
		return
	}
	for run := range v.doc.Text().Runs(r.Start, r.End) {
		if run.Props == (piece.Props{}) {
			continue
		}
		switch run.Props.Get(changeKey) {
		case added:
			r.paint(run.From, run.To, t.Added.Over)
		case deleted:
			r.paint(run.From, run.To, t.Deleted.Over)
		}
	}
}
