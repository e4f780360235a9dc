package wordcount

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

func countOf(text string) tally { return countIn(piece.FromString(text), 0, 0, len(text)) }

func TestWhatAWordIs(t *testing.T) {
	for text, want := range map[string]tally{
		"":                                       {},
		"Don't re-read it: 3.14 is\r\nenough.":   {words: 6},
		"# Title\n\n- **one** > two\n---\n| a |": {words: 4},
		"[the log](https://example.org/a)":       {words: 2},
		"late—very late\u00a0now":                {words: 4},
		"Привет, мир! नमस्ते दुनिया": {words: 4},
		"你好，世界。":          {words: 4},
		"Goでコードを書く":       {words: 8},
		"안녕하세요 세계":        {words: 2},
		"ภาษาไทย in Thai": {words: 2, letters: 7},
		"🙂 \xff \x1b":     {},
	} {
		if got := countOf(text); got != want {
			t.Errorf("%q counts as %+v, want %+v", text, got, want)
		}
	}
}

func TestIndexFollowsEdits(t *testing.T) {
	part := rapid.SampledFrom([]string{"", "a", " ", "word ", "世", "ก", "*", "’’’’’’’’", "𐐀", "\xe4"})
	rapid.Check(t, func(t *rapid.T) {
		table := piece.NewTable(piece.FromString(strings.Repeat("a’’’’’’’’b c 世", 400)))
		x := newIndex(table.Len())
		for range 12 {
			from := rapid.IntRange(0, table.Len()).Draw(t, "from")
			if rapid.Bool().Draw(t, "at a block's edge") {
				_, start := x.seek(from)
				from = min(max(0, start+rapid.IntRange(-45, 5).Draw(t, "beside")), table.Len())
			}
			e := piece.Edit{From: from, To: min(table.Len(), from+rapid.SampledFrom([]int{0, 0, 1, 3, 6000}).Draw(t, "cut"))}
			e.Text = strings.Repeat(part.Draw(t, "text"), rapid.SampledFrom([]int{1, 1, 1, 1500}).Draw(t, "times"))
			_ = table.Apply(e)
			x.follow(&e)
			text := table.Snapshot()
			x.catchUp(text, rapid.SampledFrom([]int{0, 1, 1 << 20, 1 << 20}).Draw(t, "budget"))
			if !x.done() {
				continue
			}
			if want := countOf(text.String()); x.total != want {
				t.Fatalf("the total is %v, want %v", x.total, want)
			}
			if got, want := x.within(text, from/2, text.Len()), countOf(text.String()[from/2:]); got != want {
				t.Fatalf("the selection has %v, want %v", got, want)
			}
		}
	})
}

func TestAnEditIsCountedAlone(t *testing.T) {
	table := piece.NewTable(piece.FromString(strings.Repeat("some words\n", 100_000)))
	x := newIndex(table.Len())
	x.catchUp(table.Snapshot(), table.Len())
	for _, at := range []int{0, table.Len(), 550_000} {
		e := piece.Edit{From: at, To: at, Text: " new "}
		_ = table.Apply(e)
		x.follow(&e)
		if read := x.catchUp(table.Snapshot(), table.Len()); read > 3*blockSize {
			t.Errorf("an edit at %d read %d bytes", at, read)
		}
	}
}

func BenchmarkKeyIn30MiB(b *testing.B) {
	table := piece.NewTable(piece.FromString(strings.Repeat("some words\n", 30<<20/11)))
	x := newIndex(table.Len())
	x.catchUp(table.Snapshot(), table.Len())
	for b.Loop() {
		e := piece.Edit{From: table.Len() - 5000, To: table.Len() - 5000, Text: "a"}
		_ = table.Apply(e)
		x.follow(&e)
		x.catchUp(table.Snapshot(), bytesPerEvent)
	}
}
