package threads

import (
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

// newlines is 1 for a suggestion that takes out the newline after its words, and otherwise 0.
func (t *Thread) newlines() int {
	if p := t.Opener.Proposal; p != nil && p.Newline {
		return 1
	}
	return 0
}

// takesNewline reports whether it is to, and that newline would still end an empty paragraph.
func (t *Thread) takesNewline(text piece.Text) bool {
	if t.newlines() == 0 || schema.ParagraphAt(text, t.To).To != t.To {
		return false
	} else if t.proposed.Len() > 0 {
		return strings.HasSuffix(t.proposed.String(), "\n")
	}
	return schema.ParagraphAt(text, t.From).From == t.From
}

// spareTest returns a test of the text after some outcomes, for an empty last paragraph that nobody meant.
//
// A paragraph's place is read at its newline, and no range holds the last. So a suggestion that adds or deletes the last
// cell or footnote leaves that newline behind. One from Word says so. One that was typed is told by what it leaves,
// so a table that has shrunk to one empty cell there is taken to have been deleted.
func spareTest(before piece.Text, taken []outcome) func(piece.Text) bool {
	said, cuts := false, false
	for _, o := range taken {
		if o.To == before.Len() && o.Fit == Here && len(o.Formats()) == 0 {
			said = said || o.takesNewline(before)
			cuts = cuts || strings.Contains(before.Slice(o.From, o.To).String()+o.proposed.String(), "\n")
		}
	}
	return func(text piece.Text) bool {
		last := schema.ParagraphAt(text, text.Len())
		if last.From < last.To || last.From == 0 {
			return false
		}
		place, above := last.Place(), schema.ParagraphAt(text, last.From-1).Place()
		switch {
		case said:
			return true
		case place == above:
			return false
		case place.Note == "" && (place.Table == "" || place.Table != above.Table):
			return cuts && (above.Note != "" || place.Table != "")
		}
		return isStray(text) && (cuts || !isStray(before))
	}
}

// isStray reports whether a text's last paragraph is empty, and is a footnote or a cell that has no reason to be there.
func isStray(text piece.Text) bool {
	last := schema.ParagraphAt(text, text.Len())
	if last.From < last.To {
		return false
	} else if id := last.Place().Note; id != "" {
		marked := false
		for run := range text.Runs(0, text.Len()) {
			if run.Props.Get(schema.InNote) == id {
				return true
			}
			marked = marked || run.Props.Get(schema.NoteMark) == id
		}
		return !marked
	}
	t := table.At(text, last.From)
	if t == nil {
		return false
	}
	cell, others := t.Paragraphs[len(t.Paragraphs)-1], t.Paragraphs[:len(t.Paragraphs)-1]
	hasRow := slices.ContainsFunc(others, func(p table.Paragraph) bool { return p.Row == cell.Row })
	hasColumn := slices.ContainsFunc(others, func(p table.Paragraph) bool { return p.Column == cell.Column })
	return len(t.Cells[cell.Row][cell.Column]) > 1 || !hasRow && len(t.Columns) > 1 || !hasColumn && len(t.Rows) > 1
}

// withoutLastParagraph returns the edits that take away an empty one, and give its newline to the one before.
func withoutLastParagraph(text piece.Text) []piece.Edit {
	end := text.Len() - 1
	edits, old, kept := []piece.Edit{{From: end, To: end + 1}}, text.PropsAt(end+1), schema.ParagraphAt(text, end).Props
	for key := range schema.Over(kept, schema.Only(old, schema.IsParagraph)).All() {
		if kept.Get(key) != old.Get(key) {
			edits = append(edits, piece.Edit{From: end, To: end + 1, Key: key, Value: kept.Get(key)})
		}
	}
	return edits
}
