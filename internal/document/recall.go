package document

import (
	"errors"
	"slices"
	"time"

	"quire/collab"
	"quire/internal/storage/journal"
	"quire/piece"
	"quire/undo"
)

// A log of more operations than this, and than the text has bytes, is dropped
// from memory at rest. The journal has it.
const longLog = 1 << 18

// past is what is in memory of the history: all that came after the floor.
type past struct {
	origin Origin
	floor  undo.Checkpoint
	asked  bool
	lost   error // why the rest cannot be had

	retryAt time.Time // after a failure to read it

	// What the journal has lost, the relay may have. It is asked once.
	refetch refetch
	fetched []undo.Change
}

type refetch int

const (
	notFetched refetch = iota
	fetching
	fetchDone
)

// hasHistory reports whether the log reaches back to the base.
func (d *Document) hasHistory() bool { return len(d.past.floor.Heads) == 0 }

// Recalling reports whether the history is being read.
func (d *Document) Recalling() bool { return d.past.asked }

// recall asks for the history. Whatever needed it is tried again when it comes.
func (d *Document) recall() {
	if !d.past.asked && d.past.lost == nil {
		d.past.asked = true
		d.doAfterCommit(Recall{})
	}
}

func (d *Document) recalled(h *History) {
	d.past.asked = false
	switch {
	case h.Failure != "":
		d.warn("The history could not be read: %s", h.Failure)
		d.steps.put = nil
		d.journal.retryAt, d.past.retryAt = d.now.Add(retryAfter), d.now.Add(retryAfter)
		return
	case d.hasHistory():
	default:
		if err := d.restore(h.Records); err != nil {
			d.past.lost = err
			if !d.fetchHistory() {
				d.warn("The older history is lost: %v", err)
			}
		}
	}
	d.resumeReverts()
	if d.past.lost != nil && d.past.refetch != fetching && d.share != nil && d.replica.NeedsHistory() {
		d.stopSyncing("the history that merging needs is lost; join the link again, with a new file")
	}
	d.moved()
}

// fetchHistory reads the relay's log again from its start, if that may help.
func (d *Document) fetchHistory() bool {
	s := d.share
	if s == nil || s.state == Stopped || d.past.refetch != notFetched {
		return false
	}
	d.warn("The journal lacks a part of the history, so the relay is being asked for it.")
	d.past.refetch = fetching
	s.position, s.noted = position{Stored: undo.Vector{}}, false
	s.state, s.inFlight, s.wanted, s.peers, s.announce = Connecting, false, nil, nil, true
	d.do(HangUp{})
	d.do(Dial{})
	return true
}

// historyFetched journals what the relay had, and tries the history again.
func (d *Document) historyFetched() {
	if len(d.past.fetched) > 0 {
		d.record(journal.Record{Kind: journal.Changes, Data: undo.Encode(d.past.fetched)})
	}
	d.past.refetch, d.past.fetched, d.past.lost = fetchDone, nil, nil
	d.recall()
}

func (d *Document) restore(records []journal.Record) error {
	i := slices.IndexFunc(records, func(r journal.Record) bool { return r.Kind == journal.Base })
	if i < 0 {
		return errors.New("the journal has no base")
	}
	base, err := textOfBase(records[i].Data)
	if err != nil {
		return err
	}
	changes, _ := changesIn(records) // if one that matters is unreadable, the gap shows
	return d.replay(base, changes)
}

// replay rebuilds the replica from the base, and with it the undo stack.
func (d *Document) replay(base piece.Text, changes []undo.Change) error {
	old := d.steps.stack
	var follow func(collab.Applied)
	if !d.steps.whole {
		// The replica's own follower hears of what was waiting, so the new stack
		// must be in place by then.
		d.steps.stack = undo.Stack{}
		follow = func(a collab.Applied) { d.steps.follow(a, d.wasMine(a.Change)) }
	}
	differed, err := d.replica.Recall(base, changes, follow)
	if len(d.replica.Floor()) > 0 {
		d.steps.stack = old
		return err
	}
	d.past.floor = undo.Checkpoint{Text: base}
	if differed {
		d.steps.stack = undo.Stack{}
		d.warn("The text did not match its history, and was rebuilt from it.")
		d.checkpoint(0)
	}
	if err != nil {
		d.badChanges(err)
	}
	return nil
}

// trim drops a long log from memory, once it is safe everywhere else.
func (d *Document) trim() {
	all := d.replica.Vector()
	long := beyond(all, d.past.floor.Vector) > max(longLog, d.Text().Len())
	if long && !d.Huge() && d.Journalled() && d.merged() && !d.past.asked && d.past.lost == nil &&
		d.journal.held.Covers(all) && d.Unsent() == 0 {
		d.past.floor = d.replica.Checkpoint()
		d.replica.Trim()
	}
}
