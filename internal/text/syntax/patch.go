package syntax

import (
	"encoding/binary"
	"iter"
)

// A Patch turns one list of spans into another. Most keys change the kind of a
// word or of nothing, so a patch is far shorter than the window's spans.
//
// It is a series of three varints: the bytes to pass over, the bytes to paint,
// and their kind. Any patch applies to any spans, so a replay that has lost
// events gets wrong colours and nothing worse.
type Patch []byte

// unpainted is the kind of the bytes that a patch passes over.
const unpainted = Kinds

// Diff returns the patch from old to fresh, within the bytes [from, to).
func Diff(old, fresh []Span, from, to int) (p Patch) {
	var changed []Span
	for s, was := range stretches(fresh, old, Plain, from, to) {
		if s.Kind != was {
			changed = appendJoined(changed, s)
		}
	}
	for _, s := range changed {
		for _, n := range [...]int{s.From - from, s.To - s.From, int(s.Kind)} {
			p = binary.AppendUvarint(p, uint64(n))
		}
		from = s.To
	}
	return p
}

// Apply returns the patched spans, cut to the bytes [from, to).
func (p Patch) Apply(old []Span, from, to int) (fresh []Span) {
	for s, was := range stretches(p.spans(from, to), old, unpainted, from, to) {
		if s.Kind == unpainted {
			s.Kind = was
		}
		if s.Kind != Plain {
			fresh = appendJoined(fresh, s)
		}
	}
	return fresh
}

// spans reads a patch as far as it makes sense.
func (p Patch) spans(from, to int) (spans []Span) {
	for from < to {
		var fields [3]uint64
		for i := range fields {
			n, size := binary.Uvarint(p)
			if size <= 0 {
				return spans
			}
			fields[i], p = n, p[size:]
		}
		start := from + int(min(fields[0], uint64(to-from)))
		from = start + int(min(fields[1], uint64(to-start)))
		spans = append(spans, Span{start, from, Kind(min(fields[2], uint64(unpainted)))})
	}
	return spans
}

// stretches cuts [from, to) wherever either list changes. It yields each part
// with its kind in over, or gap if it has none there, and its kind in under.
func stretches(over, under []Span, gap Kind, from, to int) iter.Seq2[Span, Kind] {
	return func(yield func(Span, Kind) bool) {
		for from < to {
			upper, lower := stretchAt(&over, from, to, gap), stretchAt(&under, from, to, Plain)
			upper.To = min(upper.To, lower.To)
			if !yield(upper, lower.Kind) {
				return
			}
			from = upper.To
		}
	}
}

// stretchAt drops the spans that end by from, and returns the rest of the span or
// gap that from is in.
func stretchAt(spans *[]Span, from, to int, gap Kind) Span {
	for ; len(*spans) > 0; *spans = (*spans)[1:] {
		if s := (*spans)[0]; s.From > from {
			return Span{from, min(s.From, to), gap}
		} else if s.To > from {
			return Span{from, min(s.To, to), s.Kind}
		}
	}
	return Span{from, to, gap}
}

func appendJoined(spans []Span, s Span) []Span {
	if n := len(spans) - 1; n >= 0 && spans[n].Kind == s.Kind && spans[n].To == s.From {
		spans[n].To = s.To
		return spans
	}
	return append(spans, s)
}
