package exchange

import (
	"slices"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// closed returns a text with its last newline as a real one, so that its last paragraph is like any other.
func closed(text piece.Text) piece.Text {
	return join(text, lastNewline(text))
}

func lastNewline(text piece.Text) piece.Text {
	props := schema.Only(text.PropsAt(text.Len()), func(key string) bool { return !schema.IsDocument(key) })
	newline, _ := piece.FromRuns("\n", []piece.Run{{To: 1, Props: props}}) // it fits
	return newline
}

// reopened undoes closed, and gives the text the document's properties that are among some.
func reopened(text piece.Text, props piece.Props) piece.Text {
	end := text.Len() - 1
	m := marker{Table: piece.NewTable(text.Slice(0, end))}
	for key, value := range schema.Over(schema.Only(props, schema.IsDocument), text.PropsAt(end)).All() {
		m.set(end, end+1, key, value)
	}
	return m.Snapshot()
}

func (t Thread) replaces() bool { return t.Suggestion && len(t.Formats) == 0 }

func (t Thread) startsInNote() bool { return schema.PlaceOf(t.Words.PropsAt(0)).Note != "" }

// withOneEnd makes one suggestion of those that reach past a text's last newline, since only one can bring the next. No other thread does so.
func withOneEnd(all []Thread, text piece.Text) (kept []Thread) {
	end := -1
	for _, t := range all {
		switch {
		case !t.replaces():
			t.From, t.To = min(t.From, text.Len()), min(t.To, text.Len())
		case t.To <= text.Len():
		case end >= 0:
			first := &kept[end]
			first.From, first.Words, first.Replies = min(first.From, t.From), join(first.Words, t.Words), slices.Concat(first.Replies, t.Replies)
			continue
		default:
			end = len(kept)
		}
		kept = append(kept, t)
	}
	return kept
}

// within returns a thread on a range that a text has, and reports whether it is to take out the last newline too.
func (t Thread) within(text piece.Text) (_ Thread, newline bool) {
	if t.To != text.Len()+1 {
		return t, false
	} else if t.From == t.To && t.replaces() {
		t.Words = join(lastNewline(text), t.Words)
	}
	t.From, t.To = min(t.From, text.Len()), text.Len()
	return t, t.replaces()
}

// An Exported is a text as its export has it: without an empty paragraph at the end of its body.
type Exported struct {
	piece.Text
	blank int // where that was, or 0
}

// ExportedOf returns a text's.
func ExportedOf(text piece.Text) Exported {
	last := schema.ParagraphAt(text, text.Len())
	for last.Place().Note != "" && last.From > 0 {
		last = schema.ParagraphAt(text, last.From-1)
	}
	if last.From == 0 || last.From < last.To || last.Place() != (schema.Place{}) {
		return Exported{Text: text}
	}
	all := closed(text)
	return Exported{reopened(join(all.Slice(0, last.From), all.Slice(last.To+1, all.Len())), text.PropsAt(text.Len())), last.From}
}

// Restore moves threads on it to the whole text. What they add to the body comes before the empty paragraph.
func (e Exported) Restore(all []Thread) {
	for i, t := range all {
		if e.blank == 0 || t.To < e.blank {
			continue
		}
		endsBody := t.To == e.blank && t.Words.Len() > 0 && !t.startsInNote()
		if t.From >= e.blank && !endsBody {
			all[i].From++
		}
		if t.To > e.blank || all[i].From > t.To {
			all[i].To++
		}
	}
}
