// Package ranges keeps places in a text right while the text is edited.
//
// A Set holds ranges with values: colours, authors, unsaved lines, a peer's
// selections. Its ranges ascend and do not overlap, and some may be empty. An edit
// costs about as much as the ranges that it touches, plus a little for the distance
// from the edit before it. Reading a Set changes nothing in it.
package ranges

import (
	"iter"

	"quire/piece"
)

// A Range is the bytes [From, To), with a value.
type Range[V comparable] struct {
	From, To int
	Value    V
}

// A Rule says how a range follows an edit. With none of the flags, text that is
// inserted at an edge stays outside the range, and a range whose text is all
// deleted goes.
type Rule int

// The flags of a Rule.
const (
	// Trailing moves both edges past text that is inserted at them. So what is
	// typed at a range's end joins the range.
	Trailing Rule = 1 << iota
	// KeepEmpty keeps a range whose text is deleted, as an empty one.
	KeepEmpty
)

// Exclusive is the Rule with no flags.
const Exclusive Rule = 0

// Map returns where the bytes [from, to) are after an edit.
func (r Rule) Map(e *piece.Edit, from, to int) (newFrom, newTo int) {
	trailing := r&Trailing != 0
	newTo = e.Map(to, trailing)
	return min(e.Map(from, trailing || from < to), newTo), newTo
}

// Convert yields the same ranges with other values.
func Convert[V, W comparable](all iter.Seq[Range[V]], value func(V) W) iter.Seq[Range[W]] {
	return func(yield func(Range[W]) bool) {
		for r := range all {
			if !yield(Range[W]{r.From, r.To, value(r.Value)}) {
				return
			}
		}
	}
}
