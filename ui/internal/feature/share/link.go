package share

import (
	"quire/collab/wire"
	"quire/internal/document"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

func (s share) note(v *view.View) editor.Note {
	state := v.Doc.Share()
	if !s.buffers.Of(v.Buffer).showLink || state == nil || len(state.People().Peers()) > 0 {
		return editor.Note{}
	}
	return editor.Note{Text: "quire join " + state.Link(), Secret: true}
}

// copyLink also shows the link, since a terminal may ignore the clipboard and
// not say so.
func (s share) copyLink(v *view.View, viewOnly bool) {
	if v.Doc.Share() == nil {
		s.Fail(errNotShared)
		return
	}
	s.Show(linkNote{s, viewOnly})
	s.Do(editor.Copy{Text: []byte(linkOf(v.Doc, viewOnly)), Only: true})
}

func linkOf(doc *document.Document, viewOnly bool) string {
	if link, err := wire.ParseLink(doc.Share().Link()); err == nil && viewOnly {
		return link.View().String()
	}
	return doc.Share().Link()
}

// A linkNote shows a link. Nothing edits the text while it is up: a key that
// would was more likely meant to close the note, or to copy the link.
type linkNote struct {
	host     editor.Host
	viewOnly bool
}

// Handle implements [editor.Overlay].
func (n linkNote) Handle(event input.Event) {
	c := n.host.Commands().BoundTo(event.Key)
	switch key := event.Key; {
	case key == "Esc", key == "Enter", key == " ", key == "Ctrl+C":
		n.host.Show(nil)
	case event.Mouse != nil, c != nil && (c.Name == "paste" || c.Group != editor.Editing && c.Group != editor.Formatting):
		n.host.Show(nil)
		n.host.Keyboard().ToText(event)
	}
}

// Draw implements [editor.Overlay].
func (n linkNote) Draw(f *render.Frame) {
	f.Note("Copied "+linkOf(n.host.View().Doc, n.viewOnly)+" (Esc closes this)", f.Theme.Question)
}

// Traits implements [editor.Overlay].
func (linkNote) Traits() editor.Traits { return editor.Traits{Secret: true} }
