// Package participant is one participant in a document, with no file and no
// journal. It is a step function. The editor's documents and package collab/peer
// are two shells around it.
//
// Its state is a replica, an inbox of changes that are received and not yet
// merged, my undo steps, and while the document is shared, a Share. The log in
// memory may start from a floor, and not from the base. The Owner is then asked for
// the rest when something needs it.
//
// The text changes only in Edit, in an undo or redo, and when the inbox is merged.
// The Owner hears of every edit, in order.
package participant

import (
	"errors"
	"fmt"
	"time"

	"quire/collab"
	"quire/internal/document/record"
	"quire/internal/text/history"
	"quire/piece"
	"quire/undo"
)

const (
	sliceLength = 1000 // changes merged between two paints

	// A log of more operations than this, and than the text has bytes, is worth
	// dropping from memory.
	longLog = 1 << 18
)

// An Owner is what a Participant needs of the program around it.
type Owner interface {
	Now() time.Time
	// Editable returns the owner's reason why the text cannot be edited, or nil.
	Editable() error

	// Follow is told of every edit, whoever made it.
	Follow(Followed)
	// Moved is told after each new version, and whether this user's edit made it.
	Moved(mine bool)
	Tell(record.Notice)
	Send(Effect)

	// Recall asks for the history before the floor, which comes through Rebuild.
	Recall()
	// Rebuilt is told that the text was wrong, and has been made again from its history.
	Rebuilt()
	// Recallable reports whether that is worth asking for now, and why it can never come.
	Recallable() (now bool, lost error)
}

// Followed tells of an edit to the text. With Reset, it tells instead that the
// text was swapped for another, and no position can be mapped.
type Followed struct {
	Edit  piece.Edit
	By    history.Stamp
	Reset bool
	// Suggested says that the edit only shows or hides a suggestion, in a preview of the text.
	Suggested bool
}

// Start is what a Participant starts from.
type Start struct {
	Replica uint64
	Author  undo.Author
	Origin  record.Origin
	Floor   undo.Checkpoint
	Source  *piece.Source // of a base that is read on demand
	// Unmerged says that the history was stored without being merged, so that nobody has looked for twins in it.
	Unmerged bool
}

// A Participant is one replica of a document, and one user's part in it.
type Participant struct {
	owner  Owner
	author undo.Author
	origin record.Origin
	floor  undo.Checkpoint // where the log in memory starts
	source *piece.Source

	replica *collab.Replica
	text    piece.Text // the replica's, unless stale
	stale   bool
	inbox   []undo.Change

	steps    Steps
	twins    twinWatch
	searched undo.Vector // the stored history, in which whoever stored it has looked for twins
	unmerged bool        // as in Start
	share    *Share      // nil unless shared
}

// New returns a participant that is at its floor. What is queued before Load is
// history: the owner does not hear of those edits.
func New(owner Owner, s Start) *Participant {
	p := &Participant{
		owner: owner, author: s.Author, origin: s.Origin, floor: s.Floor, source: s.Source, unmerged: s.Unmerged,
		replica: collab.Open(s.Replica, s.Floor), stale: true,
	}
	p.steps = Steps{p: p, whole: p.HasHistory(), earlier: p.replica.Vector()}
	return p
}

// Load merges that history, and starts to tell the owner of edits.
func (p *Participant) Load() {
	p.replica.Follow(func(a collab.Applied) { p.steps.follow(a, a.Change.Author.ID == p.author.ID) })
	if !p.unmerged {
		p.noteSearched(p.inbox)
	}
	p.MergeAll()
	p.replica.Follow(p.applied)
	p.stale = true
	p.steps.MarkOpening()
}

// Text returns the present text.
func (p *Participant) Text() piece.Text {
	if p.stale {
		p.text, p.stale = p.replica.Text(), false
	}
	return p.text
}

// Replica returns the replica, which is only to be read.
func (p *Participant) Replica() *collab.Replica { return p.replica }

// Author returns who this user is.
func (p *Participant) Author() undo.Author { return p.author }

// Origin describes the base of the history.
func (p *Participant) Origin() record.Origin { return p.origin }

// Floor returns the version that the log in memory starts from.
func (p *Participant) Floor() undo.Checkpoint { return p.floor }

// HasHistory reports whether that is the base.
func (p *Participant) HasHistory() bool { return len(p.floor.Heads) == 0 }

// Steps returns this user's undo history.
func (p *Participant) Steps() *Steps { return &p.steps }

// Share returns the state of sharing. It is nil if the document is not shared.
func (p *Participant) Share() *Share { return p.share }

// Count gives a base that is read on demand the index of its lines. It reports
// whether the index fits.
func (p *Participant) Count(index piece.Index) bool {
	fits := index != nil && p.source != nil && p.replica.Count(p.source, index) == nil
	p.stale = p.stale || fits
	return fits
}

// Queue adds changes to the inbox.
func (p *Participant) Queue(changes []undo.Change) { p.inbox = append(p.inbox, changes...) }

// CarryOver merges what another participant in the same history has and this one lacks.
func (p *Participant) CarryOver(old *Participant) {
	p.Queue(old.replica.Since(p.replica.Vector()))
	p.Queue(old.inbox)
	p.MergeAll()
	p.steps.imports, p.steps.sources = append(p.steps.imports, old.replica.Next().Replica), append(p.steps.sources, Own) // its edits are still mine to undo
}

// Queued returns the number of changes in the inbox.
func (p *Participant) Queued() int { return len(p.inbox) }

// Merged reports whether all that was received is in the text.
func (p *Participant) Merged() bool { return len(p.inbox) == 0 && p.replica.Waiting() == 0 }

// Advance merges a part of the inbox, so that a long absence does not hold up the
// screen. Then it deletes twins.
func (p *Participant) Advance() {
	n := 0
	for ; n < min(sliceLength, len(p.inbox)) && p.replica.Prepare(&p.inbox[n]); n++ {
		p.merge(&p.inbox[n])
	}
	p.dropMerged(n)
	if n == 0 && p.placing() {
		p.share.people.place()
	}
	p.dropTwins()
}

func (p *Participant) placing() bool { return p.share != nil && p.share.people.placing }

// Deadline returns when Advance next has work, or the zero time.
func (p *Participant) Deadline() time.Time {
	if len(p.inbox) > 0 || p.placing() || p.twins.due && p.hasAll() {
		return p.owner.Now()
	}
	return p.twins.retryAt
}

// MergeAll merges the whole inbox, however long that takes.
func (p *Participant) MergeAll() {
	for i := range p.inbox {
		p.merge(&p.inbox[i])
	}
	p.dropMerged(len(p.inbox))
}

// merge takes one change at a time, so that a bad one takes no others with it.
func (p *Participant) merge(c *undo.Change) {
	p.suspect(c)
	if err := p.replica.Receive(*c); err != nil {
		p.Reject(err)
	}
}

func (p *Participant) dropMerged(n int) {
	if n == 0 {
		return
	}
	p.inbox = p.inbox[n:]
	if len(p.inbox) == 0 {
		p.inbox = nil
	}
	p.Moved()
}

// Reject deals with changes that cannot be read or merged. Damaged ones are dropped,
// as every replica drops them. Any other fault stops the sharing.
func (p *Participant) Reject(err error) {
	if p.share == nil || errors.Is(err, undo.ErrDamaged) {
		p.warn("A change could not be merged and was dropped: %v", err)
		return
	}
	p.share.Stop(err.Error())
}

// applied is told of every edit, whoever made it.
func (p *Participant) applied(a collab.Applied) {
	p.stale = true
	p.steps.follow(a, p.steps.authoring)
	if p.share != nil {
		p.share.people.follow(&a.Edit)
	}
	p.owner.Follow(Followed{Edit: a.Edit, By: history.Stamp{Author: a.Change.Author, Time: a.Change.Time}})
}

// Moved does what follows from a new version, or from new history.
func (p *Participant) Moved() { p.moved(false) }

func (p *Participant) moved(mine bool) {
	p.owner.Moved(mine)
	if p.share != nil {
		p.share.people.place()
	}
}

// Rest frees the state of finished merges, unless one is half prepared.
func (p *Participant) Rest() {
	if len(p.inbox) == 0 && !p.placing() {
		p.replica.Rest()
		p.stale = true
	}
}

// HasLongLog reports whether Trim would free much.
func (p *Participant) HasLongLog() bool {
	return beyond(p.replica.Vector(), p.floor.Vector) > max(longLog, p.Text().Len())
}

// Trim drops the log from memory. The owner must be able to give it back.
func (p *Participant) Trim() {
	p.floor = p.replica.Checkpoint()
	p.replica.Trim()
}

// Rebuild makes the replica again from the base and its changes, and with it the
// undo steps.
func (p *Participant) Rebuild(base piece.Text, changes []undo.Change) error {
	s := &p.steps
	old := s.stack
	var follow func(collab.Applied)
	if !s.whole {
		// The replica's own follower hears of what was waiting, so the new stack
		// must be in place by then.
		s.stack = undo.Stack{}
		follow = func(a collab.Applied) { s.follow(a, s.wasMine(a.Change)) }
	}
	differed, err := p.replica.Recall(base, changes, follow)
	if len(p.replica.Floor()) > 0 {
		s.stack = old
		return err
	}
	p.floor = undo.Checkpoint{Text: base}
	if differed {
		s.stack = undo.Stack{}
		p.warn("The text did not match its history, and was rebuilt from it.")
		p.owner.Rebuilt()
	}
	if err != nil {
		p.Reject(err)
	}
	return nil
}

func (p *Participant) tell(format string, args ...any) {
	p.owner.Tell(record.Notice{Text: fmt.Sprintf(format, args...)})
}

func (p *Participant) warn(format string, args ...any) {
	p.owner.Tell(record.Notice{Text: fmt.Sprintf(format, args...), Problem: true})
}

// beyond returns how many operations of one set another lacks.
func beyond(set, other undo.Vector) (n int) {
	for replica, have := range set {
		n += max(0, have-other[replica])
	}
	return n
}
