package reconcile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"quire/internal/document/reconcile"
	"quire/internal/text/diff"
	"quire/piece"
)

func merge(held, present, file string) (string, reconcile.Merged) {
	m := reconcile.Merge(reconcile.Three{Held: piece.FromString(held), Present: piece.FromString(present), File: piece.FromString(file)})
	return diff.Apply(present, m.Hunks), m
}

func TestMerge(t *testing.T) {
	for _, c := range []struct {
		name, held, present, file, want string
		collided                        bool
	}{
		{"two words of a line", "a b c\n", "A b c\n", "a b C\n", "A b C\n", false},
		{"the same edit", "a b\n", "a c\n", "a c\n", "a c\n", false},
		{"the same word", "n = 30\n", "n = 6000\n", "n = 60\n", "n = 60 6000\n", true},
		{"a line that the file deletes", "a\nb c\nd\n", "a\nb c e\nd\n", "a\nd\n", "a\nb c e\nd\n", true},
		{"a line that the text deletes", "a\nb c\nd\n", "a\nd\n", "a\nb c e\nd\n", "a\nb c e\nd\n", true},
		{"a word that both take out", "a\nb c\nd\n", "a\nb\nd\n", "a\nd\n", "a\nd\n", false},
		{"new lines at one place", "a\n", "a\nb\n", "a\nc\n", "a\nb\nc\n", false},
		{"a new line after a longer one", "a\nz\n", "a b\nc\nz\n", "a d\nz\n", "a d b\nc\nz\n", false},
		{"a line split, and a word changed", "a b c d\n", "a b\nc d\n", "a b c D\n", "a b\nc D\n", false},
		{"an indent for a changed line", "{\nold\n}\n", "{\nnew\n}\n", "{\n\told\n}\n", "{\n\tnew\n}\n", false},
	} {
		if got, m := merge(c.held, c.present, c.file); got != c.want || (len(m.Collided) > 0) != c.collided {
			t.Errorf("%s: got %q, collided at %v; want %q", c.name, got, m.Collided, c.want)
		}
	}
}

// Whatever the texts, the hunks fit, split no character, and keep every new word.
func TestMergeOfAnyTexts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		part := rapid.SampledFrom([]string{"a", "b", "word", " ", " ", "\t", "\n", "\n", "\r\n", "\r", "é", "世", "}", "."})
		held, words := rapid.SliceOfN(part, 0, 30).Draw(t, "held"), 0
		edited := func(label string) (text string, added []string) {
			parts := slices.Clone(held)
			for range rapid.IntRange(0, 4).Draw(t, label) {
				from := rapid.IntRange(0, len(parts)).Draw(t, "from")
				with := rapid.SliceOfN(part, 0, 3).Draw(t, "with")
				words++
				if rapid.Bool().Draw(t, "new word") {
					with = append(with, fmt.Sprintf(" new%dx ", words))
				}
				parts = slices.Replace(parts, from, min(len(parts), from+rapid.IntRange(0, 6).Draw(t, "length")), with...)
			}
			return strings.Join(parts, ""), slices.DeleteFunc(parts, func(p string) bool { return !strings.HasPrefix(p, " new") })
		}
		base := strings.Join(held, "")
		present, mine := edited("my edits")
		file, theirs := edited("their edits")
		got, _ := merge(base, present, file)
		for _, word := range slices.Concat(mine, theirs) {
			if strings.Count(got, strings.TrimSpace(word)) != 1 || !utf8.ValidString(got) {
				t.Fatalf("%q, %q and %q give %q", base, present, file, got)
			}
		}
		if present == base && got != file || file == base && got != present {
			t.Fatalf("%q, %q and %q give %q", base, present, file, got)
		}
		between, _ := edited("what the text passed through")
		three := reconcile.Three{Held: piece.FromString(base), Present: piece.FromString(present), File: piece.FromString(file), Unwatched: rapid.Bool().Draw(t, "unwatched")}
		three.Trail = func() *reconcile.Trail { return trailThrough(base, between, present) }
		got = diff.Apply(present, reconcile.Merge(three).Hunks)
		if slices.ContainsFunc(theirs, func(word string) bool { return strings.Count(got, strings.TrimSpace(word)) != 1 }) || !utf8.ValidString(got) {
			t.Fatalf("%q, %q by way of %q, and %q give %q", base, present, between, file, got)
		}
		texts := []piece.Text{piece.FromString(base), piece.FromString(present)}
		past := reconcile.Past{Count: 2, At: func(i int) piece.Text { return texts[i] }, Outside: func(int) bool { return false }}
		v := reconcile.Judge(past, piece.FromString(file))
		if judged := v.Text.String(); !utf8.ValidString(judged) || len(v.Kept) == 0 && judged != file {
			t.Fatalf("after %q and %q, %q is judged %q", base, present, file, judged)
		}
	})
}

// A restored journal meets a file that was saved while two people typed, at a
// moment that the journal's own order of their changes never passes through.
func TestAFileAheadInAnotherOrder(t *testing.T) {
	const held, present = "one\ntwo\n", "one\nsaved line\nnewline\ntwo finished\n"
	three := reconcile.Three{
		Held: piece.FromString(held), Present: piece.FromString(present), File: piece.FromString("one\nsaved line\nnewline more\ntwo fini\n"), Unwatched: true,
		Trail: func() *reconcile.Trail {
			return trailThrough(held, "one\nsaved line\nnewline\ntwo\n", "one\nsaved line\nnewline\ntwo f\n", present)
		},
	}
	if got, want := diff.Apply(present, reconcile.Merge(three).Hunks), "one\nsaved line\nnewline more\ntwo finished\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func trailThrough(texts ...string) *reconcile.Trail {
	trail := reconcile.NewTrail(piece.FromString(texts[0]))
	for i, next := range texts[1:] {
		for _, h := range slices.Backward(diff.Hunks(texts[i], next)) {
			trail.Add(piece.Edit{From: h.From, To: h.To, Text: h.Text})
		}
	}
	return trail
}

func TestChangesFarApart(t *testing.T) {
	middle := strings.Repeat("a line that stays\n", 10_000)
	before, after := "one\ntwo\n"+middle+"x y\n"+middle+"end", "two\n"+middle+"x\nz y\n"+middle+"end\n"
	if hunks := reconcile.Changes(piece.FromString(before), piece.FromString(after)); diff.Apply(before, hunks) != after || len(hunks) > 4 {
		t.Errorf("the hunks are %.200v", hunks)
	}
}
