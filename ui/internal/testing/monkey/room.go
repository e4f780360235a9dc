package monkey

import (
	"fmt"
	"slices"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/internal/storage/store"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

// A room stands for the relay of one shared document, and never fails. Package
// sim has the real one, and its faults.
type room struct {
	world   *world
	link    wire.Link
	path    string
	records []*remark.Record // the review log
	log     []session.Event
	members []member
	peer    *window // nil until the document has arrived
	ended   bool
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
		w.rooms = append(w.rooms, &room{world: w, link: link, path: k.Path()})
		s.window.report(s.id, event)
		return
	}
	toRelay, ok := effect.(document.ToRelay)
	if !ok {
		must(fmt.Errorf("the monkey does not know the effect %T", effect))
	}
	for _, r := range w.rooms {
		if dial, ok := toRelay.Effect.(participant.Dial); ok && r.serves(s) {
			r.admit(s, dial.Resume)
		} else if slices.Contains(r.members, s) {
			r.do(s, toRelay.Effect)
		}
	}
}

// serves reports whether a member's document is the room's, connected or not.
func (r *room) serves(s member) bool {
	k := s.window.stores[s.id]
	if k == nil {
		return false
	}
	link, err := wire.ParseLink(k.Link().URL)
	return err == nil && link.ID() == r.link.ID()
}

// spread gives a member's records to the others in its room.
func (w *world) spread(from member, records []*remark.Record) {
	for _, r := range w.rooms {
		if len(records) == 0 || !r.serves(from) {
			continue
		}
		r.records = append(r.records, records...)
		for _, s := range r.members {
			if s != from {
				s.receive(records...)
			}
		}
	}
}

// receive does what the connection to a review log would, but also tells the document of the records that it would drop.
func (s member) receive(records ...*remark.Record) {
	var told, stored remark.Batch
	for _, r := range records {
		own, err := remark.Decode(r.Encode())
		told.Records = append(told.Records, own)
		if err == nil {
			stored.Records = append(stored.Records, own)
		}
	}
	if k := s.window.stores[s.id]; k != nil && !told.Empty() {
		k.Do(document.Post{Origin: k.Origin(), Batch: stored})
		s.window.report(s.id, document.Event{Review: &remark.News{Batch: told}})
	}
}

// apart keeps a member offline while some work is done.
func (r *room) apart(s member, work func()) {
	read := wire.Position{Seq: uint64(len(r.log))}
	r.do(s, participant.HangUp{})
	s.hear(session.Event{Kind: session.Offline, Reason: "the cable is cut"})
	work()
	if r.serves(s) && !slices.Contains(r.members, s) {
		r.admit(s, read)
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
	s.receive(r.records...)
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
	r.peer = w.newPeer()
	link := r.link
	if w.reviews && w.IntN(4) == 0 {
		link = link.Comment()
	}
	r.join(r.peer, link)
}

func (w *world) newPeer() *window {
	return w.newWindow("Peer "+w.grapheme(), nil, input.Size{Width: 30, Height: 6})
}

// join opens the room's document in a window that has no such file.
func (r *room) join(v *window, link wire.Link) {
	var download document.Download
	for _, e := range r.log {
		must(download.Add(e))
	}
	request := document.Request{Path: r.path}
	k, _, err := store.Open(v.env, request)
	must(err)
	must(k.Join(&download, record.Link{URL: link.String()}, document.Neither))
	k.Close()
	v.open(editor.Open{ID: 1, Request: request})
	v.deliver(all)
}

// beGuest has a peer share a file, and the monkey join with a link that may not edit.
func (w *world) beGuest(request document.Request) {
	host := w.newPeer()
	host.disk.WriteFile(request.Path, w.file(request.Path))
	host.open(editor.Open{ID: 1, Request: request})
	host.deliver(all)
	host.share()
	host.deliver(all)
	host.press("Esc")
	must(w.me.disk.Remove(request.Path))
	r := w.rooms[0]
	r.peer = host
	r.join(w.me, pick(w, r.link.Comment(), r.link.Comment(), r.link.ViewThreads(), r.link))
}
