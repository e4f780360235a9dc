package diff_test

import (
	"slices"
	"testing"

	"quire/internal/diff"
)

func TestMerge(t *testing.T) {
	for _, c := range []struct {
		base, ours, theirs, want string
		met                      bool
	}{
		{"a b c", "x b c", "a b y", "x b y", false},
		{"a b c", "a x c", "a x c", "a x c", true},
		{"a b c", "a x c", "a y c", "a xy c", true},
		{"a\nb\nc\n", "a\n", "a\nc\n", "a\n", true},
		{"a\n", "a\nb\nc\n", "a\nb\n", "a\nb\nc\n", true},
		{"a\n", "a\nb\n", "a\nb\nc\n", "a\nb\nc\n", true},
	} {
		got, met := diff.Merge(c.base, diff.Hunks(c.base, c.ours), diff.Hunks(c.base, c.theirs))
		if got != c.want || met != c.met {
			t.Errorf("%+v: got %q, %v", c, got, met)
		}
	}
}

func TestTrimmed(t *testing.T) {
	got := diff.Trimmed("abc def", []diff.Hunk{{0, 3, "b"}, {4, 7, "x"}})
	if want := []diff.Hunk{{0, 1, ""}, {2, 3, ""}, {4, 7, "x"}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
