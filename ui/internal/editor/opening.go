package editor

import (
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/document"
	"quire/internal/text/location"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/widget"
)

// pickFile offers the folder's files. What starts like a path is taken as one.
func (e *Editor) pickFile() {
	var items []widget.Item
	entered := false
	p := e.pick("Open", nil, func(i int) { e.open(document.Request{Path: items[i].Label}, Place{}) })
	listing := e.startJob(e.view, job.List{}, func(news job.News, _ *running) {
		for _, path := range news.Paths {
			items = append(items, widget.Item{Label: path})
		}
		if p.SetItems(items); entered && e.overlay == p {
			p.handle(e, input.Event{Key: "Enter"})
		}
	})
	p.intent, p.after = ForPath, func(event input.Event) {
		text := p.Text()
		switch entered = event.Key == "Enter" && text != ""; {
		case e.overlay != p:
		case entered && slices.Contains(e.jobs, listing) && !e.macro.playing:
			e.holdKeys(0, listing)
		case entered:
			e.overlay = nil
			name, at := cutPlace(text)
			e.open(document.Request{Path: bestOf(items, name)}, at)
		case filepath.IsAbs(text) || strings.HasPrefix(text, "~") || strings.HasPrefix(text, "./") || strings.HasPrefix(text, ".."):
			e.askOpen(text)
		}
		if e.overlay != p {
			e.stopJob(listing)
		}
	}
}

// bestOf returns the label that a picker would choose for a name, or else the name.
func bestOf(items []widget.Item, name string) string {
	p := widget.NewPicker("", items)
	p.Handle(input.Event{Paste: []byte(name)})
	if i, ok := p.Chosen(); ok {
		return items[i].Label
	}
	return name
}

func cutPlace(text string) (string, Place) {
	path, line, column := location.Cut(text)
	return path, Place{line, column}
}

func (e *Editor) askOpen(text string) {
	e.askPath("Open", text, func(typed string) {
		path, at := cutPlace(typed)
		e.open(document.Request{Path: path}, at)
	})
}

// askPath is a prompt in which Tab completes a file's name.
func (e *Editor) askPath(label, text string, accept func(path string)) {
	p := e.prompt(label, text, func(path string) { accept(e.expand(path)) })
	p.intent, p.complete = ForPath, func() {
		typed := p.Text()
		prefix := e.expand(typed)
		e.holdKeys(0, e.startJob(e.view, job.Complete{Prefix: prefix}, func(news job.News, _ *running) {
			if p.Text() != typed || len(news.Paths) == 0 {
				return
			}
			common := news.Paths[0]
			for _, path := range news.Paths {
				for !strings.HasPrefix(path, common) {
					common = common[:len(common)-1]
				}
				if len(news.Paths) > 1 {
					folder, _ := filepath.Split(prefix)
					p.choices += strings.TrimPrefix(path, folder) + "  "
				}
			}
			p.SetText(typed + strings.ToValidUTF8(strings.TrimPrefix(common, prefix), ""))
		}))
	}
}
