package editor

import (
	"errors"
	"fmt"
	"slices"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

func shareCommands() []command {
	return []command{
		{name: "share", title: "Share this file", run: (*Editor).share},
		{name: "copy-link", title: "Copy the link", run: func(e *Editor) { e.copyLink(false) }},
		{name: "copy-view-link", title: "Copy the view-only link", run: func(e *Editor) { e.copyLink(true) }},
		{name: "peers", title: "Who is here: jump to a peer", keys: keys{"Alt+K"}, run: func(e *Editor) {
			e.pickPeer("Who is here", func(v *view, _ uint64, pos int) { v.moveTo(snap(v.doc.Text(), pos)) })
		}},
		{name: "follow", title: "Follow a peer", run: func(e *Editor) {
			e.pickPeer("Follow", func(v *view, key uint64, _ int) { v.following, v.tracing = key, false })
		}},
		{name: "stop-sharing", title: "Stop sharing", run: (*Editor).stopSharing},
	}
}

var errNotShared = errors.New("this file is not shared")

func (e *Editor) share() {
	b := e.view.buffer
	if b.doc.Share().Link() != "" {
		e.copyLink(false)
		b.showLink = true
		return
	}
	b.toShare = true
	e.resumeSharing()
}

// resumeSharing shares the files that wait for it, unless they are being saved.
func (e *Editor) resumeSharing() {
	for _, b := range e.buffers {
		if _, saving := b.doc.File().Saver().Progress(); saving || !b.toShare {
			continue
		}
		b.toShare = false
		if err := b.doc.StartSharing(); err != nil {
			e.fail(fmt.Errorf("not shared: %w", err))
		} else {
			b.showLink = true
		}
	}
}

// copyLink also shows the link, since a terminal may ignore the clipboard and
// not say so.
func (e *Editor) copyLink(viewOnly bool) {
	b := e.view.buffer
	if b.doc.Share().Link() == "" {
		e.fail(errNotShared)
		return
	}
	e.overlay = linkNote{viewOnly}
	e.do(Copy{Text: []byte(linkOf(b.doc, viewOnly)), Only: true})
}

func linkOf(doc *document.Document, viewOnly bool) string {
	if link, err := wire.ParseLink(doc.Share().Link()); err == nil && viewOnly {
		return link.View().String()
	}
	return doc.Share().Link()
}

// A linkNote shows a link. Nothing edits the text while it is up: a key that
// would was more likely meant to close the note, or to copy the link.
type linkNote struct{ viewOnly bool }

func (linkNote) handle(e *Editor, event input.Event) {
	c := e.keys[event.Key]
	switch key := event.Key; {
	case key == "Esc", key == "Enter", key == " ", key == "Ctrl+C":
		e.overlay = nil
	case event.Mouse != nil, c != nil && (c.name == "paste" || c.group != editingGroup && c.group != formattingGroup):
		e.overlay = nil
		e.dispatch(event)
	}
}

func (n linkNote) draw(e *Editor, g *screen.Grid) {
	e.drawNote(g, "Copied "+linkOf(e.view.doc, n.viewOnly)+" (Esc closes this)", e.theme.Question)
}

func (e *Editor) pickPeer(title string, accept func(*view, uint64, int)) {
	v, peers := e.view, slices.Clone(e.view.doc.Share().People().Peers())
	if len(peers) == 0 {
		e.say("Nobody else is here.")
		return
	}
	items := make([]widget.Item, len(peers))
	for i, p := range peers {
		items[i].Label = p.Author.Name
		if pos, known := p.Cursor(); known {
			line, _ := v.doc.Text().LineAt(pos)
			items[i].Detail = fmt.Sprintf("line %d", line+1)
		}
	}
	e.pick(title, items, func(i int) {
		if peer, pos := v.doc.Share().People().CursorOf(peers[i].Key); peer != nil {
			accept(v, peer.Key, pos)
			v.centre = true
		}
	})
}

func (e *Editor) stopSharing() {
	doc := e.view.doc
	if doc.Share().Link() == "" {
		e.fail(errNotShared)
		return
	}
	e.confirm("End the link for everyone? They keep their copies.", func() { e.fail(doc.StopSharing()) })
}
