package files

import (
	"path/filepath"
	"strings"

	"quire/internal/text/location"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// pickFile offers the folder's files. What starts like a path is taken as one.
func (f *files) pickFile(v *view.View) {
	var items []widget.Item
	entered := false
	var p *dialog.Picker
	p = dialog.Pick(f, "Open", nil, func(i int) { f.open(items[i].Label, placeIn(p.List.Text(), items[i].Label)) })
	p.List.Fallback = func(typed string) string {
		name, _ := cutPlace(typed)
		return strings.TrimSuffix(name, ":") // a line's number is about to follow
	}
	listing := f.Jobs().Start(v, job.List{}, func(news job.News, _ *editor.Running) {
		for _, path := range news.Paths {
			items = append(items, widget.Item{Label: path})
		}
		p.List.SetItems(items)
		if entered && f.Overlay() == p {
			p.Handle(input.Event{Key: "Enter"})
		}
	})
	p.Intent = editor.ForPath
	p.After = func(event input.Event) {
		text := p.List.Text()
		entered = event.Key == "Enter" && text != ""
		switch {
		case f.Overlay() != p:
		case entered && f.Jobs().Has(listing) && !f.Keyboard().Playing():
			f.Keyboard().HoldFor(listing)
		case entered:
			f.Show(nil)
			f.open(cutPlace(text))
		case filepath.IsAbs(text) || strings.HasPrefix(text, "~") || strings.HasPrefix(text, "./") || strings.HasPrefix(text, ".."):
			f.askOpen(text)
		}
		if f.Overlay() != p {
			f.Jobs().Stop(listing)
		}
	}
}

// placeIn returns the place that was typed after a file's name, unless that is part of the name.
func placeIn(typed, chosen string) location.Place {
	name, at := cutPlace(typed)
	if strings.Contains(chosen, strings.TrimPrefix(typed, name)) {
		return location.Place{}
	}
	return at
}

func cutPlace(text string) (string, location.Place) {
	path, line, column := location.Cut(text)
	return path, location.Place{Line: line, Column: column}
}

func (f *files) askOpen(text string) {
	dialog.AskPath(f, "Open", text, func(typed string) { f.open(cutPlace(typed)) })
}
