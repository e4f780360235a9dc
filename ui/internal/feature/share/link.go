package share

import (
	"quire/collab/wire"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

func (s *share) note(v *view.View) editor.Note {
	link, state := linkOf(s, v, false), v.Doc.Share()
	wanted := s.buffers.Of(v.Buffer).showLink && len(state.People().Peers()) == 0
	if s.Env().FolderOf(v) != nil {
		wanted = s.showFolderLink
	}
	if !wanted || link == "" {
		return editor.Note{}
	}
	return editor.Note{Text: "quire join " + link, Secret: true}
}

// copyLink also shows the link, since a terminal may ignore the clipboard and
// not say so.
func (s *share) copyLink(v *view.View, viewOnly bool) {
	if _, shared := s.sharedPath(v); shared {
		s.Show(linkNote{s, viewOnly})
		s.Do(editor.Copy{Text: []byte(linkOf(s, v, viewOnly)), Only: true})
	}
}

// linkOf returns the link of the share that a view is in, or "".
func linkOf(h editor.Host, v *view.View, viewOnly bool) string {
	text := v.Doc.Share().Link()
	if folder := h.Env().FolderOf(v); folder != nil {
		text = folder.Link
	}
	if link, err := wire.ParseLink(text); err == nil && viewOnly {
		return link.View().String()
	}
	return text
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
	f.Note("Copied "+linkOf(n.host, n.host.View(), n.viewOnly)+" (Esc closes this)", f.Theme.Question)
}

// Traits implements [editor.Overlay].
func (linkNote) Traits() editor.Traits { return editor.Traits{Secret: true} }
