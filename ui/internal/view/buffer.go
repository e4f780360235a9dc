package view

import (
	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/review/threads"
	"quire/piece"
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
