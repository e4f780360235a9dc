package editor

import (
	"strings"

	"quire/internal/document"
	"quire/internal/text/charset"
	"quire/piece"
	"quire/ui/internal/widget"
)

func fileCommands() []command {
	return []command{
		{name: "save", title: "Save", keys: keys{"Ctrl+S"}, hint: "Save", run: func(e *Editor) { e.save(e.view.buffer) }},
		{name: "save-as", title: "Save as", run: func(e *Editor) { e.saveAs(e.view.buffer) }},
		{name: "open", title: "Open a file", keys: keys{"Ctrl+O"}, hint: "Open", run: (*Editor).pickFile},
		{name: "open-path", title: "Open a path", run: func(e *Editor) { e.askOpen("") }},
		{name: "new", title: "New file", keys: keys{"Ctrl+N"}, run: func(e *Editor) { e.open(document.Request{}, Place{}) }},
		{name: "close", title: "Close", keys: keys{"Ctrl+W"}, run: (*Editor).closePane},
		{name: "quit", title: "Quit", keys: keys{"Ctrl+Q"}, hint: "Quit", run: func(e *Editor) { e.leave(e.buffers...) }},
		{name: "suspend", title: "Suspend, and return to the shell", run: func(e *Editor) { e.do(Suspend{}) }},
		{name: "abort", title: "Abort: drop unsaved edits and exit with an error", run: (*Editor).abort},
		{name: "revert", title: "Revert to the saved file", run: (*Editor).revert},
		{name: "last-message", title: "Bring back the last message", run: func(e *Editor) { e.fail(e.view.doc.BringBack()) }},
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
	e.tidy(e.viewOf(b))
	b.doc.Save("")
}

// tidy does what the file's .editorconfig asks for before a save. It trims only
// the lines that were edited, since no other byte may change.
func (e *Editor) tidy(v *view) {
	s, edited := v.state(), v.state()
	if s.Rich || v.doc.Huge() || v.doc.Editable() != nil || !v.doc.File().Dirty() {
		return
	}
	var edits []piece.Edit
	last := s.Text.Len() // where the text ends, once it is trimmed
	if edited.Selections = v.unsaved.ranges(0, s.Text.Len()); v.style.TrimBlanks {
		for _, start := range edited.Lines() {
			end, _ := s.LineStop(start)
			tail := s.Text.Slice(max(start, end-256), end).String()
			if blanks := len(tail) - len(strings.TrimRight(tail, " \t")); blanks > 0 {
				edits = append(edits, piece.Edit{From: end - blanks, To: end})
				if end == last {
					last -= blanks
				}
			}
		}
	}
	if end := s.Text.Len(); v.style.FinalNewline && s.LineStart(end) < last {
		edits = append(edits, piece.Edit{From: end, To: end, Text: s.LineEnd})
	}
	e.fail(v.doc.Edit(s.Splice(edits).Edits, true))
}

func (e *Editor) saveAs(b *buffer) {
	e.askPath("Save as", "", b.doc.Save)
}

// expand replaces a leading ~, as a shell would have.
func (e *Editor) expand(path string) string {
	if e.start.Home != "" && (path == "~" || len(path) > 1 && path[:2] == "~/") {
		return e.start.Home + path[1:]
	}
	return path
}

func (e *Editor) revert() {
	doc := e.view.doc
	if (doc.Huge() || doc.Path() == "") && doc.File().Dirty() {
		e.confirm("Drop the unsaved edits for good?", doc.Revert)
		return
	}
	doc.Revert()
}

func (e *Editor) pickEncoding(title string, accept func(charset.Encoding)) {
	names := charset.Names()
	items := make([]widget.Item, len(names))
	for i, name := range names {
		if items[i].Label = name.String(); name == e.view.doc.Encoding().Charset() {
			items[i].Detail = "now"
		}
	}
	e.pick(title, items, func(i int) { accept(names[i]) }).intent = ForList
}

func (e *Editor) reopenInEncoding() {
	doc := e.view.doc
	e.pickEncoding("Reopen as", func(enc charset.Encoding) { e.fail(doc.Encoding().Reinterpret(enc)) })
}

func (e *Editor) saveInEncoding() {
	b := e.view.buffer
	e.pickEncoding("Save in", func(enc charset.Encoding) {
		if !e.fail(b.doc.Encoding().SetCharset(enc)) {
			e.save(b)
		}
	})
}

func (e *Editor) convertLineEnds() {
	doc, ends := e.view.doc, []string{"\n", "\r\n", "\r"}
	items := []widget.Item{{Label: "LF", Detail: "Linux, macOS"}, {Label: "CRLF", Detail: "Windows"}, {Label: "CR", Detail: "old Macs"}}
	e.pick("Line ends", items, func(i int) { e.fail(doc.Encoding().SetLineEnds(ends[i])) }).intent = ForList
}
