package diff

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"pgregory.net/rapid"

	"quire/internal/dev/ptytest/race"
)

func boundaries(text string) map[int]bool {
	found := map[int]bool{0: true}
	for rest, state := text, -1; rest != ""; {
		_, rest, _, state = uniseg.FirstGraphemeClusterInString(rest, state)
		found[len(text)-len(rest)] = true
	}
	return found
}

func checkLaws(t rapid.TB, before, after string) {
	checkHunks(t, before, after, Hunks(before, after))
}

func checkHunks(t rapid.TB, before, after string, hunks []Hunk) {
	if got := Apply(before, hunks); got != after {
		t.Fatalf("%#v gave %q", hunks, got)
	}
	inBefore, inAfter, end, shift := boundaries(before), boundaries(after), -1, 0
	for _, h := range hunks {
		if h.From <= end || before[h.From:h.To] == h.Text {
			t.Fatalf("%#v is needless, or touches the hunk before", h)
		}
		if !inBefore[h.From] || !inBefore[h.To] || !inAfter[h.From+shift] || !inAfter[h.From+shift+len(h.Text)] {
			t.Fatalf("%#v cuts a grapheme", h)
		}
		end, shift = h.To, shift+len(h.Text)-(h.To-h.From)
	}
}

func TestHunks(t *testing.T) {
	for _, c := range []struct {
		before, after string
		want          []Hunk
	}{
		{"same", "same", nil},
		{"", "new", []Hunk{{0, 0, "new"}}},
		{"one two three\n", "one 2 three\n", []Hunk{{4, 7, "2"}}},
		{"a\nb\n", "a\nx\nb\n", []Hunk{{2, 2, "x\n"}}},
		{"a\nb\n", "a\r\nb\r\n", []Hunk{{1, 2, "\r\n"}, {3, 4, "\r\n"}}},
		{"a\xff b", "a\xfe b", []Hunk{{1, 2, "\xfe"}}},
		{"漢字です", "漢語です", []Hunk{{3, 6, "語"}}},
	} {
		if got := Hunks(c.before, c.after); !slices.Equal(got, c.want) {
			t.Errorf("%q to %q gave %#v", c.before, c.after, got)
		}
	}
}

func TestLaws(t *testing.T) {
	parts := rapid.SliceOfN(rapid.SampledFrom([]string{
		"a", "b", " ", "\n", "\r", "\u0301", "\u200d", "👩", "🇫", "漢", "\xff", "\xc3", "\u0600",
	}), 0, 40)
	rapid.Check(t, func(t *rapid.T) {
		checkLaws(t, strings.Join(parts.Draw(t, "before"), ""), strings.Join(parts.Draw(t, "after"), ""))
	})
}

func FuzzHunks(f *testing.F) {
	f.Add("e\u0301 a\r\n", "e a\r")
	f.Fuzz(func(t *testing.T, before, after string) { checkLaws(t, before, after) })
}

func longestCommon(a, b []int32) int {
	row := make([]int, len(b)+1)
	for _, x := range a {
		above := slices.Clone(row)
		for j, y := range b {
			row[j+1] = max(row[j], above[j+1])
			if x == y {
				row[j+1] = above[j] + 1
			}
		}
	}
	return row[len(b)]
}

func TestMatchAgainstModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		distinct, work := rapid.IntRange(1, 900).Draw(t, "distinct"), rapid.SampledFrom([]int{workLimit, 1, 40000}).Draw(t, "work")
		list := func() []int32 {
			n := rapid.IntRange(0, 900).Draw(t, "length")
			return rapid.SliceOfN(rapid.Int32Range(0, int32(distinct-1)), n, n).Draw(t, "tokens")
		}
		a, b, last, matched := list(), list(), pair{-1, -1}, 0
		(&matcher{work: work}).match(a, b, distinct, func(i, j int) {
			if i <= last.i || j <= last.j || a[i] != b[j] {
				t.Fatalf("matched %d and %d after %v", i, j, last)
			}
			last, matched = pair{i, j}, matched+1
		})
		if best := longestCommon(a, b); work == workLimit && len(a)+len(b)-2*best <= maxEdits && matched != best {
			t.Fatalf("matched %d of %d", matched, best)
		}
	})
}

// scattered makes lines of 50 bytes, from so many distinct ones, and a copy with
// one in every 40 replaced by another of them.
func scattered(lines, distinct int) (before, after string) {
	lots := rand.New(rand.NewPCG(1, 2))
	var a, b strings.Builder
	line := func() string {
		return fmt.Sprintf("%-9d is the number of a line in a long file\n", lots.IntN(distinct))
	}
	for n := range lines {
		text := line()
		a.WriteString(text)
		if n%40 == 0 {
			text = line()
		}
		b.WriteString(text)
	}
	return a.String(), b.String()
}

func TestThousandsOfChangesStaySmall(t *testing.T) {
	for _, distinct := range []int{50, 1 << 29} {
		lines := race.Size(200_000, 20_000)
		before, after := scattered(lines, distinct)
		hunks, size := Hunks(before, after), 0
		for _, h := range hunks {
			size += len(h.Text)
		}
		if Apply(before, hunks) != after || size > lines/40*10 {
			t.Errorf("%d distinct lines: %d hunks insert %d bytes", distinct, len(hunks), size)
		}
	}
}

func TestEveryLineChanged(t *testing.T) {
	before, _ := scattered(5000, 1000)
	after := strings.ReplaceAll(before, "\n", "\r\n")
	checkLaws(t, before, after)
	if hunks := Hunks(before, after); len(hunks) != 5000 || hunks[4999] != (Hunk{len(before) - 1, len(before), "\r\n"}) {
		t.Errorf("%d hunks, the last %#v", len(hunks), hunks[len(hunks)-1])
	}
}

func BenchmarkHunks(b *testing.B) {
	run := func(name, before, after string) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Hunks(before, after)
			}
		})
	}
	before, after := scattered(200_000, 1<<29)
	run("5000 changes in 10 MB", before, after)
	run("every line end", before, strings.ReplaceAll(before, "\n", "\r\n"))
	noise := func() string {
		text := make([]byte, 10<<20)
		for i := range text {
			text[i] = "+-*\n"[rand.IntN(4)]
		}
		return string(text)
	}
	run("unrelated noise", noise(), noise())
}
