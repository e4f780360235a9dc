package diff

import (
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"quire/internal/dev/ptytest/race"
	"quire/piece"
)

// inPieces returns s as a text that is cut at random places.
func inPieces(t testing.TB, r *rand.Rand, s string) piece.Text {
	table := piece.NewTable(piece.Text{})
	for s != "" {
		n := 1 + r.IntN(len(s))
		if err := table.Apply(piece.Edit{Shared: piece.FromString(s[len(s)-n:])}); err != nil {
			t.Fatal(err)
		}
		s = s[:len(s)-n]
	}
	return table.Snapshot()
}

func numberedLines(n int) []string {
	lines := make([]string, n)
	for i := range lines {
		lines[i] = fmt.Sprintf("line %d of the text\n", i)
	}
	return lines
}

func TestTextsKeepsTheLawsOfHunks(t *testing.T) {
	alphabet := []string{"a", "b", "c", "d", " ", "\n", "\n", "\r", "\u0301", "\u200d", "👩", "🇫", "漢", "\xff", "\xc3", "\u0600"}
	for seed := range uint64(race.Size(4000, 400)) {
		r := rand.New(rand.NewPCG(seed, 0))
		letters := alphabet[:5+r.IntN(len(alphabet)-4)]
		some := func(most int) (parts []string) {
			for range r.IntN(most) {
				parts = append(parts, letters[r.IntN(len(letters))])
			}
			return parts
		}
		parts := some(600)
		before := strings.Join(parts, "")
		for range r.IntN(5) {
			at := r.IntN(len(parts) + 1)
			parts = slices.Replace(parts, at, min(len(parts), at+r.IntN(12)), some(12)...)
		}
		after := strings.Join(parts, "")
		checkHunks(t, before, after, texts(inPieces(t, r, before), inPieces(t, r, after), 1+r.IntN(80)))
	}
}

// Where no line repeats or moves there is one best answer, and both must give it.
func TestTextsAgreesWithHunks(t *testing.T) {
	for seed := range uint64(race.Size(500, 50)) {
		r := rand.New(rand.NewPCG(seed, 1))
		lines := numberedLines(1 + r.IntN(1500))
		before := strings.Join(lines, "")
		for edit := range r.IntN(12) {
			at, added := r.IntN(len(lines)+1), make([]string, r.IntN(1<<r.IntN(8)))
			for i := range added {
				added[i] = fmt.Sprintf("line %d of edit %d\n", i, edit)
			}
			lines = slices.Replace(lines, at, min(len(lines), at+r.IntN(1<<r.IntN(8))), added...)
		}
		after := strings.Join(lines, "")
		got := texts(inPieces(t, r, before), inPieces(t, r, after), 64<<r.IntN(6))
		if want := Hunks(before, after); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// farApart returns a long text, and the same with a word put in at each of n places.
func farApart(lines, n int) (before, after string) {
	all := numberedLines(lines)
	before = strings.Join(all, "")
	for i := range n {
		at := (2*i + 1) * lines / (2 * n)
		all[at] = "changed " + all[at]
	}
	return before, strings.Join(all, "")
}

func TestTextsCopiesOnlyWhatIsNearAChange(t *testing.T) {
	for _, c := range []struct {
		lineEnd string
		changes int
	}{{"\n", 0}, {"\n", 1}, {"\n", 4}, {" ", 1}} {
		before, after := farApart(500_000, c.changes)
		before, after = strings.ReplaceAll(before, "\n", c.lineEnd), strings.ReplaceAll(after, "\n", c.lineEnd)
		a, b := piece.FromString(before), piece.FromString(after)
		var start, end runtime.MemStats
		runtime.ReadMemStats(&start)
		hunks := Texts(a, b)
		runtime.ReadMemStats(&end)
		if len(hunks) != c.changes || Apply(before, hunks) != after {
			t.Errorf("%#v: got %v", c, hunks)
		}
		if used := int(end.TotalAlloc - start.TotalAlloc); used > len(before)/2 {
			t.Errorf("%#v: allocated %d bytes for a text of %d", c, used, len(before))
		}
	}
}

type brokenStore struct{}

func (brokenStore) ReadAt([]byte, int64) (int, error) { return 0, io.ErrUnexpectedEOF }

func TestTextsInventsNothingWhereAStoreFails(t *testing.T) {
	before, _ := farApart(10_000, 0)
	after := piece.NewSource(brokenStore{}, len(before)).Text()
	if got := Apply(before, Texts(piece.FromString(before), after)); got != after.String() {
		t.Errorf("got %d bytes", len(got))
	}
}

func BenchmarkTexts(b *testing.B) {
	for _, changes := range []int{1, 10, 1000} {
		before, after := farApart(1_200_000, changes)
		x, y := piece.FromString(before), piece.FromString(after)
		b.Run(fmt.Sprint("30MB/changes=", changes), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Texts(x, y)
			}
		})
	}
}
