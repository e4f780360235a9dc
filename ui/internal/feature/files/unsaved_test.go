package files

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/document/participant"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/view"
)

func TestUnsavedAgainstAFlagForEachByte(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, b := &files{unsaved: view.Each[*view.Buffer, ranges.Set[bool]]{}}, &view.Buffer{}
		want := make([]bool, 41) // and one for the end
		for range 8 {
			from := rapid.IntRange(0, len(want)-1).Draw(t, "from")
			e := piece.Edit{From: from, To: rapid.IntRange(from, min(from+4, len(want)-1)).Draw(t, "to"), Text: rapid.StringMatching("a{0,3}").Draw(t, "text")}
			f.markUnsaved(b, &participant.Followed{Edit: e})
			want = slices.Replace(want, e.From, e.To, slices.Repeat([]bool{true}, e.Len())...)
			want[from] = true
			got := make([]bool, len(want))
			for _, r := range f.unsavedIn(b, len(got)) {
				copy(got[r.From():], slices.Repeat([]bool{true}, r.To()-r.From()))
			}
			if !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}
