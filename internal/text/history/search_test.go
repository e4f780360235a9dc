package history

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

func timelineOf(t rapid.TB, base string, r *collab.Replica) *Timeline {
	t.Helper()
	timeline, err := New(piece.FromString(base), Stamp{}, r.Since(nil))
	must(t, err)
	return timeline
}

func TestSearchFindsWhereWordsCameAndWent(t *testing.T) {
	const base = "title\nThe boat was la\n"
	r := collab.New(1, piece.FromString(base))
	for i, e := range []piece.Edit{{From: 21, To: 21, Text: "t"}, {From: 22, To: 22, Text: "e"}, {Text: "Late "}, {From: 25, To: 26}} {
		must(t, r.Edit(undo.Meta{Time: int64(i)}, e))
	}
	for words, want := range map[string][]Sighting{
		"late":  {{2, 1, 1, "The boat was late"}, {3, 1, 2, "Late title"}, {4, -1, 1, "The boat was late"}},
		"Late":  {{3, 1, 1, "Late title"}},
		"boat":  {{0, 1, 1, "The boat was la"}},
		"never": nil,
	} {
		if got := timelineOf(t, base, r).Search(words); !slices.Equal(got, want) {
			t.Errorf("%s: found %v, want %v", words, got, want)
		}
	}
}

func TestSearchQuotesOnlyLinesOfAVersion(t *testing.T) {
	const base = "if s.Sum() != 2 {\n"
	for name, edits := range map[string][]piece.Edit{
		"inserting first": {{From: 5, To: 5, Text: "Total"}, {From: 10, To: 13}},
		"deleting first":  {{From: 5, To: 8}, {From: 5, To: 5, Text: "Total"}},
		"by way of both":  {{Text: "Sum Total"}, {To: 9}, {From: 8, To: 8, Text: "Total"}, {From: 5, To: 8}},
	} {
		r := collab.New(1, piece.FromString(base))
		must(t, r.Edit(undo.Meta{}, edits...))
		for words, want := range map[string]Sighting{"Sum": {1, -1, 0, "if s.Sum() != 2 {"}, "Total": {1, 1, 1, "if s.Total() != 2 {"}} {
			if got := timelineOf(t, base, r).Search(words); got[len(got)-1] != want {
				t.Errorf("%s: found %v, want %v", name, got, want)
			}
		}
	}
}

func TestSearchAgreesWithEachText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, models := scribble(t, "abab")
		words := rapid.SampledFrom([]string{"a", "ab", "ba", "abc"}).Draw(t, "words") // none can overlap itself
		found, count := timelineOf(t, "abab", r).Search(words), 0
		for n, cells := range models {
			if len(found) > 0 && found[0].Version == n {
				count, found = count+found[0].Gain, found[1:]
			}
			if want := strings.Count(string(spell(cells, nil)), words); count != want {
				t.Fatalf("version %d has %q %d times, want %d", n, words, count, want)
			}
		}
	})
}

func BenchmarkSearch100000Changes(b *testing.B) {
	base := strings.Repeat("some words\n", 100_000)
	r := collab.New(1, piece.FromString(base))
	for i := range 100_000 {
		at := i/500*7919%len(base) + i%500
		must(b, r.Edit(undo.Meta{Time: int64(i)}, piece.Edit{From: at, To: at, Text: "the boat was late "[i%18:][:1]}))
	}
	timeline := timelineOf(b, base, r)
	for b.Loop() {
		timeline.Search("late")
	}
}
