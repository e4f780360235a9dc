package peer

import (
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"

	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/share/tree"
)

// A folder stands in for the relay towards its open texts: each works as it would with a link of its own.
// The methods of this file need the lock.

func (d *Folder) find(id string) *file {
	raw, err := hex.DecodeString(id)
	if err != nil || len(raw) != len(tree.ID{}) {
		return nil
	}
	return d.s.known.files[tree.ID(raw)]
}

// open opens a text, and tells it what the connection has said so far.
func (d *Folder) open(f *file) (*Peer, error) {
	p, err := d.s.open(f)
	if err != nil {
		return nil, err
	}
	if d.s.state == participant.Online && d.s.known.logged {
		p.handle(session.Event{Kind: session.CaughtUp})
	}
	for _, key := range slices.Sorted(maps.Keys(d.others)) {
		if other := d.others[key]; other.File != nil && *other.File == f.id {
			p.handle(session.Event{Kind: session.Presence, Peer: key, Payload: other.Text})
		}
	}
	return p, nil
}

// openUnsent opens the texts that the relay lacks some of, since only an open one is sent.
func (d *Folder) openUnsent() {
	for _, f := range d.s.known.files {
		d.openIfUnsent(f)
	}
}

func (d *Folder) openIfUnsent(f *file) {
	if f.peer == nil && f.base != nil && d.s.link.CanEdit() && d.s.known.logged && f.unsent() {
		_, _ = d.open(f) // if it fails, so does Open, and nothing can have been typed in it
	}
}

func (d *Folder) handle(e session.Event) {
	switch e.Kind {
	case session.Presence, session.Left:
		d.meet(e)
		return
	case session.Stored:
		if len(d.inFlight) > 0 {
			d.inFlight[0].handle(e)
			d.inFlight = d.inFlight[1:]
		}
		return
	case session.WantSnapshot: // the relay will ask an editor
		return
	case session.CaughtUp:
		if !d.s.known.logged { // a text sent now would be a folder with no name
			return
		}
	case session.Offline:
		d.inFlight = nil
		for key := range d.others {
			d.leave(key)
		}
	}
	for _, p := range d.s.texts {
		p.handle(e)
	}
	if e.Kind == session.CaughtUp {
		d.openUnsent() // the log may be an older one, or that of a new link
		d.announce()
	}
}

func (d *Folder) meet(e session.Event) {
	var news tree.Presence
	if e.Kind == session.Left || json.Unmarshal(e.Payload, &news) != nil || news.Process == d.process {
		d.leave(e.Peer)
		return
	}
	for key, old := range d.others {
		if news.Outdates(old, key == e.Peer) {
			d.leave(key)
		}
	}
	if old := d.others[e.Peer]; old != nil || len(d.others) < maxPeople {
		d.others[e.Peer] = &news
		d.s.news++
		d.toFile(news.File, session.Event{Kind: session.Presence, Peer: e.Peer, Payload: news.Text})
	}
}

func (d *Folder) leave(key uint64) {
	if old := d.others[key]; old != nil {
		delete(d.others, key)
		d.s.news++
		d.toFile(old.File, session.Event{Kind: session.Left, Peer: key})
	}
}

func (d *Folder) toFile(id *tree.ID, e session.Event) {
	if id != nil && d.s.known.files[*id] != nil && d.s.known.files[*id].peer != nil {
		d.s.known.files[*id].peer.handle(e)
	}
}

// send does an effect of a text.
func (d *Folder) send(from *Peer, effect participant.Effect) {
	switch e := effect.(type) {
	case participant.Append:
		d.inFlight = append(d.inFlight, from)
		d.s.conn.Append(d.s.known.wrap(from.file.id, e.Payload))
	case participant.Announce:
		d.presence[from] = e.Presence
		if from == d.shown {
			d.announce()
		}
	}
}

func (d *Folder) announce() {
	mine := tree.Presence{Process: d.process, Author: d.s.author}
	if text := d.presence[d.shown]; text != nil {
		mine.File, mine.Text = &d.shown.file.id, text
	}
	data, _ := json.Marshal(mine) // it cannot fail
	d.s.conn.Announce(data)
}
