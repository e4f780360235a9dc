// Package exchange carries a review between Quire and other programs. It keeps no state, and does no I/O.
//
// Quire has threads beside a text. Word has one text with both the old words and the new, and marks that say which
// are which. MarkUp and Split turn one form into the other, and Compare finds what a colleague did to an export.
package exchange

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/formatdiff"
	"quire/piece"
	"quire/undo"
)

// A Thread is a comment or a suggestion on a range of some text. A suggestion that adds or deletes the last cell or
// footnote reaches past the text's last newline, and its words are then whole paragraphs.
type Thread struct {
	From, To int
	blocks.Message
	Replies  []blocks.Message
	Resolved bool

	// A suggestion sets formats if it has any, and otherwise puts Words in the place of its range.
	Suggestion bool
	Words      piece.Text
	Formats    []remark.Property
}

func inTextOrder(a, b Thread) int { return cmp.Or(a.From-b.From, a.To-b.To) }

// asComment is for a suggestion that cannot be one where it is going.
func (t Thread) asComment() Thread {
	said := "Suggests deleting this."
	if len(t.Formats) > 0 {
		var formats []string
		for _, f := range t.Formats {
			formats = append(formats, formatdiff.Setting(f.Key, f.Value))
		}
		said = "Suggests the format: " + strings.Join(formats, ", ")
	} else if t.Words.Len() > 0 {
		said = "Suggests: " + t.Words.String()
	}
	if t.Text != "" {
		said += "\n" + t.Text
	}
	t.Text, t.Suggestion, t.Words, t.Formats = said, false, piece.Text{}, nil
	return t
}

func messageOf(r *remark.Record) blocks.Message {
	return blocks.Message{Author: r.Author.Name, Time: r.Time, Text: string(r.Text)}
}

// Threads returns those of exported records: the comments, and the suggestions that are open.
func Threads(records []*remark.Record) (all []Thread) {
	replies, closed := map[remark.ID][]blocks.Message{}, map[remark.ID]bool{}
	for _, r := range records {
		switch r.Kind {
		case remark.Reply:
			replies[r.Thread] = append(replies[r.Thread], messageOf(r))
		case remark.Verdict:
			closed[r.Thread] = r.Status != remark.Open
		}
	}
	for _, r := range records {
		if r.Anchor == nil || r.Kind != remark.Comment && (r.Kind != remark.Suggestion || r.Proposal == nil || closed[r.ID]) {
			continue
		}
		t := Thread{From: r.Anchor.From, To: r.Anchor.To, Message: messageOf(r), Replies: replies[r.ID], Resolved: closed[r.ID]}
		if r.Kind == remark.Suggestion {
			t.Suggestion, t.Words, t.Formats = true, r.Proposal.Replacement(), r.Proposal.Formats
			if r.Proposal.Newline {
				t.To++
			}
		}
		if t.Suggestion && r.Anchor.Gone {
			t = t.asComment()
		}
		all = append(all, t)
	}
	return all
}

// A Recorder makes records of threads in one text, as a .quire file holds them.
type Recorder struct {
	Text    piece.Text
	Replica uint64 // of their ids; not 0
	Records []*remark.Record
}

func (r *Recorder) add(kind remark.Kind, m blocks.Message) *remark.Record {
	name := string(remark.Prefix(cmp.Or(m.Author, "Someone"), 200))
	made := &remark.Record{
		ID: remark.ID{First: undo.ID{Replica: r.Replica, Counter: len(r.Records)}}, Kind: kind,
		Author: undo.Author{ID: xxhash.Sum64String(name) | 1, Name: name}, Time: max(0, m.Time), Text: remark.Prefix(m.Text, remark.MaxComment),
	}
	r.Records = append(r.Records, made)
	return made
}

// Add records a thread. What is over the limits goes on in further replies or suggestions.
func (r *Recorder) Add(t Thread) {
	const most = remark.MaxPassage / 2
	t, newline := t.within(r.Text)
	kind, rest := remark.Comment, Thread{}
	if t.Suggestion {
		kind, rest = remark.Suggestion, Thread{Message: blocks.Message{Author: t.Author, Time: t.Time}, Suggestion: true, Formats: t.Formats}
		end, words := t.From+prefixLen(r.Text.Slice(t.From, t.To), most), prefixLen(t.Words, most)
		if end < t.To {
			words = 0
		}
		rest.From, rest.To, rest.Words = end, t.To, t.Words.Slice(words, t.Words.Len())
		t.To, t.Words = end, t.Words.Slice(0, words)
	}
	goesOn := rest.From < rest.To || rest.Words.Len() > 0
	opener := r.add(kind, t.Message)
	opener.Anchor = remark.Quoting(r.Text, t.From, t.To)
	if reach := min(r.Text.Len(), remark.Reach); len(r.Records)*reach < 1<<28 { // past that, it would take too long
		opener.Anchor.MarkUnique(r.Text.Slice(max(0, t.From-reach), min(r.Text.Len(), t.To+reach)).String())
	}
	if len(t.Formats) > 0 {
		opener.Proposal = &remark.Proposal{Formats: t.Formats}
	} else if t.Suggestion {
		opener.Proposal = remark.Replacing(t.Words)
		opener.Proposal.Newline = newline && !goesOn
	}
	t.Text = t.Text[len(opener.Text):]
	for _, m := range slices.Concat([]blocks.Message{t.Message}, t.Replies) {
		for m.Text != "" {
			reply := r.add(remark.Reply, m)
			reply.Thread, reply.Round, m.Text = opener.ID, len(r.Records)-opener.ID.First.Counter, m.Text[len(reply.Text):]
		}
	}
	if t.Resolved && !t.Suggestion {
		verdict := r.add(remark.Verdict, blocks.Message{Author: t.Author, Time: t.Time})
		verdict.Thread, verdict.Status, verdict.Round = opener.ID, remark.Resolved, 1
	}
	if goesOn {
		if newline {
			rest.To++
		}
		r.Add(rest)
	}
}

func prefixLen(text piece.Text, most int) int {
	return len(remark.Prefix(text.Slice(0, min(text.Len(), most+1)).String(), most))
}
