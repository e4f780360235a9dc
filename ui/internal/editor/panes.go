package editor

import (
	"path/filepath"
	"slices"

	"quire/layout"
	"quire/ui/internal/screen"
)

// Views are in order of tab, and within a tab, of column and then of row. Each
// knows only whether it starts a tab or a column.
type seat int

const (
	newTab seat = iota
	newColumn
	newRow
)

func paneCommands() []command {
	return []command{
		{name: "next-tab", title: "Next tab", keys: keys{"Ctrl+PgDn", "Alt+."}, run: func(e *Editor) { e.cycleTabs(1) }},
		{name: "previous-tab", title: "Previous tab", keys: keys{"Ctrl+PgUp", "Alt+,"}, run: func(e *Editor) { e.cycleTabs(-1) }},
		{name: "split-right", title: "Split side by side", keys: keys{"Alt+V"}, run: func(e *Editor) { e.split(newColumn) }},
		{name: "split-down", title: "Split above and below", keys: keys{"Alt+S"}, run: func(e *Editor) { e.split(newRow) }},
		{name: "next-pane", title: "Next pane", keys: keys{"Alt+O", "F6"}, run: func(e *Editor) {
			tab := e.tab()
			e.view = tab[(slices.Index(tab, e.view)+1)%len(tab)]
		}},
	}
}

// groups cuts views wherever one starts a tab, or with newColumn, a column too.
func groups(views []*view, at seat) (all [][]*view) {
	for start, i := 0, 1; i <= len(views); i++ {
		if i == len(views) || views[i].seat <= at {
			all, start = append(all, views[start:i]), i
		}
	}
	return all
}

func (e *Editor) tabIndex(tabs [][]*view) int {
	return slices.IndexFunc(tabs, func(tab []*view) bool { return slices.Contains(tab, e.view) })
}

// tab returns the views on screen.
func (e *Editor) tab() []*view {
	start := slices.Index(e.views, e.view)
	end := start + 1
	for start > 0 && e.views[start].seat != newTab {
		start--
	}
	for end < len(e.views) && e.views[end].seat != newTab {
		end++
	}
	return e.views[start:end]
}

func (e *Editor) cycleTabs(by int) {
	tabs := groups(e.views, newTab)
	e.enterTab(tabs[(e.tabIndex(tabs)+by+len(tabs))%len(tabs)])
}

// enterTab gives the keyboard to the pane that last had it in a tab.
func (e *Editor) enterTab(tab []*view) {
	here := e.tab()
	e.parked = append(slices.DeleteFunc(e.parked, func(v *view) bool { return slices.Contains(here, v) }), e.view)
	e.view = tab[max(0, slices.IndexFunc(tab, func(v *view) bool { return slices.Contains(e.parked, v) }))]
}

// twin returns a new view of the same place.
func (v *view) twin() *view {
	t := newView(v.buffer)
	t.selections, t.primary, t.top, t.settled = slices.Clone(v.selections), v.primary, v.top, v.settled
	return t
}

func (e *Editor) split(at seat) {
	from := e.view
	if at == newColumn && from.area.W < 24 || at == newRow && from.area.H < 6 {
		e.say("There is no room to split.")
		return
	}
	v := from.twin()
	v.seat = at
	i := slices.Index(e.views, from) + 1
	for at == newColumn && i < len(e.views) && e.views[i].seat == newRow {
		i++
	}
	e.views, e.view = slices.Insert(e.views, i, v), v
}

// remove takes a view away. The one after it inherits its seat.
func (e *Editor) remove(v *view) {
	i := slices.Index(e.views, v)
	e.views = slices.Delete(e.views, i, i+1)
	e.parked = slices.DeleteFunc(e.parked, func(other *view) bool { return other == v })
	heir := i - 1
	if i < len(e.views) && (e.views[i].seat > v.seat || v.seat == newTab) {
		e.views[i].seat, heir = min(e.views[i].seat, v.seat), i
	}
	if e.view == v && len(e.views) > 0 {
		e.view = e.views[max(heir, 0)]
	}
	for _, r := range slices.Clone(e.jobs) {
		if r.view == v {
			e.stopJob(r)
		}
	}
}

// doubled reports whether another view shows the same buffer.
func (e *Editor) doubled(v *view) bool {
	return slices.ContainsFunc(e.views, func(other *view) bool { return other != v && other.buffer == v.buffer })
}

func (e *Editor) closePane() {
	if e.doubled(e.view) {
		e.remove(e.view)
		return
	}
	e.leave(e.view.buffer)
}

// closeTab closes every pane of a tab, and the files that no other tab shows.
func (e *Editor) closeTab(tab []*view) {
	var last []*buffer
	for _, v := range slices.Clone(tab) {
		if e.doubled(v) {
			e.remove(v)
		} else {
			last = append(last, v.buffer)
		}
	}
	e.leave(last...)
}

// hasTabBar reports whether the top row lists the tabs.
func (e *Editor) hasTabBar() bool {
	return e.size.Height > 4 && len(e.views) > 1 && slices.ContainsFunc(e.views[1:], func(v *view) bool { return v.seat == newTab })
}

// arrange gives each view its part of the screen. In a split, each has a title
// above it, and columns have a rule between them.
func (e *Editor) arrange() {
	area := e.textArea()
	if e.hasTabBar() {
		area.Y, area.H = 1, area.H-1
	}
	for _, tab := range groups(e.views, newTab) {
		columns := groups(tab, newColumn)
		for c, column := range columns {
			x, end := (area.W+1)*c/len(columns), (area.W+1)*(c+1)/len(columns)-1
			for r, v := range column {
				y, bottom := area.H*r/len(column), area.H*(r+1)/len(column)
				if len(tab) > 1 && bottom-y > 1 {
					y++
				}
				v.place(screen.Rect{X: x, Y: area.Y + y, W: max(0, end-x), H: bottom - y}, &e.settings)
			}
		}
	}
}

func (e *Editor) drawPanes(g *screen.Grid) {
	tab := e.tab()
	for _, v := range tab {
		if v != e.view {
			v.draw(g, e)
		}
		if len(tab) == 1 || v.area.H < 1 {
			continue
		}
		r, look := v.area, e.theme.Gutter
		for x := r.X; x < r.X+r.W; x++ {
			g.Put(x, r.Y-1, "─", 1, look)
		}
		for y := r.Y - 1; y < r.Y+r.H && r.X > 0; y++ {
			g.Put(r.X-1, y, "│", 1, look)
		}
		if v == e.view {
			look = e.theme.MenuKey
		}
		g.Print(r.X+1, r.Y-1, r.X+r.W, " "+e.titleOf(v.buffer)+" ", look)
	}
	g.HideCursor()
	e.view.draw(g, e)
}

// titleOf is a buffer's name, with its folder's if another has the same.
func (e *Editor) titleOf(b *buffer) string {
	name, path := b.doc.Name(), b.doc.Path()
	if path != "" && slices.ContainsFunc(e.buffers, func(other *buffer) bool { return other != b && other.doc.Name() == name }) {
		return filepath.Join(filepath.Base(filepath.Dir(path)), name)
	}
	return name
}

// A tabLabel is a tab's place in the tab bar.
type tabLabel struct {
	views  []*view
	text   string
	x, end int
	open   bool
}

func (e *Editor) tabLabels() []tabLabel {
	tabs := groups(e.views, newTab)
	labels, open, x := make([]tabLabel, len(tabs)), e.tabIndex(tabs), 0
	for i, tab := range tabs {
		l := tabLabel{views: tab, text: " " + shorten(e.titleOf(tab[0].buffer), 24) + " ", x: x, open: i == open}
		if slices.ContainsFunc(tab, func(v *view) bool { return v.doc.File().Dirty() }) {
			l.text += "• "
		}
		x += layout.Width(l.text)
		l.end = x
		labels[i] = l
	}
	if over := labels[open].end - e.size.Width; over > 0 {
		for i := range labels {
			labels[i].x, labels[i].end = labels[i].x-over, labels[i].end-over
		}
	}
	return labels
}

func (e *Editor) drawTabBar(g *screen.Grid) {
	for _, l := range e.tabLabels() {
		look := e.theme.Hint
		if l.open {
			look = e.theme.HintKey.Over(e.theme.Status)
		}
		g.Print(l.x, 0, e.size.Width, l.text, look)
	}
}
