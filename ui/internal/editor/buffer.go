package editor

import (
	"errors"
	"fmt"
	"slices"

	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
)

// typingPause is how many milliseconds without a key show that the user has
// stopped typing, and has seen a question that nothing they did brought up.
const typingPause = 300

// A buffer is an open document.
type buffer struct {
	id       int
	doc      *document.Document
	style    prefs.FileStyle
	unsaved  unsaved
	showLink bool
	toShare  bool // once the save under way has ended
	typedAt  int64
	typed    uint64 // a hash of the edits that the latest event made
}

func (e *Editor) open(request document.Request, place Place) {
	e.lastID++
	e.holdKeys(e.lastID, nil)
	e.do(Open{e.lastID, request, place})
}

func (e *Editor) opened(o *Opened) {
	if e.hold.opening == o.ID {
		e.hold = hold{}
	}
	if o.Failure != "" {
		e.fail(errors.New(o.Failure))
		return
	}
	if same := slices.IndexFunc(e.buffers, func(b *buffer) bool { return b.doc.Path() != "" && b.doc.Path() == o.Opening.Path }); same >= 0 {
		e.do(Close{ID: o.ID})
		if o.ID > e.start.Files {
			e.bring(e.buffers[same])
		}
		e.viewOf(e.buffers[same]).goTo(o.Place)
		return
	}
	doc, err := document.Open(o.Opening, e.now)
	if e.fail(err) {
		if e.do(Close{ID: o.ID}); e.view == nil {
			e.quit = &Quit{1, []string{err.Error()}}
		}
		return
	}
	b := e.addBuffer(o.ID, doc)
	if b.showLink, b.style = o.ShowLink, o.Style; doc.File().Missing() && doc.Text().Len() == 0 && b.style.LineEnd != "" {
		_ = doc.Encoding().SetLineEnds(b.style.LineEnd) // a file that has no say in its line ends keeps its own
	}
	v := newView(b)
	e.seat(v, o.ID > e.start.Files)
	v.moveTo(snap(doc.Text(), max(0, o.Cursor)))
	v.centre = true
	if lastEdit, recovered := doc.Recovered(o.Opening); recovered {
		v.moveTo(snap(doc.Text(), lastEdit))
		e.say("Recovered unsaved text. To drop it: %s.", e.keyOf("revert"))
	}
	v.goTo(o.Place)
}

// bring shows a buffer that is open already. From the second half of a split, it
// moves the buffer there, which is how two open files come side by side.
func (e *Editor) bring(b *buffer) {
	old := e.viewOf(b)
	if e.overlay != nil || e.leaving != nil || !e.doubled(e.view) || slices.Contains(e.tab(), old) {
		e.show(b)
		return
	}
	e.seat(old.twin(), true)
	e.remove(old)
}

// seat gives a new document's view a tab. Asked for from the editor, it takes the
// place of an empty, unnamed text, or of the second half of a split.
func (e *Editor) seat(v *view, asked bool) {
	old, at := e.view, len(e.views)
	if old == nil || asked && e.overlay == nil {
		e.view = v
	}
	replaces := e.view == v && old != nil && e.leaving == nil &&
		(e.doubled(old) || old.doc.Path() == "" && v.doc.Path() != "" && old.doc.Text().Len() == 0)
	if replaces {
		v.seat, old.seat, at = old.seat, newRow, slices.Index(e.views, old)
	}
	e.views = slices.Insert(e.views, at, v)
	if replaces && e.doubled(old) {
		e.remove(old)
	} else if replaces {
		e.close(old.buffer, false)
	}
}

func (e *Editor) addBuffer(id int, doc *document.Document) *buffer {
	b := &buffer{id: id, doc: doc, unsaved: unsaved{length: doc.Text().Len()}}
	doc.Follow(func(f participant.Followed) {
		b.sum(&f.Edit)
		if f.Reset {
			b.unsaved = unsaved{length: doc.Text().Len()}
		} else {
			b.unsaved.follow(&f.Edit)
		}
		for _, v := range e.views {
			if v.buffer == b {
				v.follow(&f, e.now.UnixMilli())
			}
		}
		for _, r := range e.jobs {
			if r.view.buffer == b {
				r.follow(&f.Edit, f.Reset)
			}
		}
	})
	e.buffers = append(e.buffers, b)
	return b
}

// close ends a buffer and its views.
func (e *Editor) close(b *buffer, discard bool) {
	closed := Close{ID: b.id, Cursor: e.viewOf(b).head()}
	if !b.doc.Private() && !b.doc.File().Dirty() {
		closed.Path = b.doc.Path()
	}
	b.doc.Close(discard)
	e.drain(b)
	e.do(closed)
	e.buffers = slices.DeleteFunc(e.buffers, func(other *buffer) bool { return other == b })
	for v := e.viewOf(b); v != nil; v = e.viewOf(b) {
		e.remove(v)
	}
}

// viewOf returns a view of a buffer, the one with the keyboard if that is one.
func (e *Editor) viewOf(b *buffer) *view {
	i := slices.IndexFunc(e.views, func(v *view) bool {
		return v.buffer == b && (v == e.view || e.view.buffer != b || !slices.Contains(e.views, e.view))
	})
	if i < 0 {
		return nil
	}
	return e.views[i]
}

// show gives the keyboard to a view of a buffer.
func (e *Editor) show(b *buffer) {
	if e.overlay == nil { // which belongs to the view that it was opened on
		e.view = e.viewOf(b)
	}
}

// askForDocuments puts a document's question to the user.
func (e *Editor) askForDocuments() {
	if q, ok := e.overlay.(*question); ok && q.holds != nil && !q.holds() {
		e.overlay = nil
	}
	for _, b := range e.buffers {
		q := b.doc.File().Question()
		if q == filesync.NoQuestion || e.overlay != nil {
			continue
		}
		asked := &question{
			text: wording(q, b.doc), cancel: func() { b.doc.File().Postpone() },
			answer: func(yes bool) { b.doc.Answer(map[bool]filesync.Choice{true: filesync.Yes, false: filesync.No}[yes]) },
			holds:  func() bool { return b.doc.File().Question() == q },
		}
		if q.AboutChange() {
			asked.after = e.view.typedAt + typingPause
		}
		if q == filesync.SendStale {
			asked.force = func() { b.doc.Answer(filesync.AsWritten) }
		}
		e.overlay = asked
	}
}

func wording(q filesync.Question, doc *document.Document) string {
	switch q {
	case filesync.SaveReadOnly:
		return "The file is read-only. Save it anyway?"
	case filesync.ReplaceOther:
		return "That file exists. Replace it?"
	case filesync.SaveAsUTF8:
		return "Not saved: " + doc.Warning().Reason + ". Save as UTF-8?"
	case filesync.Overwrite:
		return doc.Name() + " changed on disk and cannot be merged. Overwrite it?"
	case filesync.SaveBeside:
		return "Another program is still writing " + doc.Name() + ", and may write over this. Save anyway?"
	case filesync.SendStale:
		return doc.Name() + " changed on disk. Send the change to everyone? It lacks newer edits: y keeps them, and f takes the file as written. No writes the shared text over it."
	case filesync.SendReverted:
		return doc.Name() + " went back to an older version on disk. Send the change to everyone? No keeps the shared text."
	case filesync.SendOlder:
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
