package participant

import (
	"cmp"
	"encoding/json"
	"slices"

	"quire/collab"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/undo"
)

const (
	maxSelections = 100 // announced to peers
	maxPeers      = 1000
)

// A Presence is what a window tells the others about itself.
type Presence struct {
	Replica    uint64 `scrub:"id"`
	Author     undo.Author
	Heads      []undo.ID
	Selections []ranges.Selection // in the text at Heads
	Hash       uint64             `json:",omitempty" scrub:"peersum"` // of the text at Heads, once nobody is typing
	Screen     *Screen            `json:",omitempty"`                 // 1.0 sends none
}

// A Screen says what a window shows of a text.
type Screen struct {
	Top    int  // a position in its first row
	Line   int  // of its cursor, from 1
	Cursor bool // the cursor is on screen
}

// A Peer is someone else who has the document open.
type Peer struct {
	Key        uint64 // of the connection
	Author     undo.Author
	Selections ranges.Set[ranges.Direction] // in the present text; only to be read

	Screen *Screen // in the present text; nil if it is not known

	latest  Presence
	waiting bool // for the version that latest speaks of
}

// Cursor returns where the peer's first cursor is, if that is known.
func (p *Peer) Cursor() (int, bool) {
	for r := range p.Selections.All() {
		return ranges.SelectionOf(r).Head, true
	}
	return 0, false
}

func (p *Peer) choose(selections []ranges.Selection) {
	all := make([]ranges.Range[ranges.Direction], len(selections))
	for i, s := range selections {
		all[i] = s.Range()
	}
	p.Selections = ranges.Of(all...)
}

// People is who is in a shared document, this window included. If the document is
// not shared it is nil, and its exported methods still work.
type People struct {
	p     *Participant
	peers []*Peer

	mine    []ranges.Selection
	screen  *Screen
	changed bool // this window's presence, since it was announced

	placing bool // a peer's version is so far back that reaching it takes several turns

	hash    uint64 // of the present text, or 0
	checked bool   // the present text, against its history
}

// Peers returns the others who are here, in order of arrival.
func (c *People) Peers() []*Peer {
	if c == nil {
		return nil
	}
	return c.peers
}

// CursorOf returns the peer with a key, and where their cursor is. It returns nil
// if they have left, or that is not known yet.
func (c *People) CursorOf(key uint64) (*Peer, int) {
	for _, p := range c.Peers() {
		if pos, known := p.Cursor(); known && p.Key == key {
			return p, pos
		}
	}
	return nil, 0
}

// Select tells the peers where this window's selections are.
func (c *People) Select(selections []ranges.Selection) {
	selections = selections[:min(len(selections), maxSelections)]
	if c != nil && !slices.Equal(c.mine, selections) {
		c.mine, c.changed = append(c.mine[:0], selections...), true
	}
}

// Show tells the peers what this window shows.
func (c *People) Show(screen Screen) {
	if c != nil && (c.screen == nil || *c.screen != screen) {
		c.screen, c.changed = new(screen), true
	}
}

// AnnounceHash tells the peers the hash of a text that is at rest, so that a fault
// in a merge is found.
func (c *People) AnnounceHash() {
	if c != nil && c.hash == 0 {
		c.hash, _ = collab.Hash(c.p.Text()) // a shared text is in memory
		c.changed = true
		c.compareHashes()
	}
}

// follow moves every selection with the text. Peers do the same with this
// window's, so another's edit needs no announcement.
func (c *People) follow(e *piece.Edit) {
	c.hash, c.checked = 0, false
	for i, s := range c.mine {
		c.mine[i] = s.Map(*e)
	}
	c.screen = c.screen.after(e)
	for _, p := range c.peers {
		p.Screen = p.Screen.after(e)
		rule := ranges.KeepEmpty
		if p.waiting { // a peer who has announced a version still to come is typing
			rule |= ranges.Trailing
		}
		p.Selections.Follow(e, rule)
	}
}

// after returns a screen as it is after an edit. The first row stays with its text.
func (s *Screen) after(e *piece.Edit) *Screen {
	if s == nil || e.From > s.Top {
		return s
	}
	return &Screen{e.Map(s.Top, s.Top > 0 && e.From == e.To), s.Line, s.Cursor}
}

func (c *People) announce() {
	if !c.changed {
		return
	}
	c.changed = false
	p := c.p
	data, _ := json.Marshal(Presence{p.replica.Next().Replica, p.author, p.replica.Heads(), c.mine, c.hash, c.screen}) // it cannot fail
	p.owner.Send(Announce{data})
}

func (c *People) leave(key uint64) {
	c.peers = slices.DeleteFunc(c.peers, func(p *Peer) bool { return p.Key == key })
}

func (c *People) meet(key uint64, payload []byte) {
	var news Presence
	if json.Unmarshal(payload, &news) != nil || news.Replica == c.p.replica.Next().Replica {
		return // a connection that died silently lingers, even this window's own
	}
	c.peers = slices.DeleteFunc(c.peers, func(old *Peer) bool { return old.latest.Replica == news.Replica && old.Key != key })
	news.Selections = news.Selections[:min(len(news.Selections), maxSelections)]
	i := slices.IndexFunc(c.peers, func(p *Peer) bool { return p.Key == key })
	if i < 0 {
		if len(c.peers) >= maxPeers {
			return
		}
		i, c.peers = len(c.peers), append(c.peers, &Peer{Key: key})
	}
	c.peers[i].Author, c.peers[i].latest, c.peers[i].waiting = news.Author, news, true
	c.place()
	c.compareHashes()
}

// place finds the selections of those whose versions have arrived.
func (c *People) place() {
	c.placing = false
	for _, p := range c.peers {
		if !p.waiting || len(c.p.inbox) > 0 {
			continue
		}
		if !c.p.replica.Prepare(&undo.Change{Parents: p.latest.Heads}) {
			c.placing = true
			return
		}
		var positions []int
		for _, s := range p.latest.Selections {
			positions = append(positions, s.Anchor, s.Head)
		}
		screen := cmp.Or(p.latest.Screen, &Screen{})
		located, ok := c.p.replica.Locate(p.latest.Heads, append(positions, screen.Top)...)
		if !ok {
			continue
		}
		if p.latest.Screen != nil {
			p.Screen = &Screen{located[len(positions)], screen.Line, screen.Cursor}
		}
		located = located[:len(positions)]
		var selections []ranges.Selection
		for pair := range slices.Chunk(located, 2) {
			selections = append(selections, ranges.Selection{Anchor: pair[0], Head: pair[1]})
		}
		p.choose(selections)
		p.waiting = false
	}
}

// compareHashes rebuilds the text from the log if a resting peer at the same
// version has another. That takes a fault in one of the two programs.
func (c *People) compareHashes() {
	if c.hash == 0 || c.checked {
		return
	}
	p, heads := c.p, c.p.replica.Heads()
	i := slices.IndexFunc(c.peers, func(other *Peer) bool {
		return other.latest.Hash != 0 && other.latest.Hash != c.hash && slices.Equal(other.latest.Heads, heads)
	})
	if i < 0 {
		return
	}
	c.checked = true
	p.warn("%s has another text at the same version. Checking this one against its history.", c.peers[i].Author.Name)
	if !p.HasHistory() {
		p.owner.Recall()
	} else if err := p.Rebuild(p.floor.Text, nil); err != nil {
		p.Reject(err)
	}
	p.Moved()
}
