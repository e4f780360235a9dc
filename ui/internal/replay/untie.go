package replay

import (
	"slices"

	"quire/internal/protocol/session"
	"quire/undo"
)

// reparent returns a bundle's lines with no remote change that needs another event.
// A change waits for its parents, which may be all that came before it. So each
// becomes the first of a replica of its own, made on the text as it was opened.
// Its positions may then be past the end, which the merge allows.
func makeIndependent(b *Bundle) []Line {
	lines := slices.Clone(b.Lines)
	p, err := NewPlayer(b)
	if err != nil {
		return lines
	}
	roots := roots{}
	roots.note(p)
	for i, l := range lines {
		if l.Event == nil {
			continue
		}
		p.Step()
		event := *l.Event
		if o := openingIn(&event); o != nil {
			if event.Document != nil {
				delete(roots, event.Document.ID)
			}
			roots.note(p)
		} else if d := event.Document; d != nil && d.Relay != nil && d.Relay.Kind == session.Message && roots[d.ID] != nil {
			news, message := *d, *d.Relay
			message.Payload = roots[d.ID].reparent(message.Payload, uint64(i))
			news.Relay, event.Document = &message, &news
			lines[i].Event = &event
		}
	}
	return lines
}

// A root is a document as it was opened.
type root struct {
	undo.Version
	own uint64 // the editor's replica
}

// roots holds them by the documents' ids.
type roots map[int]*root

// note adds the documents that are new.
func (r roots) note(p *Player) {
	_ = Guard(func() { // a document that has no root just stays tied
		for id, doc := range p.editor.Documents() {
			if r[id] == nil {
				replica := doc.Participant().Replica()
				r[id] = &root{replica.Checkpoint().Version, replica.Next().Replica}
			}
		}
	})
}

func (r *root) reparent(payload []byte, number uint64) []byte {
	changes, err := undo.Decode(payload)
	if err != nil {
		return payload // a whole document, which needs nothing
	}
	var loose []undo.Change
	for i, c := range changes {
		if c.ID.Replica != r.own && !r.Vector.Has(c.ID.Add(c.Len()-1)) { // the rest are echoes of known changes
			c.ID = undo.ID{Replica: (number+1)<<32 + uint64(i)}
			c.Parents, c.Step, c.Undoes = r.Heads, c.ID, undo.ID{}
			loose = append(loose, c)
		}
	}
	return undo.Encode(loose)
}
