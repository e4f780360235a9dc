// Package collision finds where work that this machine did apart met other people's: in one
// word, or in text that the other side deleted or moved. It only reads a replica.
//
// A Watch's state is the spans of operations that were made offline or on disk, and the
// operations that have been searched for meetings with them. Live typing is in no span, so
// however it is interleaved, it makes no collision.
package collision

import (
	"maps"
	"math"
	"slices"
	"time"

	"quire/collab"
	"quire/internal/document/participant"
	"quire/internal/document/twins"
	"quire/internal/review/remark"
	"quire/undo"
)

const (
	// Someone who was apart for longer finds the collision themselves. Spans are kept only
	// for those who come back at the same moment, and so have sent before they have read.
	keepSent = time.Hour
	maxSpans = 1000
)

// A Watch looks for collisions with one participant's work.
type Watch struct {
	remark.Apart
	Due     bool `json:",omitempty"` // changes may have come that have not been searched
	Unnoted bool `json:",omitempty"` // the spans have changed since Take
	Opened  bool `json:",omitempty"` // what earlier openings left unsent has been looked at
	Imports int  `json:",omitempty"` // and so have this many of the participant's imports

	// Until Opened: what this opening began with, and how much of that the relay was known to have.
	Had  undo.Vector `json:",omitempty" scrub:"id"`
	Sent undo.Vector `json:",omitempty" scrub:"id"`
}

// Made says that a change came from the disk. Call it before that is merged.
func (w *Watch) Made(me *participant.Participant, c *undo.Change, now time.Time) {
	if me.Share() != nil {
		w.add(me, remark.Span{From: c.ID, To: c.ID.Counter + c.Len(), Time: now.Unix()})
	}
}

func (w *Watch) add(me *participant.Participant, s remark.Span) {
	if len(w.Spans) == 0 {
		w.Checked = me.Replica().Vector()
	}
	w.Spans, w.Unnoted = append(w.Spans[max(0, len(w.Spans)-maxSpans):], s), true
}

// Follow keeps the spans in step with the connection. With closing, whatever is unsent counts as made apart.
func (w *Watch) Follow(me *participant.Participant, now time.Time, closing bool) {
	share, next := me.Share(), me.Replica().Next()
	if share == nil || share.ViewOnly() {
		return
	}
	open := slices.IndexFunc(w.Spans, func(s remark.Span) bool { return s.To == 0 && s.From.Replica == next.Replica })
	apart := closing || share.State() != participant.Online
	switch first := share.FirstUnsent(next.Replica); {
	case apart && open < 0 && first.Counter < next.Counter:
		w.add(me, remark.Span{From: first, Time: now.Unix()})
	case !apart && open >= 0:
		w.Spans[open].To, w.Spans[open].Time, w.Unnoted = next.Counter, now.Unix(), true
	}
	w.followImports(me, now)
}

// followImports adds what this user did under other ids and has not sent, such as accepting a suggestion.
// That is no typing, and two who settle one collision in different ways must hear of it, online or not.
func (w *Watch) followImports(me *participant.Participant, now time.Time) {
	imports := me.Steps().Imports()
	for _, replica := range imports[min(w.Imports, len(imports)):] {
		w.addUnsent(me, now, me.Share().FirstUnsent(replica), me.Replica().Vector()[replica])
	}
	w.Imports = len(imports)
}

// addUnsent reports whether some operations needed a span.
func (w *Watch) addUnsent(me *participant.Participant, now time.Time, first undo.ID, end int) bool {
	needed := first.Counter < end && !w.holds(undo.ID{Replica: first.Replica, Counter: end - 1})
	if needed {
		w.add(me, remark.Span{From: first, To: end, Time: now.Unix()})
	}
	return needed
}

// Await gives the changes that an opening began with, if some of them cannot be merged until the history is read.
func (w *Watch) Await(changes []undo.Change) {
	w.Had = undo.Vector{}
	for _, c := range changes {
		w.Had[c.ID.Replica] = max(w.Had[c.ID.Replica], c.ID.Counter+c.Len())
	}
}

// followEarlier adds what earlier openings left unsent. That waits for the first search, or live typing that was
// merged just before a crash would be searched as work apart. Meanwhile the relay may take that work and bring
// what it meets, so it goes by how things stood at first, and has all that came since searched again.
func (w *Watch) followEarlier(me *participant.Participant, now time.Time) {
	share := me.Share()
	if w.Opened || share == nil || share.ViewOnly() {
		return
	}
	all := me.Replica().Vector()
	if w.Sent == nil {
		had := undo.Vector{}
		include(had, w.Had, all)
		w.Had, w.Sent = had, undo.Vector{}
		for replica := range had {
			w.Sent[replica] = share.FirstUnsent(replica).Counter
		}
	}
	if w.Due || !all.Covers(w.Had) && !me.Merged() {
		return
	}
	had := lesser(w.Had, all)
	for _, replica := range earlierReplicas(me, had, w.Sent) {
		if w.addUnsent(me, now, undo.ID{Replica: replica, Counter: w.Sent[replica]}, had[replica]) {
			w.Checked, w.Due = had, !had.Covers(all)
		}
	}
	w.Opened, w.Had, w.Sent = true, nil, nil
}

// earlierReplicas returns those that earlier openings may have left unsent: one can crash before it knows that it
// is offline. What the relay holds is noted only now and then, so any that is plainly someone else's is left out.
func earlierReplicas(me *participant.Participant, had, sent undo.Vector) []uint64 {
	unsent := maps.Clone(had)
	maps.DeleteFunc(unsent, func(replica uint64, end int) bool {
		return sent[replica] >= end || replica == me.Replica().Next().Replica
	})
	if len(unsent) == 0 {
		return nil
	}
	for _, c := range me.Replica().Since(sent) {
		if c.Author.ID != me.Author().ID && c.Author != twins.Author() && !isWhole(&c) {
			delete(unsent, c.ID.Replica)
		}
	}
	return slices.Sorted(maps.Keys(unsent))
}

// isWhole reports whether a change came from a disk or a suggestion, and is all that its replica makes.
func isWhole(c *undo.Change) bool { return c.ID.Counter == 0 && c.ID == twins.OutsideID(*c) }

// Forget drops the spans that the relay has had for long.
func (w *Watch) Forget(me *participant.Participant, now time.Time) {
	if n := len(w.Spans); n > 0 && me.Share().Synced() && !w.Due {
		w.Spans = slices.DeleteFunc(w.Spans, func(s remark.Span) bool { return now.Sub(time.Unix(s.Time, 0)) > keepSent })
		w.Unnoted = w.Unnoted || len(w.Spans) < n
	}
}

// Take returns the spans, for the next opening.
func (w *Watch) Take() *remark.Apart {
	w.Unnoted = false
	return &remark.Apart{Spans: slices.Clone(w.Spans), Checked: maps.Clone(w.Checked)}
}

// A Found is a collision. Its id is the same on whichever side it is found.
type Found struct {
	ID       remark.ID
	From, To int
	Sides    [2]remark.Side
	Base     string // what both sides started from, if that is known
}

// Moved says that the text has a new version, and whether this user's edit made it.
func (w *Watch) Moved(mine bool) { w.Due = w.Due || !mine && len(w.Spans) > 0 }

// Open follows the connection, and has a thread opened for each collision that it finds.
// It returns how many were. Call it after every step, before anything is sent.
func (w *Watch) Open(me *participant.Participant, now time.Time, collide func(Found) bool) (opened int) {
	w.Follow(me, now, false)
	found := w.Find(me)
	w.followEarlier(me, now)
	for _, f := range append(found, w.Find(me)...) {
		if collide(f) {
			opened++
		}
	}
	return opened
}

// Find searches what has been merged since it last did.
func (w *Watch) Find(me *participant.Participant) (found []Found) {
	if !w.Due || !me.Idle() || !me.Deadline().IsZero() { // someone may be half way through typing a twin
		return nil
	}
	w.Due = false
	if len(w.Spans) == 0 {
		return nil
	}
	replica, mine := me.Replica(), undo.Vector{}
	include(mine, w.Checked, me.Floor().Vector)
	w.Checked = replica.Vector()
	others := map[uint64][]undo.ID{} // the last operation of each of a replica's changes
	for _, c := range replica.Since(mine) {
		own := c.ID.Replica == replica.Next().Replica || w.holds(c.ID)
		if !own {
			others[c.ID.Replica] = append(others[c.ID.Replica], c.ID.Add(c.Len()-1))
		} else if !slices.ContainsFunc(c.Parents, func(id undo.ID) bool { return !mine.Has(id) }) {
			mine.Add(&c)
		}
	}
	groups := grouping{w: w, replica: replica, all: w.seenIn(mine), versions: map[int]undo.Vector{}}
	for _, ids := range others {
		groups.add(ids)
	}
	for _, seen := range slices.Sorted(maps.Keys(groups.versions)) {
		found = append(found, w.compare(me, mine, groups.versions[seen])...)
	}
	return found
}

func (w *Watch) holds(id undo.ID) bool {
	return slices.ContainsFunc(w.Spans, func(s remark.Span) bool {
		return s.From.Replica == id.Replica && s.From.Counter <= id.Counter && id.Counter < endOf(s)
	})
}

func endOf(s remark.Span) int {
	if s.To == 0 {
		return math.MaxInt
	}
	return s.To
}

// seenIn returns how many of the spans' operations a version has.
func (w *Watch) seenIn(version undo.Vector) (n int) {
	for _, s := range w.Spans {
		n += max(0, min(version[s.From.Replica], endOf(s))-s.From.Counter)
	}
	return n
}

// A grouping gathers other people's changes by how much of the work apart they had seen.
type grouping struct {
	w        *Watch
	replica  *collab.Replica
	all      int
	versions map[int]undo.Vector
}

// add takes one replica's changes. What they have seen only grows, so most need no look.
func (g *grouping) add(ids []undo.ID) {
	first, _ := g.replica.Seen(ids[:1])
	seen := g.w.seenIn(first)
	if seen >= g.all {
		return
	}
	last, _ := g.replica.Seen(ids[len(ids)-1:])
	if g.w.seenIn(last) != seen {
		g.add(ids[:len(ids)/2])
		g.add(ids[len(ids)/2:])
		return
	}
	if g.versions[seen] == nil {
		g.versions[seen] = undo.Vector{}
	}
	include(g.versions[seen], last)
}

// lesser returns what two versions both have.
func lesser(a, b undo.Vector) undo.Vector {
	both := undo.Vector{}
	for replica, n := range a {
		both[replica] = min(n, b[replica])
	}
	return both
}

func include(set undo.Vector, others ...undo.Vector) {
	for _, other := range others {
		for replica, n := range other {
			set[replica] = max(set[replica], n)
		}
	}
}
