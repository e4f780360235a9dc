package share

import (
	"fmt"
	"slices"

	"quire/internal/document/participant"
	"quire/internal/text/ranges"
	"quire/ui/internal/dialog"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// maxNamed is how many peers the status line names.
const maxNamed = 4

func (s share) jump(v *view.View) {
	s.pickPeer(v, "Who is here", func(_ *participant.Peer, cursor int) { v.MoveTo(v.Snap(cursor)) })
}

func (s share) follow(v *view.View) {
	s.pickPeer(v, "Follow", func(peer *participant.Peer, _ int) { v.Following, v.ShowCursor = peer.Key, false })
}

func (s share) pickPeer(v *view.View, title string, accept func(peer *participant.Peer, cursor int)) {
	peers := slices.Clone(v.Doc.Share().People().Peers())
	if len(peers) == 0 {
		s.Say("Nobody else is here.")
		return
	}
	items := make([]widget.Item, len(peers))
	for i, p := range peers {
		items[i].Label = p.Author.Name
		if cursor, known := p.Cursor(); known {
			line, _ := v.Doc.Text().LineAt(cursor)
			items[i].Detail = fmt.Sprintf("line %d", line+1)
		}
	}
	dialog.Pick(s, title, items, func(i int) {
		if peer, cursor := v.Doc.Share().People().CursorOf(peers[i].Key); peer != nil { // nil if they have left meanwhile
			accept(peer, cursor)
			v.Centre = true
		}
	})
}

func (s share) marks(v *view.View, from, to int) (layers []render.Layer) {
	for _, peer := range v.Doc.Share().People().Peers() {
		look := func(ranges.Direction) screen.Style { return s.Env().Theme.Of(peer.Author) }
		layers = append(layers, render.Layer{Level: render.Peers, Shape: render.Columns, Marks: ranges.Convert(peer.Selections.In(from, to), look)})
	}
	return layers
}

func (s share) status(v *view.View) (fields []render.Field) {
	state, looks := v.Doc.Share(), &s.Env().Theme
	if state == nil {
		return nil
	}
	if peer, _ := state.People().CursorOf(v.Following); peer != nil {
		text := " following " + phrase.Shorten(peer.Author.Name, 16) + " "
		fields = append(fields, render.Field{Text: text, Style: looks.Of(peer.Author), Slot: render.Following, Rank: 1})
	}
	peers := state.People().Peers()
	for i, peer := range peers[:min(len(peers), maxNamed)] {
		text := " " + phrase.Shorten(peer.Author.Name, 16) + " "
		fields = append(fields, render.Field{Text: text, Style: looks.Of(peer.Author), Slot: render.People, Rank: 2 + min(i, 1)*2})
	}
	if len(peers) > maxNamed {
		fields = append(fields, render.Field{Text: fmt.Sprintf("+%d", len(peers)-maxNamed), Slot: render.People, Rank: 2})
	}
	return append(fields, render.Field{Text: connection(state), Slot: render.People})
}

func connection(s *participant.Share) string {
	switch state := s.State(); {
	case state == participant.Offline || state == participant.Stopped:
		return "offline, " + phrase.Count(s.UnsentChanges(), "change") + " unsent"
	case state == participant.Connecting:
		return "connecting"
	case s.Synced(): // before Reason: a busy relay may have stored the same edits from another window
		return "synced"
	case s.Reason() != "":
		return "relay busy, " + phrase.Count(s.UnsentChanges(), "change") + " unsent"
	}
	return "sending"
}

func checkPeers(v *view.View) error {
	for _, peer := range v.Doc.Share().People().Peers() {
		for r := range peer.Selections.All() {
			if length := v.Doc.Text().Len(); r.From < 0 || r.To > length {
				return fmt.Errorf("a peer's selection is out of range: %v in %d bytes", r, length)
			}
		}
	}
	return nil
}
