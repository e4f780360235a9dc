// Package peer makes a program a participant in a shared document, beside people
// who use the editor. It uses no files, and builds for any system, the browser included.
//
// A Peer's state is a replica of the document in memory, its own undo steps, and an
// inbox of other people's changes. It sends its edits in the background, and
// reconnects for as long as it is open. The inbox is merged only in Merge and Sync,
// so a position in the text stays right until the program itself changes the text.
//
// If its Options ask for that, a Peer also has a [Review]: comments, suggestions and collisions.
//
// Any goroutine may call a Peer's methods.
package peer

import (
	"context"
	"errors"
	"sync"
	"time"

	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/text/ranges"
	"quire/piece"
)

// The errors that callers may want to tell apart.
var (
	ErrViewOnly      = participant.ErrViewOnly
	ErrNothingToUndo = participant.ErrNothingToUndo
	ErrNothingToRedo = participant.ErrNothingToRedo
	ErrEnded         = errors.New("the link has been ended")
	ErrClosed        = errors.New("the peer is closed")
)

// A Peer is one participant in a shared document.
type Peer struct {
	conn   *transport.Conn[session.Event]
	follow func(piece.Edit)
	review *reviewSide // nil unless it was asked for

	mu      sync.Mutex
	me      *participant.Participant
	stopped error         // why nothing more will be sent or received
	news    bool          // something has come since the last Merge
	changed chan struct{} // closed and replaced when any of this changes
	rest    *time.Timer   // frees the state of merges, once nobody types
}

// Text returns the present text. It is a snapshot, which later edits do not change.
func (p *Peer) Text() piece.Text {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.me.Text()
}

// Edit makes edits as one undo step, in order: each position refers to the text after the edit before.
// Positions count bytes, and should not split a character. It works offline too.
func (p *Peer) Edit(edits ...piece.Edit) error {
	return p.step(func() error { return p.me.Edit(edits, false) })
}

// Undo takes back this peer's last step, and leaves other people's edits alone.
func (p *Peer) Undo() error { return p.reverse(steps.Undo) }

// Redo takes back the last Undo.
func (p *Peer) Redo() error { return p.reverse(steps.Redo) }

// steps is an undo history: the text's, or that with the review's woven in.
type steps interface {
	Undo(done func([]piece.Edit, error))
	Redo(done func([]piece.Edit, error))
}

func (p *Peer) reverse(do func(steps, func([]piece.Edit, error))) error {
	return p.step(func() (failure error) {
		var own steps = p.me.Steps()
		if p.review != nil {
			own = p.review.threads.Steps()
		}
		do(own, func(_ []piece.Edit, err error) { failure = err }) // called before do returns, since the history is in memory
		return failure
	})
}

// A Selection is a cursor at Head, and the text between there and Anchor.
type Selection struct{ Anchor, Head int }

// Select shows the others where this peer is. The selections then follow the text.
func (p *Peer) Select(selections ...Selection) {
	own := make([]ranges.Selection, len(selections))
	for i, s := range selections {
		own[i] = ranges.Selection(s)
	}
	_ = p.step(func() error { // a peer that has stopped has nobody to tell
		p.me.Share().People().Select(own)
		return nil
	})
}

// A Person is someone else who has the document open.
type Person struct {
	Name       string
	Selections []Selection // in the present text
}

// Others returns who else is here, in order of arrival.
func (p *Peer) Others() (people []Person) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, other := range p.me.Share().People().Peers() {
		person := Person{Name: other.Author.Name}
		for r := range other.Selections.All() {
			person.Selections = append(person.Selections, Selection(ranges.SelectionOf(r)))
		}
		people = append(people, person)
	}
	return people
}

// Wait returns once there is news since the last Merge: changes or threads to merge, or
// someone who has come, moved or gone. It fails once the peer has stopped and
// has no news left.
func (p *Peer) Wait(ctx context.Context) error {
	return p.until(ctx, p.hasNews)
}

// Merge brings other people's changes into the text, and their threads into the review.
func (p *Peer) Merge() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.merge()
}

// Sync merges, until the relay has stored all of this peer's edits and the text has
// all that the relay has sent. While the relay cannot be reached it waits, so give
// it a context that ends.
func (p *Peer) Sync(ctx context.Context) error {
	return p.until(ctx, func() bool {
		p.merge()
		return p.stopped == nil && p.me.Share().Synced()
	})
}

// Close leaves the document. Edits that the relay has not stored are dropped, so
// call Sync first. The text can still be read.
func (p *Peer) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stop(ErrClosed)
}
