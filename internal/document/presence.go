package document

import (
	"encoding/json"
	"slices"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

const (
	maxSelections = 100 // that are announced
	maxPeers      = 1000
)

// A Selection is a cursor at Head, and the text between there and Anchor.
type Selection struct{ Anchor, Head int }

// From returns where the selected text starts.
func (s Selection) From() int { return min(s.Anchor, s.Head) }

// To returns where it ends.
func (s Selection) To() int { return max(s.Anchor, s.Head) }

// Empty reports whether s is only a cursor.
func (s Selection) Empty() bool { return s.Anchor == s.Head }

// Map returns s after another's edit. A cursor stays before text that is
// inserted at it, and a selection does not take in text at its edges.
func (s Selection) Map(e piece.Edit) Selection {
	from, to := e.Map(s.From(), !s.Empty()), e.Map(s.To(), false)
	if from = min(from, to); s.Head < s.Anchor {
		return Selection{to, from}
	}
	return Selection{from, to}
}

// A Peer is someone else who has the document open.
type Peer struct {
	Key        uint64 `scrub:"keep"` // of the connection
	Author     undo.Author
	Selections []Selection // in the present text

	latest  presence
	waiting bool // for the version that latest speaks of
}

// presence is what a window tells the others about itself.
type presence struct {
	Replica    uint64 `scrub:"id"`
	Author     undo.Author
	Heads      []undo.ID
	Selections []Selection
	Hash       uint64 `json:",omitempty" scrub:"peersum"` // of the text at Heads, once it rests
}

// company is who is here, this window included.
type company struct {
	peers    []Peer
	mine     []Selection
	announce bool
	hash     uint64
	checked  int // the value of edits when a mismatch was last looked into
}

// Peers returns the others who are here, in order of arrival.
func (d *Document) Peers() []Peer {
	if d.share == nil {
		return nil
	}
	return d.share.peers
}

// Select tells the peers where this window's selections are.
func (d *Document) Select(selections []Selection) {
	selections = selections[:min(len(selections), maxSelections)]
	if s := d.share; s != nil && !slices.Equal(s.mine, selections) {
		s.mine, s.announce = append(s.mine[:0], selections...), true
	}
}

// follow moves every selection with the text. Peers do the same with this
// window's, so another's edit needs no announcement.
func (c *company) follow(e piece.Edit) {
	c.hash = 0
	for i, s := range c.mine {
		c.mine[i] = s.Map(e)
	}
	for _, p := range c.peers {
		// A peer that has announced a version still to come is typing.
		for i, s := range p.Selections {
			if p.Selections[i] = s.Map(e); p.waiting {
				p.Selections[i] = Selection{e.Map(s.Anchor, true), e.Map(s.Head, true)}
			}
		}
	}
}

func (c *company) leave(key uint64) {
	c.peers = slices.DeleteFunc(c.peers, func(p Peer) bool { return p.Key == key })
}

func (d *Document) announce() {
	if s := d.share; s.announce {
		s.announce = false
		d.do(Announce{toJSON(presence{d.replica.Next().Replica, d.author, d.replica.Heads(), s.mine, s.hash})})
	}
}

func (d *Document) meet(key uint64, payload []byte) {
	s := d.share
	var p presence
	if json.Unmarshal(payload, &p) != nil || p.Replica == d.replica.Next().Replica {
		return // a connection that died silently lingers, even this window's own
	}
	s.peers = slices.DeleteFunc(s.peers, func(old Peer) bool { return old.latest.Replica == p.Replica && old.Key != key })
	p.Selections = p.Selections[:min(len(p.Selections), maxSelections)]
	i := slices.IndexFunc(s.peers, func(p Peer) bool { return p.Key == key })
	if i < 0 {
		if i = len(s.peers); i >= maxPeers {
			return
		}
		s.peers = append(s.peers, Peer{Key: key})
	}
	s.peers[i].Author, s.peers[i].latest, s.peers[i].waiting = p.Author, p, true
	d.placePeers()
	d.compareHashes()
}

// placePeers finds the selections of those whose versions have arrived.
func (d *Document) placePeers() {
	for i := range d.share.peers {
		p := &d.share.peers[i]
		if !p.waiting || len(d.inbox) > 0 {
			continue
		}
		var positions []int
		for _, s := range p.latest.Selections {
			positions = append(positions, s.Anchor, s.Head)
		}
		if located, ok := d.replica.Locate(p.latest.Heads, positions...); ok {
			p.Selections, p.waiting = nil, false
			for pair := range slices.Chunk(located, 2) {
				p.Selections = append(p.Selections, Selection{pair[0], pair[1]})
			}
		}
	}
}

func (d *Document) announceHash() {
	if s := d.share; s != nil && s.hash == 0 {
		s.hash, _ = collab.Hash(d.Text()) // a shared text is in memory
		s.announce = true
		d.compareHashes()
	}
}

// compareHashes rebuilds the text from the log if a resting peer at the same
// version has another. That takes a fault in one of the two programs.
func (d *Document) compareHashes() {
	s := d.share
	if s.hash == 0 || s.checked == d.edits {
		return
	}
	heads := d.replica.Heads()
	for _, p := range s.peers {
		if p.latest.Hash == 0 || p.latest.Hash == s.hash || !slices.Equal(p.latest.Heads, heads) {
			continue
		}
		s.checked = d.edits
		d.warn("%s has another text at the same version. Checking this one against its history.", p.Author.Name)
		if !d.hasHistory() {
			d.recall()
		} else if err := d.replay(d.past.floor.Text, nil); err != nil {
			d.badChanges(err)
		}
		d.moved()
		return
	}
}
