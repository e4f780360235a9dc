// Package peer makes a program a participant in a shared document, beside people
// who use the editor. It uses no files, and builds for any system, the browser included.
//
// A Peer's state is a replica of the document in memory, its own undo steps, and an
// inbox of other people's changes. It sends its edits in the background, and
// reconnects for as long as it is open. The inbox is merged only in Merge and Sync,
// so a position in the text stays right until the program itself changes the text.
//
// If its Options ask for that, a Peer also has a [Review]: comments, suggestions and collisions.
// With a [Store], its unsent work outlives it. A [Folder] opens a Peer for each text of a shared folder.
//
// Any goroutine may call a Peer's methods.
package peer

import (
	"context"
	"errors"
	"time"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/review/collision"
	"quire/internal/review/threads"
	"quire/internal/text/ranges"
	"quire/piece"
)

// The errors that callers may want to tell apart.
var (
	ErrViewOnly      = participant.ErrViewOnly
	ErrNothingToUndo = participant.ErrNothingToUndo
	ErrNothingToRedo = participant.ErrNothingToRedo
	ErrEnded         = errors.New("the link has been ended")
	ErrMissing       = errors.New("does not have this document")
	ErrTooLarge      = errors.New("the share is too large")
	ErrClosed        = errors.New("the peer is closed")
)

// A Peer is one participant in a shared document.
type Peer struct {
	s    *share // whose lock is that of all the rest
	file *file

	me      *participant.Participant
	threads *threads.Threads // nil unless they were asked for
	watch   collision.Watch
	follow  func(piece.Edit)

	news    bool        // something has come since the last Merge
	heard   int         // the share's count of news at that
	touched bool        // since the last step was finished
	rest    *time.Timer // frees the state of merges, once nobody types
}

// Name returns that of the file, when it was first shared.
func (p *Peer) Name() string { return p.file.origin.Name }

// Link returns the one that the peer follows now. That is a new one once the share has moved.
func (p *Peer) Link() wire.Link { return p.s.lockedLink() }

// Connection returns how the peer stands towards its relay. A new [State] is news for [Peer.Wait].
func (p *Peer) Connection() Connection { return p.s.lockedConnection() }

// Follow has a function told of every edit to the text from now on, whoever made it, in place of any other.
// It runs inside the Peer's method that changes the text, and must not call the Peer.
func (p *Peer) Follow(follow func(piece.Edit)) {
	p.s.mu.Lock()
	defer p.s.mu.Unlock()
	p.follow = follow
}

// Receive takes in a record of another peer's own work, which that has added to the same [Store]. So
// the two see each other's edits with no relay.
func (p *Peer) Receive(record []byte) error { return p.s.receiveKept(record) }

// step gives the participant an input, unless the peer has stopped.
func (p *Peer) step(input func() error) error {
	return p.s.step(func() error {
		p.touched = true
		return input()
	})
}

// Text returns the present text. It is a snapshot, which later edits do not change.
func (p *Peer) Text() piece.Text {
	p.s.mu.Lock()
	defer p.s.mu.Unlock()
	return p.me.Text()
}

// Edit makes edits as one undo step, in order: each position refers to the text after the edit before.
// Positions count bytes, and should not split a character. It works offline too.
func (p *Peer) Edit(edits ...piece.Edit) error {
	return p.step(func() error { return p.me.Edit(edits, false) })
}

// Extend is Edit, as more of the last undo step.
func (p *Peer) Extend(edits ...piece.Edit) error {
	return p.step(func() error { return p.me.Edit(edits, true) })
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
		if p.threads != nil {
			own = p.threads.Steps()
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
	ID         uint64 // the same on every screen, so it can choose their colour
	Name       string
	Selections []Selection // in the present text
}

// Others returns who else is here, in order of arrival.
func (p *Peer) Others() (people []Person) {
	p.s.mu.Lock()
	defer p.s.mu.Unlock()
	for _, other := range p.me.Share().People().Peers() {
		person := Person{ID: other.Author.ID, Name: other.Author.Name}
		for r := range other.Selections.All() {
			person.Selections = append(person.Selections, Selection(ranges.SelectionOf(r)))
		}
		people = append(people, person)
	}
	return people
}

// Wait returns once there is news since the last Merge: changes or threads to merge, a new State, or
// someone who has come, moved or gone. It fails once the peer has stopped and
// has no news left.
func (p *Peer) Wait(ctx context.Context) error {
	return p.s.until(ctx, func() bool { return p.s.hasNewsSince(p.heard) || p.hasNews() })
}

// Merge brings other people's changes into the text, and their threads into the review.
func (p *Peer) Merge() {
	p.s.mu.Lock()
	defer p.s.mu.Unlock()
	p.heard = p.s.news
	p.merge()
}

// Sync merges, until the relay has stored all of this peer's edits and the text has
// all that the relay has sent. While the relay cannot be reached it waits, so give
// it a context that ends.
func (p *Peer) Sync(ctx context.Context) error {
	return p.s.until(ctx, func() bool {
		p.heard = p.s.news
		p.merge()
		return p.s.stopped == nil && p.me.Share().Synced()
	})
}

// Close leaves the document. Edits that the relay has not stored are dropped, unless there is a [Store], so
// call Sync first. The text can still be read.
func (p *Peer) Close() { p.s.close() }
