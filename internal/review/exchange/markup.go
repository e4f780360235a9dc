package exchange

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"quire/internal/review/remark"
	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
)

// A marker makes a text under review. Every range that it is given lies in its text.
type marker struct {
	*piece.Table
	remarks []blocks.Remark
}

func (m *marker) add(r blocks.Remark) string {
	m.remarks = append(m.remarks, r)
	return strconv.Itoa(len(m.remarks) - 1)
}

func (m *marker) set(from, to int, key, value string) {
	_ = m.Apply(piece.Edit{From: from, To: to, Key: key, Value: value})
}

// MarkUp returns a text's blocks with its threads in them. Of two suggestions that overlap, the later becomes a comment.
func MarkUp(text piece.Text, all []Thread) blocks.Document {
	m, end := marker{Table: piece.NewTable(withoutRemarks(text))}, 0
	all = slices.Clone(all)
	for i, t := range all {
		all[i], _ = t.within(text)
	}
	all = slices.DeleteFunc(all, func(t Thread) bool { return t.From < 0 || t.From > t.To || t.To > text.Len() })
	slices.SortStableFunc(all, inTextOrder)
	var insertions []piece.Edit
	for _, t := range all {
		if t.Suggestion && len(t.Formats) == 0 && t.From < end {
			t = t.asComment()
		}
		comment := ""
		if !t.Suggestion || t.Text != "" || len(t.Replies) > 0 {
			comment = m.comment(t)
		}
		change := blocks.Remark{Message: blocks.Message{Author: t.Author, Time: t.Time}}
		switch {
		case len(t.Formats) > 0:
			change.Formats = map[string]string{}
			for _, f := range t.Formats {
				change.Formats[f.Key] = f.Value
			}
			m.set(t.From, t.To, blocks.Formatted, m.add(change))
		case t.Suggestion:
			n, words := m.add(change), marker{Table: piece.NewTable(withoutRemarks(t.Words))}
			m.set(t.From, t.To, blocks.Deleted, n)
			words.set(0, words.Len(), blocks.Inserted, n)
			words.set(0, words.Len(), blocks.Commented, comment)
			insertions, end = append(insertions, piece.Edit{From: t.To, To: t.To, Shared: words.Snapshot()}), t.To
		}
	}
	for _, e := range slices.Backward(insertions) {
		_ = m.Apply(e)
	}
	d := blocks.Of(m.Snapshot())
	d.Remarks = m.remarks
	return d
}

// comment marks a thread's words, and returns the number of its remark. One with none takes a neighbouring letter.
func (m *marker) comment(t Thread) string {
	text, n := m.Snapshot(), m.add(blocks.Remark{Message: t.Message, Replies: t.Replies, Resolved: t.Resolved})
	switch {
	case t.From < t.To || t.Words.Len() > 0:
	case t.From > 0 && text.Slice(t.From-1, t.From).String() != "\n":
		t.From = layout.PrevGrapheme(text, t.From)
	default:
		t.To = max(t.From+1, layout.NextGrapheme(text, t.From))
	}
	for run := range text.Runs(t.From, t.To) {
		m.set(run.From, run.To, blocks.Commented, strings.TrimSpace(run.Props.Get(blocks.Commented)+" "+n))
	}
	return n
}

// withoutRemarks also keeps a peer from making an export say that someone changed or said something.
func withoutRemarks(text piece.Text) piece.Text {
	m := marker{Table: piece.NewTable(text)}
	for _, key := range []string{blocks.Inserted, blocks.Deleted, blocks.Formatted, blocks.Commented} {
		m.set(0, text.Len()+1, key, "")
	}
	return m.Snapshot()
}

// A splitter goes through a text under review.
type splitter struct {
	remarks []blocks.Remark
	at      int // in the text as it was before the changes
	changes []Thread
	open    bool // the last of those reaches here
	ranges  map[int]*Thread
}

// Split returns a document's text as it was before its tracked changes, and those and its comments as threads.
func Split(d blocks.Document) (piece.Text, []Thread) {
	marked := d.Text()
	if len(d.Remarks) == 0 {
		return marked, nil
	}
	about := marked.PropsAt(marked.Len())
	marked = withWholeEnd(withWholeNotes(closed(marked)))
	s, clean := splitter{remarks: d.Remarks, ranges: map[int]*Thread{}}, withoutRemarks(marked)
	before, note := piece.NewTable(clean), ""
	for run := range marked.Runs(0, marked.Len()) {
		words, start := clean.Slice(run.From, run.To), s.at
		if here := run.Props.Get(schema.InNote); here != note { // each goes with its own mark
			note, s.open = here, false
		}
		inserted, deleted := s.of(run.Props, blocks.Inserted), s.of(run.Props, blocks.Deleted)
		switch {
		case len(inserted) > 0:
			_ = before.Apply(piece.Edit{From: s.at, To: s.at + words.Len()}) // that is where the run now is
			if len(deleted) == 0 {
				t := s.change(inserted[0])
				t.Words = join(t.Words, words)
			}
		case len(deleted) > 0:
			s.change(deleted[0]).To += words.Len()
			s.at += words.Len()
		default:
			s.at, s.open = s.at+words.Len(), false
		}
		for _, n := range append(s.of(run.Props, blocks.Commented), s.of(run.Props, blocks.Formatted)...) {
			if s.ranges[n] == nil {
				s.ranges[n] = &Thread{From: start}
			}
			s.ranges[n].To = s.at
		}
	}
	text := reopened(before.Snapshot(), about)
	return text, withOneEnd(s.threads(text), text)
}

// withWholeNotes makes a footnote come or go with its marks, however little of it the other program has tracked.
func withWholeNotes(text piece.Text) piece.Text {
	m := marker{Table: piece.NewTable(text)}
	for _, key := range []string{blocks.Inserted, blocks.Deleted} {
		changes := map[string]string{}
		for run := range text.Runs(0, text.Len()) {
			id := run.Props.Get(schema.NoteMark)
			if change, seen := changes[id]; id != "" && (!seen || change != "") {
				changes[id] = run.Props.Get(key)
			}
		}
		for run := range text.Runs(0, text.Len()) {
			if change := changes[run.Props.Get(schema.InNote)]; change != "" && run.Props.Get(key) == "" {
				m.set(run.From, run.To, key, change)
			}
		}
	}
	return m.Snapshot()
}

// withWholeEnd leaves a change on a closed text's last newline only if it adds or deletes whole paragraphs of a cell or a footnote.
func withWholeEnd(text piece.Text) piece.Text {
	m, last := marker{Table: piece.NewTable(text)}, text.Len()-1
	for _, key := range []string{blocks.Inserted, blocks.Deleted} {
		from := 0
		for run := range text.Runs(0, text.Len()) {
			if run.Props.Get(key) == "" {
				from = run.To
			}
		}
		if from == 0 || text.Slice(from-1, from).String() != "\n" || schema.PlaceOf(text.PropsAt(last)) == (schema.Place{}) {
			m.set(last, last+1, key, "")
		}
	}
	return m.Snapshot()
}

func (s *splitter) of(props piece.Props, key string) []int {
	return blocks.RemarksIn(props, key, len(s.remarks))
}

// change returns the suggestion that a tracked change belongs to. Those of one author that touch are one.
func (s *splitter) change(n int) *Thread {
	by := s.remarks[n].Message
	if !s.open || s.changes[len(s.changes)-1].Author != by.Author {
		s.changes, s.open = append(s.changes, Thread{From: s.at, To: s.at, Message: by, Suggestion: true}), true
	}
	return &s.changes[len(s.changes)-1]
}

func (s *splitter) threads(text piece.Text) []Thread {
	all := s.changes
	for _, n := range slices.Sorted(maps.Keys(s.ranges)) {
		t, r := *s.ranges[n], s.remarks[n]
		t.Message, t.Replies, t.Resolved = r.Message, r.Replies, r.Resolved
		i, same := slices.BinarySearchFunc(all[:len(s.changes)], t, inTextOrder)
		switch {
		case r.Formats != nil:
			all = append(all, formatting(text, t, r.Formats)...)
		case same && all[i].Author == t.Author && all[i].Text == "" && !t.Resolved: // it says why
			all[i].Text, all[i].Replies = t.Text, t.Replies
		default:
			all = append(all, t)
		}
	}
	slices.SortStableFunc(all, inTextOrder)
	return all
}

// formatting returns a suggestion for the formats of characters, and one for those of whole paragraphs, if there are any.
func formatting(text piece.Text, t Thread, formats map[string]string) []Thread {
	t.Suggestion, t.From, t.To = true, min(t.From, text.Len()), min(t.To, text.Len())
	whole := t
	whole.From, whole.To = schema.ParagraphAt(text, t.From).From, min(text.Len(), schema.ParagraphAt(text, max(t.From, t.To-1)).To+1)
	for _, key := range slices.Sorted(maps.Keys(formats)) {
		if f := (remark.Property{Key: key, Value: formats[key]}); schema.IsParagraph(key) {
			whole.Formats = append(whole.Formats, f)
		} else {
			t.Formats = append(t.Formats, f)
		}
	}
	return slices.DeleteFunc([]Thread{t, whole}, func(t Thread) bool { return t.Formats == nil || t.From == t.To })
}

func join(a, b piece.Text) piece.Text {
	table := piece.NewTable(a.Slice(0, a.Len()))
	_ = table.Apply(piece.Edit{From: a.Len(), To: a.Len(), Shared: b}) // the end always fits
	return table.Snapshot()
}
