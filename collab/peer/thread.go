package peer

import (
	"time"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
)

// A Thread is a comment, a suggestion or a collision, with its replies. It is a snapshot.
type Thread struct {
	Remark  // that opened it; its ID is the thread's
	Kind    Kind
	Status  Status
	Replies []Remark // the earliest first

	Quote string // the words that it was about
	At    Range  // where they are in the text, or were
	Shown Range  // the same, in the preview
	// Trouble, in an open thread, says that its words are gone, have been changed
	// since, or have not come yet. In the last case its ranges are zero.
	Trouble string

	// A suggestion sets Formats on its words if it has any, where an empty value removes
	// the key. Otherwise it puts Replacement in their place, which the preview has at Added.
	Formats     map[string]string
	Replacement string
	Added       Range

	Sides []Side // a collision has two; if one is this peer's, it is the first
}

// A Remark is what one person said. Like all of a thread, it may hold any bytes, and is never markup.
type Remark struct {
	ID       string // as quire review prints it
	Author   string
	AuthorID uint64 // as in Person
	Time     time.Time
	Text     string
	Mine     bool // this peer may edit and withdraw it
	Unseen   bool // someone else made it since an earlier peer's [Peer.MarkSeen]
}

// A Range is the bytes from one position up to another.
type Range struct{ From, To int }

// A Side is one person's version of the words of a collision.
type Side struct{ Author, Text string }

// A Kind says what a thread is.
type Kind string

// The kinds. A later version may add others.
const (
	Comment    Kind = "comment"
	Suggestion Kind = "suggestion"
	Collision  Kind = "collision" // two people changed the same words while one was offline
)

// A Status says what has become of a thread.
type Status string

// The statuses.
const (
	Open      Status = "open"
	Resolved  Status = "resolved"
	Accepted  Status = "accepted"
	Rejected  Status = "rejected"
	Withdrawn Status = "withdrawn" // and still listed, for its replies
)

func (p *Peer) describe(t *threads.Thread) Thread {
	all := p.threads
	out := Thread{Remark: p.remarkOf(t.Opener), Kind: Kind(t.Kind()), Status: Status(t.Outcome()), Quote: t.Quote(), Replacement: t.Replacement()}
	for _, r := range t.Replies {
		out.Replies = append(out.Replies, p.remarkOf(r))
	}
	if t.Fit != threads.Unplaced {
		added := all.Preview().Of(t)
		out.At, out.Added = Range{t.From, t.To}, Range{added.From, added.To}
		out.Shown.From, out.Shown.To = all.Preview().Range(t.From, t.To)
	}
	if err := t.Trouble(); err != nil && t.IsOpen() {
		out.Trouble = err.Error()
	}
	if formats := t.Formats(); len(formats) > 0 {
		out.Formats = map[string]string{}
		for _, f := range formats {
			out.Formats[f.Key] = f.Value
		}
	}
	if t.Kind() == remark.Collision {
		for _, side := range all.Sides(t) {
			out.Sides = append(out.Sides, Side{side.Author.Name, string(side.Text)})
		}
	}
	return out
}

func (p *Peer) remarkOf(r *remark.Record) Remark {
	seen := p.s.remarks.seen[r.Origin]
	return Remark{
		ID: r.ID.String(), Author: r.Author.Name, AuthorID: r.Author.ID, Time: time.Unix(r.Time, 0), Text: string(r.Text),
		Mine:   p.threads.Role() >= threads.Commenter && p.threads.Mine(r) && !r.Withdrawn,
		Unseen: seen != nil && seen.Lacks(r, p.s.author),
	}
}
