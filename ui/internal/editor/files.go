package editor

import (
	"slices"

	"quire/internal/charset"
	"quire/internal/keeper"
	"quire/ui/internal/widget"
)

func fileCommands() []command {
	return []command{
		{name: "save", title: "Save", keys: keys{"Ctrl+S"}, hint: "Save", run: func(e *Editor) { e.save(e.view.buffer) }},
		{name: "save-as", title: "Save as", run: func(e *Editor) { e.saveAs(e.view.buffer) }},
		{name: "open", title: "Open a file", keys: keys{"Ctrl+O"}, run: (*Editor).askOpen},
		{name: "new", title: "New file", keys: keys{"Ctrl+N"}, run: func(e *Editor) { e.open(keeper.Request{}, Place{}) }},
		{name: "next-tab", title: "Next tab", keys: keys{"Ctrl+PgDn", "Alt+."}, run: func(e *Editor) { e.cycle(1) }},
		{name: "previous-tab", title: "Previous tab", keys: keys{"Ctrl+PgUp", "Alt+,"}, run: func(e *Editor) { e.cycle(-1) }},
		{name: "close", title: "Close", keys: keys{"Ctrl+W"}, run: func(e *Editor) { e.leave(e.view.buffer) }},
		{name: "quit", title: "Quit", keys: keys{"Ctrl+Q"}, hint: "Quit", run: func(e *Editor) { e.leave(e.buffers...) }},
		{name: "abort", title: "Abort: drop unsaved edits and exit with an error", run: (*Editor).abort},
		{name: "revert", title: "Revert to the saved file", run: (*Editor).revert},
		{name: "reopen-encoding", title: "Reopen with another encoding", run: (*Editor).reopenInEncoding},
		{name: "save-encoding", title: "Save with another encoding", run: (*Editor).saveInEncoding},
		{name: "line-ends", title: "Convert line ends", run: (*Editor).convertLineEnds},
	}
}

func (e *Editor) save(b *buffer) {
	if b.doc.Path() == "" {
		e.saveAs(b)
		return
	}
	b.doc.Save("")
}

func (e *Editor) saveAs(b *buffer) {
	e.prompt("Save as", "", func(path string) { b.doc.Save(e.expand(path)) })
}

func (e *Editor) askOpen() {
	e.prompt("Open", "", func(path string) { e.open(keeper.Request{Path: e.expand(path)}, Place{}) })
}

// expand replaces a leading ~, as a shell would have.
func (e *Editor) expand(path string) string {
	if e.start.Home != "" && (path == "~" || len(path) > 1 && path[:2] == "~/") {
		return e.start.Home + path[1:]
	}
	return path
}

func (e *Editor) cycle(by int) {
	e.view = e.views[(slices.Index(e.views, e.view)+by+len(e.views))%len(e.views)]
}

func (e *Editor) revert() {
	doc := e.view.doc
	if (doc.Huge() || doc.Path() == "") && doc.Dirty() {
		e.overlay = &question{text: "Drop the unsaved edits for good?", cancel: func() {}, answer: func(yes bool) {
			if yes {
				doc.Revert()
			}
		}}
		return
	}
	doc.Revert()
}

func (e *Editor) pickEncoding(title string, accept func(charset.Encoding)) {
	names := charset.Names()
	items := make([]widget.Item, len(names))
	for i, name := range names {
		if items[i].Label = name.String(); name == e.view.doc.Encoding() {
			items[i].Detail = "now"
		}
	}
	e.pick(title, items, func(i int) { accept(names[i]) })
}

func (e *Editor) reopenInEncoding() {
	doc := e.view.doc
	e.pickEncoding("Reopen as", func(enc charset.Encoding) { e.fail(doc.Reinterpret(enc)) })
}

func (e *Editor) saveInEncoding() {
	b := e.view.buffer
	e.pickEncoding("Save in", func(enc charset.Encoding) {
		if !e.fail(b.doc.SetEncoding(enc)) {
			e.save(b)
		}
	})
}

func (e *Editor) convertLineEnds() {
	doc, ends := e.view.doc, []string{"\n", "\r\n", "\r"}
	items := []widget.Item{{Label: "LF", Detail: "Linux, macOS"}, {Label: "CRLF", Detail: "Windows"}, {Label: "CR", Detail: "old Macs"}}
	e.pick("Line ends", items, func(i int) { e.fail(doc.SetLineEnds(ends[i])) })
}
