package proof

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A Patch turns one list of spans into another. Most keys change one span or none, and each answer is recorded.
//
// It lists the spans that only one of the two has, each as two varints: its distance from the start of
// the one before, and its length. Any patch applies to any spans.
type Patch []byte

// inOne returns the spans that are in just one of two lists, in order.
func inOne(a, b []Span) (spans []Span) {
	all := slices.Concat(a, b)
	slices.SortFunc(all, func(x, y Span) int { return cmp.Or(x.From-y.From, x.To-y.To) })
	for _, s := range all {
		if n := len(spans) - 1; n >= 0 && spans[n] == s {
			spans = spans[:n]
		} else {
			spans = append(spans, s)
		}
	}
	return spans
}

// Diff returns the patch from old to fresh.
func Diff(old, fresh []Span) (p Patch) {
	from := 0
	for _, s := range inOne(old, fresh) {
		p = binary.AppendUvarint(binary.AppendUvarint(p, uint64(s.From-from)), uint64(s.To-s.From))
		from = s.From
	}
	return p
}

// Apply returns the patched spans of a text with so many bytes. It reads the patch as far as that makes sense.
func (p Patch) Apply(old []Span, length int) []Span {
	var changed []Span
	for from := 0; ; {
		gap, n := binary.Uvarint(p)
		size, m := binary.Uvarint(p[max(n, 0):])
		if n <= 0 || m <= 0 || gap > uint64(length-from) || size > uint64(length-from)-gap {
			return inOne(old, changed)
		}
		from, p = from+int(gap), p[n+m:]
		changed = append(changed, Span{from, from + int(size)})
	}
}
