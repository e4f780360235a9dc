package syntax

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// randomSpans may be empty or touch, as spans do that have followed edits.
func randomSpans(r *rand.Rand) (spans []Span) {
	for at := r.IntN(20); at < 200; {
		s := Span{at, at + r.IntN(8), Kind(1 + r.IntN(3))}
		spans, at = append(spans, s), s.To+r.IntN(3)
	}
	return spans
}

func kindsIn(spans []Span, from, to int) []Kind {
	kinds := make([]Kind, 300)
	for _, s := range spans {
		for i := s.From; i < s.To; i++ {
			kinds[i] = s.Kind
		}
	}
	return kinds[from:to]
}

func TestPatchGivesTheFreshKinds(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 2000 {
		old, fresh, from := randomSpans(r), randomSpans(r), r.IntN(100)
		to := from + r.IntN(150)
		got := Diff(old, fresh, from, to).Apply(old, from, to)
		if !slices.Equal(kindsIn(got, from, to), kindsIn(fresh, from, to)) {
			t.Fatalf("in [%d, %d), %v became %v, want %v", from, to, old, got, fresh)
		}
		if p := Diff(got, fresh, from, to); len(p) > 0 {
			t.Fatalf("equal kinds differ by %v", p)
		}
	}
}

func TestAnyPatchStaysInItsWindow(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 0))
	for range 2000 {
		p := make(Patch, r.IntN(30))
		for i := range p {
			p[i] = byte(r.IntN(1 << r.IntN(9)))
		}
		at := 50
		for _, s := range p.Apply(randomSpans(r), 50, 150) {
			if s.From < at || s.To <= s.From || s.To > 150 || s.Kind >= Kinds {
				t.Fatalf("patch %v gives %v after %d", p, s, at)
			}
			at = s.To
		}
	}
}
