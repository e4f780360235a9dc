package form

import (
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/piece"
)

// AsSaved returns a text as the file at path would give it back. A formatted
// text may hold more: paragraph properties that are not read.
func AsSaved(path string, t piece.Text) piece.Text {
	if IsQuire(path) && !IsSource(t) {
		if filed, err := Decode(quirefile.Encode(t)); err == nil {
			return filed
		}
	}
	return t
}

// MatchesFile reports whether a text, saved at path, would read as the file does.
func MatchesFile(path string, text, file piece.Text) bool {
	return text.Len() == file.Len() && len(diff.Edits(AsSaved(path, text), file)) == 0
}

// Merging is the texts of a merge, with their properties.
type Merging struct {
	Present    piece.Text
	Base, File piece.Text // what the file's writer started from, and what they wrote
	Judged     piece.Text // the file, with what they missed
}

// MergedEdits returns the edits that make hunks to the present text, and then
// set the properties that the file's writer changed.
func MergedEdits(path string, hunks []diff.Hunk, m Merging) []piece.Edit {
	edits, table := editsWithProps(hunks, m.Present, m.Judged), piece.NewTable(m.Present)
	for _, e := range edits {
		_ = table.Apply(e) // the hunks are this text's
	}
	merged := table.Snapshot()
	m.Base = AsSaved(path, m.Base) // from the history, it may have properties that its file never had
	if !Formatted(m.Base) && !Formatted(m.File) && EncodingOf(m.Base) == EncodingOf(m.File) {
		return edits
	}
	moves := diff.Texts(m.File, merged)
	for _, e := range FileEdits(path, diff.Texts(m.Base, m.File), m.Base, m.File) {
		if !e.IsFormat() {
			continue
		}
		e.From, e.To = moved(moves, e.From, e.To)
		if schema.IsDocument(e.Key) {
			e.From, e.To = merged.Len(), merged.Len()+1
		}
		e.To = min(e.To, merged.Len()+1)
		for run := range merged.Runs(e.From, e.To) {
			if run.Props.Get(e.Key) != e.Value {
				edits = append(edits, e)
				break
			}
		}
	}
	return edits
}

// moved returns what is left of a range after some hunks, with all that they put inside it.
func moved(hunks []diff.Hunk, from, to int) (start, end int) {
	start, end = from, to
	for _, h := range hunks {
		if h.From >= to {
			break
		}
		if h.To <= from {
			start += h.Growth()
		} else if h.From < from {
			start += h.From + len(h.Text) - from
		}
		end += h.Growth()
		if h.To > to {
			end += h.To - to - len(h.Text)
		}
	}
	return start, max(start, end)
}

// FileEdits returns edits that make a text read as its changed file does. They
// format nothing that the file did not change, since that would undo a peer's
// concurrent format.
func FileEdits(path string, hunks []diff.Hunk, from, to piece.Text) []piece.Edit {
	if !IsQuire(path) || IsSource(from) || IsSource(to) {
		return diff.EditsOf(hunks, from, to)
	}
	edits, table := diff.EditsOf(hunks, AsSaved(path, from), to), piece.NewTable(from)
	for _, e := range edits {
		_ = table.Apply(e) // the bytes are the same
	}
	// A byte whose properties were not read may now start a paragraph.
	got := table.Snapshot()
	for p := range schema.Paragraphs(to) {
		have := schema.Only(got.PropsAt(p.From), schema.IsParagraph)
		if have == p.Props {
			continue
		}
		for key := range schema.Over(have, p.Props).All() {
			if value := p.Props.Get(key); have.Get(key) != value {
				edits = append(edits, piece.Edit{From: p.From, To: p.To + 1, Key: key, Value: value})
			}
		}
	}
	return edits
}

// editsWithProps returns the edits that make hunks to a text. What they insert has
// the properties that it has in the source, or else those of its place.
func editsWithProps(hunks []diff.Hunk, text, source piece.Text) (edits []piece.Edit) {
	var found finder
	if len(hunks) > 0 && (Formatted(source) || Formatted(text)) {
		found = finder{text: source, hunks: diff.Hunks(diff.Apply(text.String(), hunks), source.String())}
	}
	shift := 0
	for _, h := range hunks {
		at := h.From + shift
		own := schema.Only(text.PropsAt(h.From), func(key string) bool { return !schema.IsDocument(key) })
		e := piece.Edit{From: at, To: h.To + shift, Text: h.Text, Props: own}
		if part := found.find(at, at+len(h.Text)); part.Len() > 0 {
			e = piece.Edit{From: e.From, To: e.To, Shared: part}
		}
		edits, shift = append(edits, e), shift+h.Growth()
	}
	return edits
}

// A finder maps ascending ranges through hunks that lead to its text.
type finder struct {
	text  piece.Text
	hunks []diff.Hunk // those not yet passed
	shift int
}

// find returns what a range became, or nothing if a hunk touches it.
func (f *finder) find(from, to int) piece.Text {
	for ; len(f.hunks) > 0 && f.hunks[0].To <= from; f.hunks = f.hunks[1:] {
		f.shift += f.hunks[0].Growth()
	}
	if f.text.Len() == 0 || len(f.hunks) > 0 && f.hunks[0].From < to {
		return piece.Text{}
	}
	return f.text.Slice(from+f.shift, to+f.shift)
}
