package threads

import (
	"cmp"
	"slices"

	"quire/internal/review/remark"
	"quire/piece"
)

// A Thread is the records that belong together, and where their words are now.
type Thread struct {
	From, To int // in the present text
	Fit      Fit

	ID      remark.ID
	Opener  *remark.Record
	Replies []*remark.Record // the earliest first, and none that is withdrawn
	Verdict *remark.Record   // the one that stands, or nil

	verdicts []*remark.Record
	moves    []*remark.Record
	edited   string     // a live suggestion's words, if they are no longer those that it quoted
	proposed piece.Text // what a suggestion that fits puts in the place of its range
	objects  []string   // the names of those in an open thread's range
	reach    int        // how far beyond that the text was read, to tell whether it is Made
	dirty    bool       // it is in the placer's list
	ordered  bool       // and in its order
	search   bool       // its words may have gone far
}

// A Fit says how a thread stands to its words.
type Fit int

// The fits. Only a suggestion is ever Outdated or Made.
const (
	Unplaced Fit = iota // the version that it speaks of has not come, or been read
	Here
	Gone     // its range is where they were
	Outdated // they have been changed in a way that does not merge with it
	Made     // the text already has what it suggests
)

// Kind returns the kind of record that opened it.
func (t *Thread) Kind() remark.Kind { return t.Opener.Kind }

// Status returns what has been decided. A suggestion that its author went on with,
// unaware of a verdict, is open again.
func (t *Thread) Status() remark.Status {
	if t.Verdict == nil || t.Kind() == remark.Suggestion && t.Opener.Rev > t.Verdict.Of && t.Opener.Round < t.Verdict.Round {
		return remark.Open
	}
	return t.Verdict.Status
}

// IsOpen reports whether it still waits for someone.
func (t *Thread) IsOpen() bool {
	return t.Opener != nil && !t.withdrawn() && t.Status() == remark.Open
}

// withdrawn reports whether its author has taken it back. Replies keep a comment's thread open.
func (t *Thread) withdrawn() bool {
	return t.Opener.Withdrawn && (t.Kind() != remark.Comment || len(t.Replies) == 0)
}

// Listed reports whether there is anything to show of it.
func (t *Thread) Listed() bool { return !t.Opener.Withdrawn || len(t.Replies) > 0 }

// Live reports whether it is a suggestion that shows in the text, and can be accepted.
func (t *Thread) Live() bool { return t.Fit == Here && t.Kind() == remark.Suggestion && t.IsOpen() }

// Formats returns those that a suggestion sets. If there are none, it replaces its words.
func (t *Thread) Formats() []remark.Property {
	if t.Opener.Proposal == nil {
		return nil
	}
	return t.Opener.Proposal.Formats
}

// Quote returns the words that it was about.
func (t *Thread) Quote() string {
	if a := t.anchor(); t.IsOpen() && t.Kind() == remark.Suggestion {
		return cmp.Or(t.edited, string(a.Quote))
	} else if a := t.Opener.Anchor; a != nil {
		return string(a.Quote)
	}
	return ""
}

// Replacement returns the words that a suggestion offers in their place.
func (t *Thread) Replacement() string {
	switch p := t.Opener.Proposal; {
	case p == nil:
		return ""
	case len(p.Formats) > 0:
		return t.Quote()
	case t.edited != "":
		return t.proposed.String()
	default:
		return string(p.Text)
	}
}

func (t *Thread) round() int {
	if t.Verdict == nil {
		return 0
	}
	return t.Verdict.Round
}

// anchor returns the newest, or nil.
func (t *Thread) anchor() *remark.Anchor {
	if t.Opener == nil {
		return nil
	}
	newest := t.Opener
	for _, v := range t.verdicts {
		if v.Anchor != nil && (v.Round > newest.Round || newest != t.Opener && compareVerdicts(v, newest) > 0) {
			newest = v
		}
	}
	anchor := newest.Anchor
	for _, m := range t.moves {
		applies := t.Kind() == remark.Comment || m.Of == t.Opener.Rev && m.Round >= newest.Round
		if applies && anchor != nil && m.Anchor.Moves > anchor.Moves {
			anchor = m.Anchor
		}
	}
	return anchor
}

func sameRange(a, b *remark.Anchor) bool {
	return a == b || a != nil && b != nil && a.From == b.From && a.To == b.To && slices.Equal(a.Heads, b.Heads)
}

func (t *Thread) take(r *remark.Record) {
	replaced := func(old *remark.Record) bool { return old.ID == r.ID }
	switch r.Kind {
	case remark.Reply:
		t.Replies = slices.DeleteFunc(t.Replies, replaced)
		if !r.Withdrawn {
			at, _ := slices.BinarySearchFunc(t.Replies, r, compareRecords)
			t.Replies = slices.Insert(t.Replies, at, r)
		}
		return
	case remark.Move:
		t.moves = append(slices.DeleteFunc(t.moves, replaced), r)
		slices.SortFunc(t.moves, func(a, b *remark.Record) int { return a.ID.Compare(b.ID) })
		return
	case remark.Verdict:
		t.verdicts = append(slices.DeleteFunc(t.verdicts, replaced), r)
	default:
		t.Opener = r
	}
	// A commenter decides only on comments, and cannot put a verdict out of reach by skipping rounds.
	slices.SortFunc(t.verdicts, compareVerdicts)
	t.Verdict = nil
	for _, v := range t.verdicts {
		if !v.Commenter || t.Opener != nil && t.Kind() == remark.Comment && v.Round <= t.round()+1 {
			t.Verdict = v
		}
	}
}

// compareRecords puts an answer after what it answers, whatever the two clocks said.
func compareRecords(a, b *remark.Record) int {
	return cmp.Or(cmp.Compare(a.Round, b.Round), cmp.Compare(a.Time, b.Time), a.ID.Compare(b.ID))
}

// compareVerdicts lets an acceptance win its round, since that has changed the text.
func compareVerdicts(a, b *remark.Record) int {
	order := []remark.Status{remark.Resolved, remark.Rejected, remark.Open, remark.Accepted}
	return cmp.Or(cmp.Compare(a.Round, b.Round), slices.Index(order, a.Status)-slices.Index(order, b.Status), cmp.Compare(a.Of, b.Of), a.ID.Compare(b.ID))
}

func inTextOrder(a, b *Thread) int {
	if a.From != b.From {
		return a.From - b.From
	}
	return compare(a, b)
}

// compare is the order in which suggestions' words stand in the preview.
func compare(a, b *Thread) int {
	return cmp.Or(a.To-b.To, a.From-b.From, a.newlines()-b.newlines(), cmp.Compare(a.Opener.Time, b.Opener.Time), a.ID.Compare(b.ID))
}
