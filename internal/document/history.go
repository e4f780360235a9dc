package document

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/text/history"
	"quire/undo"
)

// History reads a document's older changes on demand. Opening reads only a
// checkpoint and the changes after it.
type History struct {
	d *Document

	asked   bool
	lost    error     // why the rest cannot be had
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

// Ask has the history read, if it is not in memory. Timeline succeeds once Reading
// has ended. An error says that it never will.
func (h *History) Ask() error {
	if h.d.me.HasHistory() {
		return nil
	}
	if h.lost != nil {
		return fmt.Errorf("the older history is lost: %w", h.lost)
	}
	h.recall()
	return nil
}

// Reading reports whether the history is being read.
func (h *History) Reading() bool { return h.asked }

// Timeline returns the versions up to the present one. It reports false until
// the history is in memory. It replays the whole log, so keep what it returns.
func (h *History) Timeline() (*history.Timeline, bool) {
	me := h.d.me
	if !me.HasHistory() {
		return nil, false
	}
	t, err := history.New(me.Floor().Text, stampOf(me.Origin()), me.Replica().Since(nil))
	return t, err == nil
}

// recall asks for the history. Whatever needed it is tried again when it comes.
func (h *History) recall() {
	if !h.asked && h.lost == nil {
		h.asked = true
		h.d.journal.then(Recall{})
	}
}

func (h *History) recallIfNeeded() {
	if h.d.me.Replica().NeedsHistory() {
		h.recall()
	}
}

// keepSteps reads the undo steps that are only in the journal. It must come before
// an effect that moves the document to another history.
func (h *History) keepSteps() {
	if !h.d.me.Steps().Whole() {
		h.recall()
	}
}

func (h *History) hear(news *HistoryNews) {
	d, me := h.d, h.d.me
	h.asked = false
	if news.Failure != "" {
		d.warn("The history could not be read: %s", news.Failure)
		me.Steps().Abandon()
		d.journal.retryAt, h.retryAt = d.now.Add(retryAfter), d.now.Add(retryAfter)
		return
	}
	if err := h.rebuild(news.Records); err != nil {
		h.lost = err
		if !h.askRelay() {
			d.warn("The older history is lost: %v", err)
		}
	}
	me.Steps().Resume()
	if h.lost != nil && h.refetch != fetching && d.Share() != nil && me.Replica().NeedsHistory() {
		d.Share().Stop("the history that merging needs is lost; join the link again, with a new file")
	}
	me.Moved()
}

func (h *History) rebuild(records []record.Record) error {
	if h.d.me.HasHistory() {
		return nil
	}
	i := record.Index(records, record.BaseKind)
	if i < 0 {
		return errors.New("the journal has no base")
	}
	base, err := record.TextOf(records[i].Data)
	if err != nil {
		return err
	}
	changes, _ := record.ChangesIn(records) // if one that matters is unreadable, the gap shows
	return h.d.me.Rebuild(base, changes)
}

// askRelay reads the relay's log again from its start, if that may help.
func (h *History) askRelay() bool {
	share := h.d.Share()
	if share == nil || share.State() == participant.Stopped || h.refetch != notFetched {
		return false
	}
	h.d.warn("The journal lacks a part of the history, so the relay is being asked for it.")
	h.refetch = fetching
	share.ReadAgain()
	return true
}

// hearRelay gathers what the relay was asked for. Once it has all, it journals
// that, and tries the history again.
func (h *History) hearRelay(changes []undo.Change, caughtUp bool) {
	if h.refetch != fetching {
		return
	}
	h.fetched = append(h.fetched, changes...)
	if !caughtUp {
		return
	}
	if len(h.fetched) > 0 {
		h.d.journal.add(record.Changes(h.fetched))
	}
	h.refetch, h.fetched, h.lost = fetchDone, nil, nil
	h.recall()
}

// trim drops a long log from memory, once it is safe everywhere else.
func (h *History) trim() {
	d, me := h.d, h.d.me
	if me.HasLongLog() && !d.Huge() && d.journal.Durable() && me.Merged() && !h.asked && h.lost == nil &&
		d.journal.held.Covers(me.Replica().Vector()) && d.Share().Unsent() == 0 {
		me.Trim()
	}
}

func stampOf(o record.Origin) history.Stamp { return history.Stamp{Author: o.Author, Time: o.Time} }

// TimelinesOf is TimelineOf for several histories. With an error, it also returns those that could be read.
func TimelinesOf(histories [][]record.Record) (timelines history.Lineage, err error) {
	for _, records := range histories {
		if t, unreadable := TimelineOf(records); unreadable == nil {
			timelines = append(timelines, t)
		} else {
			err = unreadable
		}
	}
	return timelines, err
}

// TimelineOf returns the versions in a Base record and the Changes after it, as
// far as no damage has left a gap.
func TimelineOf(records []record.Record) (*history.Timeline, error) {
	origin, err := record.OriginOf(records[0].Data)
	if err != nil {
		return nil, err
	}
	if origin.Huge != nil {
		return nil, errors.New("the first text of a file over 32 MiB is not kept")
	}
	replica, base, err := ReplicaOf(records)
	if err != nil {
		return nil, err
	}
	return history.New(base, stampOf(origin), replica.Since(nil))
}

// NoteExport names the present text as the one that a Word file was made from, and so starts a journal if there is none.
// Someone who cannot edit has a journal, in which that text is found by its sum.
func (h *History) NoteExport(file string) {
	d := h.d
	_ = d.Edit(history.ExportEdits(d.me.Replica().Next(), filepath.Base(file), d.Text().Len()), false)
}
