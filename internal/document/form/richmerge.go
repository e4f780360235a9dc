package form

import (
	"quire/internal/diff"
	"quire/internal/format"
	"quire/internal/quirefile"
	"quire/piece"
)

// AsFiled returns a text as the file at path would give it back. A formatted
// text may hold more: paragraph properties that are not read.
func AsFiled(path string, t piece.Text) piece.Text {
	if IsQuire(path) && !IsSource(t) {
		if filed, err := Decode(quirefile.Encode(t)); err == nil {
			return filed
		}
	}
	return t
}

// FileEdits returns edits that make a text read as its changed file does. They
// format nothing that the file did not change, since that would undo a peer's
// concurrent format.
func FileEdits(path string, hunks []diff.Hunk, from, to piece.Text) []piece.Edit {
	if !IsQuire(path) || IsSource(from) || IsSource(to) {
		return editsOf(hunks, from, to)
	}
	edits, table := editsOf(hunks, AsFiled(path, from), to), piece.NewTable(from)
	for _, e := range edits {
		_ = table.Apply(e) // the bytes are the same
	}
	// A byte whose properties were not read may now start a paragraph.
	got := table.Snapshot()
	for p := range format.Paragraphs(to) {
		have := format.Only(got.PropsAt(p.From), format.IsParagraph)
		if have == p.Props {
			continue
		}
		for key := range format.Over(have, p.Props).All() {
			if value := p.Props.Get(key); have.Get(key) != value {
				edits = append(edits, piece.Edit{From: p.From, To: p.To + 1, Key: key, Value: value})
			}
		}
	}
	return edits
}

// Restoring returns the edits that make fixes to a text, so that it reads want.
// What they put back has the properties it had in the first source that holds it.
func Restoring(fixes []diff.Hunk, text piece.Text, want string, sources ...piece.Text) (edits []piece.Edit) {
	if len(fixes) == 0 {
		return nil
	}
	finders := make([]finder, len(sources))
	for i, source := range sources {
		if Formatted(source) {
			finders[i] = finder{text: source, hunks: diff.Hunks(want, source.String())}
		}
	}
	shift := 0
	for _, h := range fixes {
		at := h.From + shift
		own := format.Only(text.PropsAt(h.From), func(key string) bool { return !format.IsDocument(key) })
		e := piece.Edit{From: at, To: h.To + shift, Text: h.Text, Props: own}
		for i := range finders {
			if found := finders[i].find(at, at+len(h.Text)); found.Len() > 0 {
				e = piece.Edit{From: e.From, To: e.To, Shared: found}
				break
			}
		}
		edits, shift = append(edits, e), shift+len(h.Text)-(h.To-h.From)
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
		f.shift += len(f.hunks[0].Text) - (f.hunks[0].To - f.hunks[0].From)
	}
	if len(f.hunks) > 0 && f.hunks[0].From < to {
		return piece.Text{}
	}
	return f.text.Slice(from+f.shift, to+f.shift)
}
