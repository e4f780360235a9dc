package undo

import (
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

func TestClustersComposeAsHalvesDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		traces, pos, small := make([]trace, rapid.IntRange(0, 8).Draw(t, "edits")), 0, rapid.IntRange(0, 3)
		for i := range traces {
			pos += small.Draw(t, "gap")
			h := hunk{pos, small.Draw(t, "removed"), small.Draw(t, "added")}
			traces[i] = trace{hunk: h, old: piece.FromString(strings.Repeat(string(rune('a'+i)), h.removed))}
		}
		n := len(traces)
		if got, want := forward(traces).hunks(), composeAll(0, n, func(i int) delta { return traces[i].forward() }).hunks(); !reflect.DeepEqual(got, want) {
			t.Fatalf("forward: got %v, want %v", got, want)
		}
		if got, want := backward(traces).hunks(), composeAll(0, n, func(i int) delta { return traces[n-1-i].backward() }).hunks(); !reflect.DeepEqual(got, want) {
			t.Fatalf("backward: got %v, want %v", got, want)
		}
	})
}
