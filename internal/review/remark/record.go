// Package remark is the plain data of review: the records that threads are made of,
// and what a machine notes beside them. It has no state, and does no I/O.
//
// A thread is the record that opens it, and the replies, verdicts and moves that name it.
// Records merge as a union. Of two with one id, every replica keeps the same one: see
// [Record.Supersedes]. They are stored and sent as JSON, so the names here must never change.
package remark

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"quire/undo"
)

// The limits.
const (
	MaxComment = 16 << 10 // bytes in a comment or a reply
	MaxPassage = 64 << 10 // bytes that a suggestion takes out or puts in, and of each side of a collision
	MaxThreads = 10_000   // of one text, closed ones included
	MaxEncoded = 1 << 20  // bytes in a record

	maxName   = 1 << 10
	maxNumber = 1 << 40
)

// An ID names a record. It is made of operation ids, and is no hash, so that a scrubbed recording can make it again.
type ID struct {
	// First is its maker's replica and a count. In a collision it is one side's undo
	// step, Second is the other's, and Offset tells apart those that the same two make.
	First  undo.ID
	Second undo.ID `json:",omitzero"`
	Offset int     `json:",omitempty"`
	// Device, unless it is 0, is the only device that may sign for the record.
	Device uint64 `json:",omitempty" scrub:"id"`
}

// String returns the short name that people use.
func (id ID) String() string {
	sum := sha256.Sum256(fmt.Append(nil, id.First, id.Second, id.Offset, id.Device))
	return hex.EncodeToString(sum[:5])
}

// Compare orders ids.
func (id ID) Compare(other ID) int {
	return cmp.Or(id.First.Compare(other.First), id.Second.Compare(other.Second), cmp.Compare(id.Offset, other.Offset), cmp.Compare(id.Device, other.Device))
}

// A Kind says what a record is. The first three open a thread.
type Kind string

// The kinds.
const (
	Comment    Kind = "comment"
	Suggestion Kind = "suggestion"
	Collision  Kind = "collision"
	Reply      Kind = "reply"
	Verdict    Kind = "verdict"
	Move       Kind = "move"    // an editor has found a thread's words in a new place
	Picture    Kind = "picture" // it is in no thread, and holds a part of one of the text's pictures
)

// A Status is what a verdict makes of a thread.
type Status string

// The statuses.
const (
	Open     Status = "open"
	Resolved Status = "resolved"
	Rejected Status = "rejected"
	Accepted Status = "accepted"
)

// A Record is one thing that someone said or decided. It never changes: a revision is
// another record, with the same id and a higher Rev.
type Record struct {
	ID     ID
	Kind   Kind   `scrub:"keep"`
	Rev    int    `json:",omitempty"`
	Origin string `json:",omitempty" scrub:"name"` // of the history that it speaks of
	Thread ID     `json:",omitzero"`               // of a reply, a verdict or a move
	Author undo.Author
	Time   int64 // seconds since 1970

	Commenter bool `json:",omitempty"` // its author had only a comment link
	Carried   bool `json:",omitempty"` // an editor brought it from a file or another history, on its author's behalf
	Withdrawn bool `json:",omitempty"`

	Text     Bytes     `json:",omitempty" scrub:"words"`
	Anchor   *Anchor   `json:",omitempty"` // a verdict has one if it changed the words
	Proposal *Proposal `json:",omitempty"`
	Sides    []Side    `json:",omitempty"`               // a collision has two
	Base     Bytes     `json:",omitempty" scrub:"words"` // and what both started from, if that is known

	Part *Part `json:",omitempty"`

	Status Status `json:",omitempty" scrub:"keep"`
	Round  int    `json:",omitempty"` // in a verdict, one more than in the one before; otherwise, that of the last one seen
	Of     int    `json:",omitempty"` // the Rev of the suggestion that a verdict or a move is about
}

// A Side is one person's version of the words of a collision.
type Side struct {
	Author undo.Author
	Text   Bytes `scrub:"words"`
	OnDisk bool  `json:",omitempty"` // another program wrote it
	Cut    bool  `json:",omitempty"` // Text is only its start

	Runs []Run `json:",omitempty"` // of Text, unless its formats are not known, or there were none about
	End  *Run  `json:",omitempty"` // the newline after it, if that was the text's last, which no range can hold
}

// Opens reports whether the record opens a thread.
func (r *Record) Opens() bool {
	return r.Kind == Comment || r.Kind == Suggestion || r.Kind == Collision
}

// Involves reports whether it is a collision, and one side is an author's.
func (r *Record) Involves(author undo.Author) bool {
	return slices.ContainsFunc(r.Sides, func(s Side) bool { return s.Author.ID == author.ID })
}

// ThreadID returns the id of its thread.
func (r *Record) ThreadID() ID {
	if r.Opens() {
		return r.ID
	}
	return r.Thread
}

// Supersedes reports whether r takes the place of another record with its id.
func (r *Record) Supersedes(old *Record) bool {
	switch {
	case old == nil:
		return true
	case r.Carried != old.Carried && (r.ID.Device != 0 || r.Rev == old.Rev): // nobody can put words in a device's mouth
		return old.Carried
	case r.Rev != old.Rev:
		return r.Rev > old.Rev
	case r.Time != old.Time:
		return r.Time < old.Time
	case r.Author.ID != old.Author.ID:
		return r.Author.ID < old.Author.ID
	}
	return bytes.Compare(r.Encode(), old.Encode()) < 0
}

// Encode returns the record's bytes.
func (r *Record) Encode() []byte {
	var b bytes.Buffer
	out := json.NewEncoder(&b)
	out.SetEscapeHTML(false)
	_ = out.Encode(r) // none of its types can fail
	return bytes.TrimSuffix(b.Bytes(), []byte{'\n'})
}

// ErrMalformed is the error for a record that no Quire would make.
var ErrMalformed = errors.New("the record is malformed")

// Decode is the inverse of Encode. It refuses what Check does.
func Decode(data []byte) (*Record, error) {
	r := new(Record)
	if len(data) > MaxEncoded || json.Unmarshal(data, r) != nil {
		return nil, ErrMalformed
	}
	return r, r.Check()
}

// Check refuses a record that is malformed, over a limit, or beyond its author's rights.
func (r *Record) Check() error {
	ok := r.ID.First.Replica != 0 && inRange(r.Rev, r.Round, r.Of, r.ID.First.Counter) && r.Time >= 0 && r.Time < maxNumber &&
		len(r.Text) <= MaxComment && len(r.Author.Name) <= maxName && len(r.Origin) <= maxName &&
		(r.Anchor == nil || r.Anchor.valid()) && (r.Proposal == nil || r.Kind == Suggestion && r.Proposal.valid()) &&
		(len(r.Sides) == 0 || r.Kind == Collision) && (!r.Commenter || !r.Carried) && len(r.Base) <= MaxPassage
	switch r.Kind {
	case Comment:
		ok = ok && r.Anchor != nil
	case Suggestion:
		ok = ok && (r.Withdrawn || r.Anchor != nil && r.Proposal != nil)
	case Collision:
		ok = ok && !r.Commenter && !r.Withdrawn && r.Anchor != nil && len(r.Sides) == 2 && r.Sides[0].valid() && r.Sides[1].valid()
	case Reply:
	case Picture:
		ok = ok && r.Rev == 0 && r.Part.valid()
	case Move:
		ok = ok && r.Rev == 0 && !r.Commenter && r.Anchor != nil
	case Verdict:
		ok = ok && r.Rev == 0 && (r.Status == Open || r.Status == Resolved || !r.Commenter && (r.Status == Accepted || r.Status == Rejected)) &&
			(!r.Commenter || r.Anchor == nil)
	default:
		ok = false
	}
	if !ok {
		return ErrMalformed
	}
	return nil
}

func (s Side) valid() bool {
	words := Proposal{Text: s.Text, Runs: s.Runs}
	return words.valid() && len(s.Author.Name) <= maxName && (s.End == nil || validProperties(s.End.Props))
}

func inRange(numbers ...int) bool {
	for _, n := range numbers {
		if n < 0 || int64(n) >= maxNumber {
			return false
		}
	}
	return true
}
