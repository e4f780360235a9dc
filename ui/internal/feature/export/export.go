// Package export writes a document in another format. Its state is the export under
// way. There is at most one, since an Exported event does not say which it answers.
package export

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

type export struct {
	editor.Host
	request *editor.Export // nil unless one is under way
	started int64
	exists  bool // a file is in its way, and the user has yet to be asked
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	x := &export{Host: h}
	return editor.Feature{
		Name:     "export",
		Commands: editor.Formatting.Of(editor.Command{Name: "export", Title: "Export", Menu: "format-menu", Letter: "e", Run: x.ask}),
		Handle:   x.hear,
		Update:   x.askToReplace,
		Busy:     func() bool { return x.request != nil },
	}
}

func (x *export) ask(v *view.View) {
	doc := v.Doc
	name := cmp.Or(strings.TrimSuffix(doc.Path(), filepath.Ext(doc.Path())), doc.Name())
	items := []widget.Item{
		{Label: "Word", Detail: ".docx"}, {Label: "HTML", Detail: ".html"}, {Label: "Markdown", Detail: ".md"},
		{Label: "Plain text", Detail: ".txt"}, {Label: "Quire", Detail: ".quire"},
	}
	dialog.Choose(x, "Export as", items, func(i int) {
		dialog.AskPath(x, "Export to", name+items[i].Detail, func(path string) {
			x.start(editor.Export{From: doc.Path(), To: path, Text: doc.Text()})
		})
	})
}

func (x *export) start(request editor.Export) {
	if x.request != nil {
		x.Fail(errors.New("another export is under way; try again when it has ended"))
		return
	}
	x.request, x.started, x.exists = &request, x.Env().Millis(), false
	x.Do(request)
}

func (x *export) hear(event *editor.Event) {
	switch news := event.Exported; {
	case news == nil:
	case news.Exists && x.request != nil:
		x.exists = true
	default:
		x.request = nil
		x.Tell(news.Notice)
	}
}

// askToReplace asks whether to replace a file, once nothing else has the keyboard.
func (x *export) askToReplace() {
	if x.request == nil || !x.exists || x.Overlay() != nil {
		return
	}
	again := *x.request
	x.request, again.Overwrite = nil, true
	q := dialog.Confirm(x, filepath.Base(again.To)+" exists. Replace it?", func() { x.start(again) })
	if x.View().TypedAt > x.started { // the user has gone back to the text
		q.AwaitPause()
	}
}
