package share

import (
	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

func (s *share) note(v *view.View) editor.Note {
	link, state := linkOf(s, v, nil), v.Doc.Share()
	wanted := s.buffers.Of(v.Buffer).showLink && len(state.People().Peers()) == 0
	words := "quire join " + link
	if folder, start := s.Env().FolderOf(v), &s.Env().Start; folder != nil {
		wanted = s.showFolderLink
		if start.Summary != "" && folder.Root == start.Dir {
			words = start.Summary + " " + words
		}
	}
	if !wanted || link == "" {
		return editor.Note{}
	}
	return editor.Note{Text: words, Secret: true}
}

// copyLink also shows the link, since a terminal may ignore the clipboard and
// not say so.
func (s *share) copyLink(v *view.View, kind func(wire.Link) wire.Link) {
	if _, shared := s.sharedPath(v); shared {
		s.Show(linkNote{s, kind})
		s.Do(editor.Copy{Text: []byte(linkOf(s, v, kind)), Only: true})
	}
}

func (s *share) copyCommentLink(v *view.View) {
	viewOnly := v.Doc.Share().ViewOnly() && !v.Doc.Review().Commenter // not from the link, which a replay does not have
	if folder := s.Env().FolderOf(v); folder != nil {
		viewOnly = folder.ViewOnly && !folder.Commenter
	}
	if viewOnly {
		s.Fail(participant.ErrViewOnly)
		return
	}
	s.copyLink(v, wire.Link.Comment)
}

// linkOf returns the link of the share that a view is in, or "". Unless kind is nil, it is the link that kind makes of that.
func linkOf(h editor.Host, v *view.View, kind func(wire.Link) wire.Link) string {
	text := v.Doc.Share().Link()
	if folder := h.Env().FolderOf(v); folder != nil {
		text = folder.Link
	}
	if link, err := wire.ParseLink(text); err == nil && kind != nil {
		return kind(link).String()
	}
	return text
}

// A linkNote shows a link. Nothing edits the text while it is up: a key that
// would was more likely meant to close the note, or to copy the link.
type linkNote struct {
	host editor.Host
	kind func(wire.Link) wire.Link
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
	f.Note("Copied "+linkOf(n.host, n.host.View(), n.kind)+" (Esc closes this)", f.Theme.Question)
}

// Traits implements [editor.Overlay].
func (linkNote) Traits() editor.Traits { return editor.Traits{Secret: true} }
