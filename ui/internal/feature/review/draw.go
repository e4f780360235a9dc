package review

import (
	"fmt"
	"slices"

	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/text/ranges"
	"quire/layout"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// A pane with room for this much text beside the narrowest margin has one. Any other has a panel.
const (
	leastText    = 76
	leastMargin  = 32
	widestMargin = 44
	wheelRows    = 3
)

func marginWidth(v *view.View, pane screen.Rect) int {
	if pane.W < leastText+leastMargin || !hasThreads(v) {
		return 0
	}
	return min(widestMargin, max(leastMargin, pane.W*3/10))
}

// room leaves out the margin, or the panel for the thread at the cursor. That gives way while the user types.
func (r *review) room(v *view.View, pane screen.Rect) screen.Rect {
	if margin := marginWidth(v, pane); margin > 0 {
		pane.W -= margin
		return pane
	}
	if v != r.View() || v.Run != view.NoRun || r.views.Of(v).Hidden || pane.H < 6 || v.Doc.Review().Changes() == 0 {
		return pane
	}
	if t := r.current(v); t != nil {
		pane.H -= min(len(r.card(v, t, pane.W-2, full).rows)+1, pane.H/2)
	}
	return pane
}

// A placed is a card at its row of the screen.
type placed struct {
	card
	thread    *threads.Thread
	y, wanted int
}

func marginOf(v *view.View) screen.Rect {
	return screen.Rect{X: v.Area.X + v.Area.W + 1, Y: v.Pane.Y, W: v.Pane.W - v.Area.W - 2, H: v.Pane.H}
}

// arrange puts each card beside its words. The current one is nearest to them, and the others make way.
func (r *review) arrange(v *view.View) (cards []placed) {
	from, to := v.OnScreen()
	area, preview, current := marginOf(v), v.Preview(), r.current(v)
	all := v.Doc.Review().In(preview.Source(from), preview.Source(to))
	if current != nil && !current.IsOpen() {
		at, _ := slices.BinarySearchFunc(all, current, func(a, b *threads.Thread) int { return a.From - b.From })
		all = slices.Insert(all, at, current)
	}
	anchor, rowOf := max(0, slices.Index(all, current)), v.Rows()
	first := max(0, anchor-area.H/2) // no more could fit
	for _, t := range all[first:min(len(all), anchor+area.H/2+1)] {
		c := r.card(v, t, area.W, brief)
		if t == current {
			c = r.fitted(r.card(v, t, area.W, full), area.H)
		}
		if row := rowOf(preview.Before(t.From)); row < area.H {
			cards = append(cards, placed{c, t, area.Y + row, area.Y + row})
		}
	}
	stack(cards, slices.IndexFunc(cards, func(p placed) bool { return p.thread == current }), area)
	return cards
}

// stack moves cards apart, with a row between two. One of them, unless that is -1, stays wholly in the area.
func stack(cards []placed, active int, area screen.Rect) {
	if len(cards) == 0 {
		return
	}
	bottom := area.Y + area.H
	for i := max(active, 0) + 1; i < len(cards); i++ {
		cards[i].y = max(cards[i].y, cards[i-1].y+len(cards[i-1].rows)+1)
	}
	for i, limit := len(cards)-1, bottom; i >= 0; i-- { // up from the bottom, as far as there is room above
		cards[i].y = min(cards[i].y, limit-len(cards[i].rows))
		limit = cards[i].y - 1
	}
	first, least := 0, area.Y
	if active >= 0 {
		first, least = active, max(area.Y, min(cards[active].y, bottom-len(cards[active].rows)))
		room := 0
		for _, c := range cards[:active] {
			room += len(c.rows) + 1
		}
		below := -1
		for _, c := range cards[active:] {
			below += len(c.rows) + 1
		}
		if room+below <= area.H { // it leaves its row only so that all can be seen
			least = max(least, area.Y+room)
		}
		least = max(least, min(area.Y+room, cards[active].wanted, bottom-len(cards[active].rows)))
	}
	for i := first; i < len(cards); i++ {
		cards[i].y = max(cards[i].y, least)
		least = cards[i].y + len(cards[i].rows) + 1
	}
	for i := first - 1; i >= 0; i-- {
		cards[i].y = min(max(cards[i].y, area.Y), cards[i+1].y-len(cards[i].rows)-1)
	}
}

// fitted cuts a card to so many rows, and then says how to read the rest.
func (r *review) fitted(c card, rows int) card {
	if len(c.rows) > rows && rows > 1 {
		c.cut(rows - 1)
		c.rows = append(c.rows, []span{{r.Commands().KeyOf("read-thread") + " shows it all", r.Env().Theme.Hint}})
	}
	return c
}

func (r *review) draw(f *render.Frame) {
	for _, v := range r.Panes().OnScreen() {
		if v.Area.W < v.Pane.W {
			r.drawMargin(f, v)
		} else if v.Area.H < v.Pane.H {
			r.drawPanel(f, v)
		}
	}
}

func (r *review) drawMargin(f *render.Frame, v *view.View) {
	current, area := r.current(v), marginOf(v)
	var hidden [2]int // above and below
	for _, c := range r.arrange(v) {
		c.draw(f, area, c.y, c.thread == current)
		if c.y < area.Y {
			hidden[0]++
		} else if c.y >= area.Y+area.H {
			hidden[1]++
		}
	}
	for i, y := range []int{area.Y, area.Y + area.H - 1} {
		if hidden[i] > 0 {
			label := fmt.Sprintf(" %c %d more", []rune("↑↓")[i], hidden[i])
			f.Print(area.X+area.W+1-layout.Width(label), y, area.X+area.W+1, label, f.Theme.HintKey)
		}
	}
}

func (r *review) drawPanel(f *render.Frame, v *view.View) {
	t, pane, y := r.current(v), v.Pane, v.Area.Y+v.Area.H
	if t == nil {
		return
	}
	for x := range pane.W {
		f.Put(pane.X+x, y, "─", 1, f.Theme.Gutter)
	}
	if all := v.Doc.Review().In(0, v.Doc.Text().Len()); t.IsOpen() {
		label := fmt.Sprintf(" %d of %d ", slices.Index(all, t)+1, len(all))
		f.Print(max(pane.X, pane.X+pane.W-len(label)-2), y, pane.X+pane.W, label, f.Theme.Hint)
	}
	area := screen.Rect{X: pane.X + 1, Y: y + 1, W: pane.W - 2, H: pane.H - v.Area.H - 1}
	c := r.fitted(r.card(v, t, area.W, full), area.H)
	c.draw(f, area, area.Y, true)
}

// click takes the mouse in a margin.
func (r *review) click(event input.Event) bool {
	m := event.Mouse
	if m == nil || r.Overlay() != nil {
		return false
	}
	for _, v := range r.Panes().OnScreen() {
		if !v.Pane.Contains(m.X, m.Y) || v.Area.Contains(m.X, m.Y) {
			continue
		}
		switch m.Action {
		case input.WheelUp:
			v.Scroll(-wheelRows)
		case input.WheelDown:
			v.Scroll(wheelRows)
		case input.Press:
			r.press(v, m.Y)
		default:
			return false // a drag in the text may pass over it
		}
		return true
	}
	return false
}

func (r *review) press(v *view.View, y int) {
	if v.Area.W == v.Pane.W {
		return
	}
	for _, c := range r.arrange(v) {
		if c.y <= y && y < c.y+len(c.rows) {
			r.Panes().Focus(v)
			r.Tell(record.Notice{})
			r.goTo(v, c.thread)
		}
	}
}

// marks shows which words have threads, and what is suggested.
func (r *review) marks(v *view.View, from, to int) []render.Layer {
	if v.ID == 0 { // an old version has neither
		return nil
	}
	layers := r.conflictMarks(v, from, to)
	if !hasThreads(v) {
		return layers
	}
	looks, preview, current := &r.Env().Theme, v.Preview(), r.current(v)
	var words, suggested ranges.Set[screen.Style]
	for _, t := range v.Doc.Review().In(v.ToDoc(from), v.ToDoc(to)) {
		ink, m := looks.InkOf(t.Opener.Author), render.Mark{Value: looks.Commented}
		m.From, m.To = preview.Range(t.From, t.To)
		switch {
		case t.Live() && len(t.Formats()) > 0:
			m.Value = ink
			suggested.Put(m)
		case t.Live():
			m.Value = screen.Style{Attr: screen.Strike}.Over(ink)
			suggested.Put(m)
		case t.Kind() == remark.Collision:
			m.Value = looks.Collided
			words.Put(m)
		default:
			words.Put(m)
		}
	}
	if current != nil && current.Kind() == remark.Comment {
		start, end := preview.Range(current.From, current.To)
		words.Put(render.Mark{From: start, To: end, Value: looks.Match})
	}
	for in := range preview.Insets(v.OnScreen()) {
		suggested.Put(render.Mark{From: in.From, To: in.To, Value: screen.Style{Attr: screen.Underline}.Over(looks.InkOf(in.Thread.Opener.Author))})
	}
	for m := range suggested.All() { // a tint would hide the suggester's colour
		words.Put(render.Mark{From: m.From, To: m.To})
	}
	return append(layers,
		render.Layer{Level: render.Threads, Space: render.InShown, Marks: words.All()},
		render.Layer{Level: render.Threads, Space: render.InShown, Shape: render.Columns, Marks: suggested.All()})
}
