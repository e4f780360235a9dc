package monkey

import (
	"fmt"
	"slices"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/storage/store"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

// A room stands for the relay of one shared document, and never fails. Package
// sim has the real one, and its faults.
type room struct {
	world      *world
	link, path string
	log        []session.Event
	members    []member
	peer       *window // nil until the document has arrived
	ended      bool
}

// A member is one document of one window.
type member struct {
	window *window
	id     int
}

func (s member) hear(e session.Event) { s.window.report(s.id, document.Event{Relay: &e}) }

func (s member) key() uint64 { return s.window.env.Author.ID + uint64(s.id) }

// relay does an effect that a keeper cannot.
func (w *world) relay(s member, effect document.Effect) {
	k := s.window.stores[s.id]
	if share, ok := effect.(document.Share); ok {
		link, err := wire.LinkFromSecret("http://relay.invalid", [16]byte{byte(len(w.rooms)), 1})
		must(err)
		event, err := k.Share(share, record.Link{URL: link.String()})
		if err != nil {
			event.Problem = err.Error()
		}
		w.rooms = append(w.rooms, &room{world: w, link: link.String(), path: k.Path()})
		s.window.report(s.id, event)
		return
	}
	toRelay, ok := effect.(document.ToRelay)
	if !ok {
		must(fmt.Errorf("the monkey does not know the effect %T", effect))
	}
	for _, r := range w.rooms {
		if dial, ok := toRelay.Effect.(participant.Dial); ok && r.link == k.Link().URL {
			r.admit(s, dial.Resume)
		} else if slices.Contains(r.members, s) {
			r.do(s, toRelay.Effect)
		}
	}
}

func (r *room) admit(s member, from wire.Position) {
	if r.ended {
		s.hear(session.Event{Kind: session.Ended})
		return
	}
	r.members = append(r.members, s)
	for _, e := range r.log[from.Seq:] {
		s.hear(e)
	}
	s.hear(session.Event{Kind: session.CaughtUp})
}

func (r *room) do(s member, effect participant.Effect) {
	switch e := effect.(type) {
	case participant.Dial, participant.HangUp:
		r.members = slices.DeleteFunc(r.members, func(other member) bool { return other == s })
		r.tell(s, session.Event{Kind: session.Left, Peer: s.key()})
	case participant.Append:
		message := session.Event{Kind: session.Message, Payload: e.Payload, At: wire.Position{Seq: uint64(len(r.log) + 1)}}
		r.log = append(r.log, message)
		r.tell(member{}, message)
		s.hear(session.Event{Kind: session.Stored, At: message.At})
	case participant.Announce:
		r.tell(s, session.Event{Kind: session.Presence, Peer: s.key(), Payload: e.Presence})
	case participant.End:
		r.tell(member{}, session.Event{Kind: session.Ended})
		r.members, r.ended = nil, true
	default:
		must(fmt.Errorf("the monkey does not know the effect %T", effect))
	}
}

func (r *room) tell(but member, e session.Event) {
	for _, s := range r.members {
		if s != but {
			s.hear(e)
		}
	}
}

// runPeer has the peer join, and then catch up most of the time.
func (r *room) runPeer() {
	w := r.world
	if r.peer != nil {
		r.peer.deliver(pick(w, 0, all, all))
	}
	if r.peer != nil || len(r.log) == 0 {
		return
	}
	var download document.Download
	for _, e := range r.log {
		must(download.Add(e))
	}
	r.peer = w.newWindow("Peer "+w.grapheme(), nil, input.Size{Width: 30, Height: 6})
	request := document.Request{Path: r.path}
	k, _, err := store.Open(r.peer.env, request)
	must(err)
	must(k.Join(&download, record.Link{URL: r.link}, document.Neither))
	k.Close()
	r.peer.open(editor.Open{ID: 1, Request: request})
	r.peer.deliver(all)
}
