package ranges

import "quire/piece"

// A Selection is a cursor at Head, and the text between there and Anchor.
type Selection struct{ Anchor, Head int }

// Cursor returns the empty selection at pos.
func Cursor(pos int) Selection { return Selection{pos, pos} }

// From returns where the selected text starts.
func (s Selection) From() int { return min(s.Anchor, s.Head) }

// To returns where it ends.
func (s Selection) To() int { return max(s.Anchor, s.Head) }

// Empty reports whether s is only a cursor.
func (s Selection) Empty() bool { return s.Anchor == s.Head }

// Map returns s after another person's edit. A cursor stays before text that is
// inserted at it, and a selection does not take in text at its edges.
func (s Selection) Map(e piece.Edit) Selection {
	r := s.Range()
	r.From, r.To = Exclusive.Map(&e, r.From, r.To)
	return SelectionOf(r)
}

// A Direction says which end of a range has the cursor.
type Direction bool

// The directions.
const (
	Forward  Direction = false
	Backward Direction = true
)

// Range returns s in the form that a Set holds.
func (s Selection) Range() Range[Direction] {
	return Range[Direction]{s.From(), s.To(), s.Head < s.Anchor}
}

// SelectionOf is the inverse of [Selection.Range].
func SelectionOf(r Range[Direction]) Selection {
	if r.Value == Backward {
		return Selection{r.To, r.From}
	}
	return Selection{r.From, r.To}
}
