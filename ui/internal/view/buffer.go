package view

import (
	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/language"
	"quire/internal/review/threads"
	"quire/internal/text/location"
	"quire/internal/text/ranges"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/undo"
)

// A Buffer is an open document. Several views may show one.
//
// A position is in one of three texts, which differ only while there are suggestions. The
// document's is what is saved and shared. The shown one has the suggestions in it, and is
// laid out. Commands, selections and features work on Text: the shown one while the user
// is suggesting, and otherwise the document's, so that no command can copy a suggestion into it.
type Buffer struct {
	ID         int // from 1; a buffer that is only shown, such as an old version, has 0
	Doc        *document.Document
	Style      prefs.FileStyle
	TypedAt    int64 // when the user last edited it, in milliseconds
	Suggesting bool  // edits become suggestions
	Drafted    int   // how many edits Text has had beside the document's
	Scrubbed   bool  // it is being replayed with stand-ins for its letters

	Trail     *ranges.Trail // of the document's text; nil until a feature needs one
	Joints    []Joint       // oldest first
	SaveAsked bool          // by the user, in this event
}

// Preview returns the shown text, and where the suggestions are in it.
func (b *Buffer) Preview() *threads.Preview { return b.Doc.Review().Preview() }

// Text returns what commands work on.
func (b *Buffer) Text() piece.Text {
	if b.Suggesting {
		return b.Shown()
	}
	return b.Doc.Text()
}

// Shown returns what is laid out.
func (b *Buffer) Shown() piece.Text { return b.Preview().Text() }

// Edits returns a number that grows whenever Text changes.
func (b *Buffer) Edits() int { return b.Doc.Edits() + b.Drafted }

// Editable returns why commands cannot edit, or nil.
func (b *Buffer) Editable() error {
	if b.Suggesting && b.Doc.Review().Role() >= threads.Commenter {
		return nil
	}
	return b.Doc.Editable()
}

// ToShown returns where a position of Text is shown.
func (b *Buffer) ToShown(pos int) int {
	if b.Suggesting {
		return pos
	}
	return b.Preview().After(pos)
}

// FromShown returns the position of Text that a shown one stands for.
func (b *Buffer) FromShown(pos int) int {
	if b.Suggesting {
		return pos
	}
	return b.Preview().Source(pos)
}

// ToDoc returns the document's position for one of Text.
func (b *Buffer) ToDoc(pos int) int { return b.Preview().Source(b.ToShown(pos)) }

// FromDoc returns the position of Text for one of the document's.
func (b *Buffer) FromDoc(pos int) int { return b.FromShown(b.Preview().After(pos)) }

// A Joint says that an undo step is one with those of its Group in other buffers.
type Joint struct {
	Group int
	Files int // in the group
	Step  undo.ID
}

// Track returns the buffer's trail, which it starts if there is none.
func (b *Buffer) Track() *ranges.Trail {
	if b.Trail == nil {
		b.Trail = &ranges.Trail{}
	}
	return b.Trail
}

// Locate returns where a range of a version of the trail is in the document now, and whether that is known and it is untouched.
func (b *Buffer) Locate(version, from, to int) (newFrom, newTo int, intact bool) {
	shifts, known := b.Track().Since(version)
	from, to, intact = ranges.Through(shifts, from, to)
	length := b.Doc.Text().Len()
	return min(max(from, 0), length), min(max(to, from, 0), length), known && intact && to <= length
}

// PosOf returns the position in the document that is nearest to a line and a column.
func (b *Buffer) PosOf(p location.Place) int {
	lineEnd, _ := b.Doc.Encoding().LineEnd()
	s := editing.State{Text: b.Doc.Text(), LineEnd: lineEnd}
	pos, found := s.Text.LineStart(max(0, p.Line-1))
	if !found {
		pos = s.LineStart(s.Text.Len())
	}
	return atColumn(s, pos, p.Column)
}

// atColumn returns the position of a column, from 1, in the line that starts at pos.
func atColumn(s editing.State, pos, column int) int {
	if column > 1 {
		end, _ := s.LineStop(pos)
		for n := 1; n < column && pos < end; n++ {
			pos = layout.NextGrapheme(s.Text, pos)
		}
	}
	return pos
}

// Version names the document's present text, in the trail.
func (b *Buffer) Version() language.Version {
	return language.Version{Buffer: b.ID, Edits: b.Track().Version}
}

// Snapshot returns the document's text, as a version of the trail.
func (b *Buffer) Snapshot() language.Text {
	return language.Text{
		Version: b.Version(), Path: b.Doc.Path(), Bytes: b.Doc.Text(),
		Saved: !b.Doc.File().Dirty(), Guarded: b.Doc.Share() != nil,
	}
}
