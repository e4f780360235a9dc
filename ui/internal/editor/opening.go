package editor

import (
	"path/filepath"
	"strings"

	"quire/internal/keeper"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/widget"
)

// pickFile offers the folder's files. What starts like a path is taken as one.
func (e *Editor) pickFile() {
	var paths []string
	open := func(path string) { e.open(keeper.Request{Path: e.expand(path)}, Place{}) }
	p := e.pick("Open", nil, func(i int) { open(paths[i]) })
	listing := e.startJob(e.view, job.List{}, func(news job.News, _ *running) {
		items := make([]widget.Item, len(news.Paths))
		for i, path := range news.Paths {
			items[i].Label = path
		}
		paths = news.Paths
		p.SetItems(items)
	})
	p.intent, p.after = ForPath, func(event input.Event) {
		text := p.Text()
		_, matched := p.Chosen()
		switch {
		case e.overlay != p:
		case event.Key == "Enter" && !matched && text != "":
			e.overlay = nil
			open(text)
		case filepath.IsAbs(text) || strings.HasPrefix(text, "~") || strings.HasPrefix(text, "./") || strings.HasPrefix(text, ".."):
			e.askPath("Open", text, open)
		}
		if e.overlay != p {
			e.stopJob(listing)
		}
	}
}

// askPath is a prompt in which Tab completes a file's name.
func (e *Editor) askPath(label, text string, accept func(path string)) {
	p := e.prompt(label, text, func(path string) { accept(e.expand(path)) })
	p.intent, p.complete = ForPath, func() {
		typed := p.Text()
		prefix := e.expand(typed)
		e.startJob(e.view, job.Complete{Prefix: prefix}, func(news job.News, _ *running) {
			if p.Text() != typed || len(news.Paths) == 0 {
				return
			}
			common := news.Paths[0]
			for _, path := range news.Paths {
				for !strings.HasPrefix(path, common) {
					common = common[:len(common)-1]
				}
				if len(news.Paths) > 1 {
					p.choices += filepath.Base(path) + "  "
				}
			}
			p.SetText(typed + strings.ToValidUTF8(strings.TrimPrefix(common, prefix), ""))
		})
	}
}
