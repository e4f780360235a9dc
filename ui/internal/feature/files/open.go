package files

import (
	"errors"
	"slices"

	"quire/internal/document"
	"quire/internal/text/location"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

func (f *files) open(path string, at location.Place) {
	f.Buffers().Open(document.Request{Path: path}, at)
}

// opened shows a document that has been read.
func (f *files) opened(event *editor.Event) {
	o := event.Opened
	if o == nil {
		return
	}
	if o.Failure != "" {
		f.Fail(errors.New(o.Failure))
		return
	}
	asked := o.ID > f.Env().Start.Files // from the editor, and not from the command line
	if same := f.Buffers().At(o.Opening.Path); same != nil {
		f.Do(editor.Close{ID: o.ID})
		if asked {
			f.bring(same)
		}
		f.Panes().ViewOf(same).GoTo(o.Place)
		return
	}
	doc, err := document.Open(o.Opening, f.Env().Now)
	if f.Fail(err) {
		f.Do(editor.Close{ID: o.ID})
		if f.View() == nil {
			f.Quit(editor.Quit{Code: 1, Words: []string{err.Error()}})
		}
		return
	}
	v := view.New(f.Buffers().Add(o.ID, doc, o.Style))
	if doc.File().Missing() && doc.Text().Len() == 0 && o.Style.LineEnd != "" {
		_ = doc.Encoding().SetLineEnds(o.Style.LineEnd) // a file that has no say in its line ends keeps its own
	}
	f.place(v, asked)
	v.MoveTo(v.Snap(v.FromDoc(max(0, o.Cursor))))
	v.Centre = true
	if lastEdit, recovered := doc.Recovered(o.Opening); recovered {
		v.MoveTo(v.Snap(v.FromDoc(lastEdit)))
		f.Say("Recovered unsaved text. To drop it: %s.", f.Commands().KeyOf("revert"))
	}
	v.GoTo(o.Place)
}

// bring shows a buffer that is open already. From the second half of a split, it
// moves the buffer there, which is how two open files come side by side.
func (f *files) bring(b *view.Buffer) {
	panes, old := f.Panes(), f.Panes().ViewOf(b)
	if f.Overlay() != nil || f.leaving != nil || !panes.Doubled(f.View()) || slices.Contains(panes.OnScreen(), old) {
		f.focus(b)
		return
	}
	f.place(old.Duplicate(), true)
	panes.Remove(old)
}

// place gives a new document's view a tab. Asked for from the editor, it takes the
// place of an empty, unnamed text, or of the second half of a split.
func (f *files) place(v *view.View, asked bool) {
	panes, old := f.Panes(), f.View()
	focuses := old != nil && asked && f.Overlay() == nil
	switch replaces := focuses && f.leaving == nil; {
	case replaces && panes.Doubled(old):
		panes.PushDown(v)
		panes.Remove(old)
	case replaces && old.Doc.Path() == "" && v.Doc.Path() != "" && old.Shown().Len() == 0:
		panes.PushDown(v)
		f.Buffers().Close(old.Buffer, false)
	case focuses:
		panes.AddTab(v)
		panes.Focus(v)
	default:
		panes.AddTab(v)
	}
}

// focus gives the keyboard to a view of a buffer.
func (f *files) focus(b *view.Buffer) {
	if f.Overlay() == nil { // which belongs to the view that it was opened on
		f.Panes().Focus(f.Panes().ViewOf(b))
	}
}
