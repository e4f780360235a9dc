package editor

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"quire/internal/document"
	"quire/internal/keeper"
)

// typingPause is how many milliseconds without a key show that the user has
// stopped typing, and has seen a question that nothing they did brought up.
const typingPause = 300

// A buffer is an open document.
type buffer struct {
	id       int
	doc      *document.Document
	showLink bool
	typedAt  int64
	typed    uint64 // a hash of its edits
}

func (e *Editor) open(request keeper.Request, place Place) {
	e.lastID++
	e.do(Open{e.lastID, request, place})
}

func (e *Editor) opened(o *Opened) {
	if o.Failure != "" {
		e.fail(errors.New(o.Failure))
		return
	}
	same := slices.IndexFunc(e.views, func(v *view) bool { return v.doc.Path() != "" && v.doc.Path() == o.Opening.Path })
	if same >= 0 {
		e.do(Close{o.ID})
		e.view = e.views[same]
		e.view.goTo(o.Place)
		return
	}
	doc, err := document.Open(o.Opening, e.now)
	if e.fail(err) {
		if e.do(Close{o.ID}); e.view == nil {
			e.quit = &Quit{1, []string{err.Error()}}
		}
		return
	}
	b := e.addBuffer(o.ID, doc)
	b.showLink = o.ShowLink
	v := newView(b)
	e.views = append(e.views, v)
	if e.view == nil || o.ID > e.start.Files {
		e.view = v
	}
	v.moveTo(doc.Cursor())
	v.centre = true
	if v.goTo(o.Place); doc.Recovered() {
		e.say("Recovered unsaved text. To drop it: %s.", e.keyOf("revert"))
	}
}

func (e *Editor) addBuffer(id int, doc *document.Document) *buffer {
	b := &buffer{id: id, doc: doc}
	doc.Follow(func(f document.Followed) {
		b.sum(&f.Edit)
		for _, v := range e.views {
			if v.buffer == b {
				v.follow(f)
			}
		}
	})
	e.buffers = append(e.buffers, b)
	return b
}

// close ends a buffer and its views.
func (e *Editor) close(b *buffer, discard bool) {
	at := slices.IndexFunc(e.views, func(v *view) bool { return v.buffer == b })
	b.doc.Close(e.views[at].head(), discard)
	e.drain(b)
	e.do(Close{b.id})
	e.buffers = slices.DeleteFunc(e.buffers, func(other *buffer) bool { return other == b })
	e.views = slices.DeleteFunc(e.views, func(v *view) bool { return v.buffer == b })
	if len(e.views) > 0 && e.view.buffer == b {
		e.view = e.views[min(at, len(e.views)-1)]
	}
}

// show gives the keyboard to a view of a buffer.
func (e *Editor) show(b *buffer) {
	if e.view.buffer != b {
		e.view = e.views[slices.IndexFunc(e.views, func(v *view) bool { return v.buffer == b })]
	}
}

// askForDocuments puts a document's question to the user.
func (e *Editor) askForDocuments() {
	if q, ok := e.overlay.(*question); ok && q.holds != nil && !q.holds() {
		e.overlay = nil
	}
	for _, b := range e.buffers {
		q := b.doc.Question()
		if q == document.NoQuestion || e.overlay != nil {
			continue
		}
		asked := &question{
			text: wording(q, b.doc), answer: b.doc.Answer, cancel: b.doc.Postpone,
			holds: func() bool { return b.doc.Question() == q },
		}
		if q == document.SendOutside || q == document.SendOlder {
			asked.after = e.view.typedAt + typingPause
		}
		e.overlay = asked
	}
}

func wording(q document.Question, doc *document.Document) string {
	switch q {
	case document.SaveReadOnly:
		return "The file is read-only. Save it anyway?"
	case document.ReplaceOther:
		return "That file exists. Replace it?"
	case document.SaveAsUTF8:
		return strings.TrimSuffix(doc.Warning(), "; save as UTF-8 instead") + ". Save as UTF-8?"
	case document.Overwrite:
		return doc.Name() + " changed on disk and cannot be merged. Overwrite it?"
	case document.SendOlder:
		return fmt.Sprintf("%s went back to an older version on disk. Send that to everyone? No keeps the shared text.", doc.Name())
	}
	return fmt.Sprintf("%s changed on disk. Send the change to everyone? No writes the shared text over it.", doc.Name())
}

// Document returns the document that has the keyboard, or nil, for reading.
func (e *Editor) Document() *document.Document {
	if e.view == nil {
		return nil
	}
	return e.view.doc
}
