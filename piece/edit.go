package piece

// An Edit is the one value that every change to a text ends as.
//
// With no Key, it replaces the bytes [From, To) by Text, which carries Props,
// followed by Shared, which keeps its own. With a Key, it is a format: it sets
// that property to Value on [From, To), where To may be one past the end to
// reach the virtual newline.
type Edit struct {
	From, To int

	Text   string
	Props  Props
	Shared Text

	Key, Value string
}

// IsFormat reports whether e sets a property and leaves the bytes alone.
func (e *Edit) IsFormat() bool { return e.Key != "" }

// Len returns the number of bytes that e inserts.
func (e *Edit) Len() int { return len(e.Text) + e.Shared.Len() }

// Map returns where pos lies once e is applied. A position at an insertion, or
// inside a replaced range, goes before the new text unless after is set.
func (e *Edit) Map(pos int, after bool) int {
	switch {
	case e.IsFormat() || pos < e.From:
		return pos
	case pos > e.To || pos == e.To && e.From < e.To:
		return pos - (e.To - e.From) + e.Len()
	case after:
		return e.From + e.Len()
	}
	return e.From
}

// Fits reports whether e's range lies within a text of the given length.
func (e *Edit) Fits(length int) bool {
	if e.Key != "" {
		length++
	}
	return 0 <= e.From && e.From <= e.To && e.To <= length
}
