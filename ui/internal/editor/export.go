package editor

import (
	"errors"
	"path/filepath"
	"strings"

	"quire/ui/internal/widget"
)

// exporting is the Export under way. There is at most one, since an Exported
// does not say which it answers.
type exporting struct {
	Export
	started int64
	exists  bool // a file is in its way, and the user has yet to be asked
}

func (e *Editor) askExport() {
	doc := e.view.doc
	name := strings.TrimSuffix(doc.Path(), filepath.Ext(doc.Path()))
	if name == "" {
		name = doc.Name()
	}
	endings := []string{".docx", ".html", ".md", ".txt", ".quire"}
	items := []widget.Item{{Label: "Word"}, {Label: "HTML"}, {Label: "Markdown"}, {Label: "Plain text"}, {Label: "Quire"}}
	for i := range items {
		items[i].Detail = endings[i]
	}
	e.pick("Export as", items, func(i int) {
		e.askPath("Export to", name+endings[i], func(path string) {
			e.export(Export{From: doc.Path(), To: path, Text: doc.Text()})
		})
	}).intent = ForList
}

func (e *Editor) export(request Export) {
	if e.exporting != nil {
		e.fail(errors.New("another export is under way; try again when it has ended"))
		return
	}
	e.exporting = &exporting{Export: request, started: e.now.UnixMilli()}
	e.do(request)
}

func (e *Editor) exported(news *Exported) {
	if news.Exists && e.exporting != nil {
		e.exporting.exists = true
		return
	}
	e.exporting, e.message = nil, news.Notice
}

// askForExport asks whether to replace a file, once nothing else has the keyboard.
func (e *Editor) askForExport() {
	x := e.exporting
	if x == nil || !x.exists || e.overlay != nil || e.view == nil {
		return
	}
	e.exporting, x.Overwrite = nil, true
	q := e.confirm(filepath.Base(x.To)+" exists. Replace it?", func() { e.export(x.Export) })
	if e.view.typedAt > x.started { // the user has gone back to the text
		q.after = e.view.typedAt + typingPause
	}
}
