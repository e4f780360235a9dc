// Package export writes a document in another format. Its state is the export under
// way. There is at most one, since an Exported event does not say which it answers.
package export

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"strings"

	"quire/internal/document"
	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/internal/text/location"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

type export struct {
	editor.Host
	request *editor.Export // nil unless one is under way
	source  int            // the buffer whose text it has, or 0
	started int64
	exists  bool // a file is in its way, and the user has yet to be asked
	word    int  // the buffer of a Word file that has just been opened, or 0

	converted *editor.Export // of a Word file, until its result has been opened
	arrived   bool           // it has, or has failed to
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	x := &export{Host: h}
	return editor.Feature{
		Name:     "export",
		Commands: editor.Formatting.Of(editor.Command{Name: "export", Title: "Export", Menu: "format-menu", Letter: "e", Run: x.ask}),
		Handle:   x.hear,
		Update:   func() { x.offer(); x.askToReplace(); x.closeSource() },
		Draw:     x.hideBytes,
		Note:     note,
		Busy:     func() bool { return x.request != nil || x.word != 0 || x.converted != nil },
	}
}

func (x *export) ask(v *view.View) {
	doc := v.Doc
	name := cmp.Or(strings.TrimSuffix(doc.Path(), filepath.Ext(doc.Path())), doc.Name())
	items := []widget.Item{
		{Label: "Word", Detail: ".docx"}, {Label: "HTML", Detail: ".html"}, {Label: "Markdown", Detail: ".md"},
		{Label: "Plain text", Detail: ".txt"}, {Label: "Quire", Detail: ".quire"}, {Label: "PDF", Detail: ".pdf"},
	}
	dialog.Choose(x, "Export as", items, func(i int) {
		dialog.AskPath(x, "Export to", name+items[i].Detail, func(path string) {
			x.start(editor.Export{From: doc.Path(), To: path, Text: doc.Text(), Records: doc.Review().Export()}, v.ID)
		})
	})
}

func (x *export) start(request editor.Export, source int) {
	if x.request != nil {
		x.Fail(errors.New("another export is under way; try again when it has ended"))
		return
	}
	x.request, x.source, x.started, x.exists = &request, source, x.Env().Millis(), false
	x.Do(request)
}

func (x *export) hear(event *editor.Event) {
	x.arrived = x.arrived || event.Opened != nil
	switch news := event.Exported; {
	case event.Opened != nil && isWord(event.Opened.Opening.Path):
		x.word = event.Opened.ID
	case news == nil:
	case news.Exists && x.request != nil:
		x.exists = true
	default:
		if x.request != nil && !news.Problem {
			x.written(x.request)
		}
		x.request = nil
		x.Tell(news.Notice)
	}
}

// written opens a Word file's conversion, or names the version that one was made from.
func (x *export) written(request *editor.Export) {
	switch fromWord := isWord(request.From); {
	case fromWord && schema.KindOf(request.To) == schema.Quire:
		x.Buffers().Open(document.Request{Path: request.To}, location.Place{})
		x.converted, x.arrived = request, false
	case !fromWord && isWord(request.To):
		// A text that has been edited since has a history, in which the export is found by its sum.
		if b := x.Buffers().WithID(x.source); b != nil && len(diff.Texts(request.Text, b.Doc.Text())) == 0 {
			b.Doc.History().NoteExport(request.To)
		}
	}
}

// askToReplace asks whether to replace a file, once nothing else has the keyboard.
func (x *export) askToReplace() {
	if x.request == nil || !x.exists || x.Overlay() != nil {
		return
	}
	again, source := *x.request, x.source
	x.request, again.Overwrite = nil, true
	q := dialog.Confirm(x, filepath.Base(again.To)+" exists. Replace it?", func() { x.start(again, source) })
	if x.View().TypedAt > x.started { // the user has gone back to the text
		q.AwaitPause()
	}
}

func isWord(path string) bool { return strings.EqualFold(filepath.Ext(path), ".docx") }

// offer asks whether to convert a Word file, which as a text is only the bytes of an archive.
func (x *export) offer() {
	if x.word == 0 || x.Overlay() != nil {
		return
	}
	b := x.Buffers().WithID(x.word)
	x.word = 0
	if b == nil || b.Doc.File().Missing() {
		return
	}
	from := b.Doc.Path()
	to := strings.TrimSuffix(from, filepath.Ext(from)) + ".quire"
	dialog.Confirm(x, filepath.Base(from)+" is a Word file. Convert it to "+filepath.Base(to)+", and open that?", func() {
		x.start(editor.Export{From: from, To: to}, 0)
	})
}

// closeSource closes a Word file once its conversion is open, since typing in its bytes could only spoil it.
func (x *export) closeSource() {
	if x.converted == nil || !x.arrived {
		return
	}
	word, result := x.Buffers().At(x.converted.From), x.Buffers().At(x.converted.To)
	x.converted = nil
	if word != nil && result != nil && x.Overlay() == nil && !word.Doc.File().Dirty() {
		x.Buffers().Close(word, false)
	}
}

// hideBytes blanks a Word file while the user is asked about converting it, and while that goes on.
func (x *export) hideBytes(f *render.Frame) {
	_, asking := x.Overlay().(*dialog.Question)
	if v := x.View(); isWord(v.Doc.Path()) && (asking || x.request != nil || x.converted != nil) {
		f.Fill(v.Area, screen.Style{})
	}
}

// note says what to do with a word processor's file, for as long as its bytes are on show.
func note(v *view.View) editor.Note {
	var text string
	switch strings.ToLower(filepath.Ext(v.Doc.Path())) {
	case ".docx":
		text = "These are a Word file's bytes. To edit its text, convert it: Export, as Quire."
	case ".doc":
		text = "An old Word file. Save it as .docx in Word or LibreOffice, and open that."
	case ".odt":
		text = "An OpenDocument file. Save it as .docx in LibreOffice, and open that."
	default:
		return editor.Note{}
	}
	// Plain text may have such a name too. What cannot be read gets no advice.
	if head, _ := v.Doc.Text().Bytes(0, min(v.Doc.Text().Len(), 512)); bytes.IndexByte(head, 0) < 0 {
		return editor.Note{}
	}
	return editor.Note{Text: text}
}
