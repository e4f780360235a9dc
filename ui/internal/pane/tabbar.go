package pane

import (
	"fmt"
	"path/filepath"
	"slices"

	"quire/layout"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

// longestName is how many columns of a file's name its tab shows.
const longestName = 24

// A Label is a tab's place in the tab bar.
type Label struct {
	Views  []*view.View
	Text   string
	X, End int
	Open   bool
	Count  bool // it counts the tabs that do not fit on one side, and Views is the nearest
}

// Labels returns the tab bar: the open tab, as many as fit around it, and a count of the others at each end.
func (l *Layout) Labels(s Screen) []Label {
	tabs := l.Tabs()
	all, open := make([]Label, len(tabs)), l.openTab(tabs)
	for i, tab := range tabs {
		folders, name := l.title(tab[0].Buffer)
		all[i] = Label{Views: tab, Text: " " + folders + phrase.Shorten(name, longestName) + " " + unsavedMark(tab), Open: i == open}
	}
	if bar := window(all, 0, len(all)); fits(bar, s) {
		return bar
	}
	first, end := open, open+1
	for first > 0 && fits(window(all, first-1, end), s) {
		first--
	}
	for end < len(all) && fits(window(all, first, end+1), s) {
		end++
	}
	bar := window(all, first, end)
	if last := &bar[len(bar)-1]; last.Count { // at the edge, even if that covers the end of the open tab
		last.X, last.End = s.Width-(last.End-last.X), s.Width
	}
	return bar
}

func fits(bar []Label, s Screen) bool { return bar[len(bar)-1].End <= s.Width }

// window lays out all[first:end] between the counts of the rest.
func window(all []Label, first, end int) (bar []Label) {
	if first > 0 {
		bar = append(bar, count(" ‹%d %s", all[:first], all[first-1]))
	}
	bar = append(bar, all[first:end]...)
	if end < len(all) {
		bar = append(bar, count(" %[2]s%[1]d› ", all[end:], all[end]))
	}
	x := 0
	for i := range bar {
		bar[i].X, bar[i].End = x, x+layout.Width(bar[i].Text)
		x = bar[i].End
	}
	return bar
}

func count(format string, hidden []Label, nearest Label) Label {
	var views []*view.View
	for _, label := range hidden {
		views = append(views, label.Views...)
	}
	return Label{Views: nearest.Views, Text: fmt.Sprintf(format, len(hidden), unsavedMark(views)), Count: true}
}

func unsavedMark(views []*view.View) string {
	if slices.ContainsFunc(views, func(v *view.View) bool { return v.Doc.File().Dirty() }) {
		return "• "
	}
	return ""
}

// LabelAt returns the label at a cell, or the zero Label.
func (l *Layout) LabelAt(s Screen, x, y int) Label {
	if y == 0 && l.HasTabBar(s) {
		for _, label := range slices.Backward(l.Labels(s)) {
			if label.X <= x && x < label.End {
				return label
			}
		}
	}
	return Label{}
}

// TabAt returns the views of the tab whose name is at a cell, or nil.
func (l *Layout) TabAt(s Screen, x, y int) []*view.View {
	if label := l.LabelAt(s, x, y); !label.Count {
		return label.Views
	}
	return nil
}

// Title returns a buffer's name, with what it takes to tell it from others of that name.
func (l *Layout) Title(b *view.Buffer) string {
	folders, name := l.title(b)
	return folders + name
}

func (l *Layout) title(b *view.Buffer) (folders, name string) {
	name = b.Doc.Name()
	var namesakes []*view.Buffer
	for _, v := range l.views {
		if v.Buffer != b && v.Doc.Name() == name && !slices.Contains(namesakes, v.Buffer) {
			namesakes = append(namesakes, v.Buffer)
		}
	}
	if len(namesakes) == 0 {
		return "", name
	}
	var others []string
	number := 1
	for _, other := range namesakes {
		if path := other.Doc.Path(); path != "" {
			others = append(others, filepath.Dir(path))
		} else if other.ID < b.ID {
			number++
		}
	}
	switch {
	case b.Doc.Path() != "":
		return telling(filepath.Dir(b.Doc.Path()), others), name
	case number > 1:
		return "", fmt.Sprint(name, " ", number)
	}
	return "", name
}
