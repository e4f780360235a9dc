// Package threads is the review of one text: its comments, suggestions and collisions.
// Like the participant that it stands beside, it is a step function, and knows no file.
//
// Its state is a set of records, which only grows or is revised; where each thread's words
// are in the present text; a Preview, which is that text with the suggestions in it; and
// what this user can undo.
//
// A thread is placed once, from its anchor, and then follows edits. After Settle:
//
//   - Every open thread whose version has come is placed, or the history has been asked for.
//   - The preview shows of each suggestion exactly what accepting it does.
package threads

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"quire/internal/document/participant"
	"quire/internal/review/remark"
	"quire/undo"
)

// A Role is what a user may do.
type Role int

// The roles. Each may do all that the ones before may.
const (
	Reader Role = iota
	Commenter
	Editor
)

// ErrCommenter is why the holder of a comment link is no Editor.
var ErrCommenter = errors.New("a comment link can comment and suggest; ask for the edit link to do more")

// An Owner is what Threads needs of the program around it.
type Owner interface {
	Now() time.Time
	// Role returns this user's, and unless that is Editor, why it is not more.
	Role() (Role, error)
	// Recall asks for the history before the participant's floor. It reports false if that is lost.
	Recall() bool
}

// Threads is the review of one text.
type Threads struct {
	owner  Owner
	me     *participant.Participant
	device uint64 // 0 unless the text is shared
	count  int    // of the ids that this replica has made

	records          map[remark.ID]*remark.Record
	byID             map[remark.ID]*Thread // also those whose opening record has not come
	all              []*Thread
	open, collisions int // of those, how many are open
	changes          int // grows whenever a record is taken in

	unposted []*remark.Record
	placer   Placer
	preview  Preview
	steps    Steps
	pictures Pictures
}

// New returns the review of a participant's text, with no threads. The owner must pass on every edit to Follow.
func New(owner Owner, me *participant.Participant, device uint64) *Threads {
	s := &Threads{owner: owner, me: me, device: device, records: map[remark.ID]*remark.Record{}, byID: map[remark.ID]*Thread{}}
	s.placer.s, s.preview.s, s.steps.s, s.pictures.s = s, s, s, s
	return s
}

// Preview returns the text with its suggestions.
func (s *Threads) Preview() *Preview { return &s.preview }

// Placer returns what keeps the threads on their words.
func (s *Threads) Placer() *Placer { return &s.placer }

// Steps returns this user's undo history, of the text and the review together.
func (s *Threads) Steps() *Steps { return &s.steps }

// Role returns what this user may do.
func (s *Threads) Role() Role {
	role, _ := s.owner.Role()
	return role
}

// Need returns why this user does not have a role, or nil.
func (s *Threads) Need(role Role) error {
	if has, why := s.owner.Role(); has < role {
		return why
	}
	return nil
}

// Open returns how many threads are open.
func (s *Threads) Open() int { return s.open }

// Collisions returns how many of them are collisions.
func (s *Threads) Collisions() int { return s.collisions }

// Changes returns a number that grows whenever a thread does, or the pictures in use.
func (s *Threads) Changes() int { return s.changes }

// Where returns the threads that pass a test, in the order of the text. They are only to be read.
func (s *Threads) Where(wanted func(*Thread) bool) (found []*Thread) {
	for _, t := range s.all {
		if wanted(t) {
			found = append(found, t)
		}
	}
	slices.SortFunc(found, inTextOrder)
	return found
}

// In returns the open threads that are placed in [from, to], or touch it.
func (s *Threads) In(from, to int) []*Thread { return s.placer.in(from, to) }

// Get returns the thread of an id, or nil.
func (s *Threads) Get(id remark.ID) *Thread {
	if t := s.byID[id]; t != nil && t.Opener != nil {
		return t
	}
	return nil
}

// Named returns the record whose id is written so, and its thread, or nil.
func (s *Threads) Named(name string) (*Thread, *remark.Record) {
	for _, t := range s.Where((*Thread).Listed) {
		for _, r := range append([]*remark.Record{t.Opener}, t.Replies...) {
			if r.ID.String() == name {
				return t, r
			}
		}
	}
	return nil, nil
}

// Suggestions returns the open ones.
func (s *Threads) Suggestions() []*Thread {
	return s.Where(func(t *Thread) bool { return t.IsOpen() && t.Kind() == remark.Suggestion })
}

// Receive takes in records, in any order and however often each comes. It returns those whose ids are new.
func (s *Threads) Receive(records ...*remark.Record) (news []*remark.Record) {
	for _, r := range records {
		if r == nil || r.Check() != nil || r.Origin != s.me.Origin().ID {
			continue
		}
		if known := s.records[r.ID] != nil; s.add(r) && !known {
			news = append(news, r)
		}
	}
	return news
}

func (s *Threads) add(r *remark.Record) bool {
	old, t := s.records[r.ID], s.byID[r.ThreadID()]
	full := old == nil && r.Opens() && len(s.all) >= remark.MaxThreads
	if full || !r.Supersedes(old) || old != nil && (old.Kind != r.Kind || old.Thread != r.Thread) {
		return false
	}
	if r.Kind == remark.Picture {
		s.records[r.ID] = r
		s.changes++
		s.pictures.take(r)
		return true
	}
	if t == nil {
		t = &Thread{ID: r.ThreadID()}
		s.byID[t.ID] = t
	}
	if old == nil && r.Opens() {
		s.all = append(s.all, t)
	}
	s.records[r.ID] = r
	s.changes++
	wasOpen, anchor := t.IsOpen(), t.anchor()
	t.take(r)
	switch {
	case t.IsOpen() && !wasOpen:
		s.tally(t, 1)
	case wasOpen && !t.IsOpen():
		s.tally(t, -1)
	}
	if t.Opener != nil {
		s.placer.changed(t, !sameRange(anchor, t.anchor()))
	}
	return true
}

func (s *Threads) tally(t *Thread, n int) {
	s.open += n
	if t.Kind() == remark.Collision {
		s.collisions += n
	}
}

// newRecord returns one of this user's, under a new id.
func (s *Threads) newRecord(kind remark.Kind) *remark.Record {
	s.count++
	return &remark.Record{
		ID: remark.ID{First: undo.ID{Replica: s.me.Replica().Next().Replica, Counter: s.count - 1}, Device: s.device}, Kind: kind,
		Origin: s.me.Origin().ID, Author: s.me.Author(), Time: max(0, s.owner.Now().Unix()), Commenter: s.Role() == Commenter,
	}
}

// revision returns a copy of a record that takes its place.
func revision(s *Threads, of *remark.Record) *remark.Record {
	r := *of
	r.Rev, r.Carried, r.Commenter = s.records[r.ID].Rev+1, false, s.Role() == Commenter
	if t := s.byID[r.ID]; t != nil {
		r.Round = t.round()
	}
	return &r
}

var errTooMany = fmt.Errorf("a file can have at most %d threads, closed ones included", remark.MaxThreads)

// post takes in a record of this user's, and has it stored and sent. It returns its thread.
func (s *Threads) post(r *remark.Record) (*Thread, error) {
	r.Sides = slices.Clone(r.Sides)
	for i := range r.Sides { // or this machine would know another name than those that read the JSON
		r.Sides[i].Author.Name = strings.ToValidUTF8(r.Sides[i].Author.Name, "\uFFFD")
	}
	switch {
	case len(r.Text) > remark.MaxComment:
		return nil, fmt.Errorf("a comment can be at most %d KiB", remark.MaxComment>>10)
	case r.Check() != nil || len(r.Encode()) > remark.MaxEncoded:
		return nil, errors.New("that is too much for one thread; select less")
	case !s.add(r):
		return nil, errTooMany
	}
	s.unposted = append(slices.DeleteFunc(s.unposted, func(old *remark.Record) bool { return r.Rev > 0 && old.ID == r.ID }), r)
	return s.byID[r.ThreadID()], nil
}

// Posting reports whether there are records to take that this user has made, and not only carried.
func (s *Threads) Posting() bool {
	return slices.ContainsFunc(s.unposted, func(r *remark.Record) bool { return !r.Carried })
}

// Take returns the records that are to be stored and sent.
func (s *Threads) Take() []*remark.Record {
	records := s.unposted
	s.unposted = nil
	return records
}

// Follow moves the threads and the preview through an edit to the text.
func (s *Threads) Follow(f *participant.Followed) {
	s.placer.follow(&f.Edit)
	s.preview.follow(f)
	s.pictures.follow(&f.Edit)
}

// Settle does what follows from edits, from new records, or from new history.
func (s *Threads) Settle() { s.placer.settle() }

// Mine reports whether this user may revise a record.
func (s *Threads) Mine(r *remark.Record) bool {
	ownDevice := r.ID.Device == s.device || s.Role() == Editor && (r.ID.Device == 0 || s.device == 0)
	return r.Author.ID == s.me.Author().ID && r.Kind != remark.Collision && ownDevice
}
