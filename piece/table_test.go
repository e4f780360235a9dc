package piece

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"weak"

	"pgregory.net/rapid"
)

// The model is a plain slice of cells that ends in the virtual newline.
type cell struct {
	b     byte
	props Props
}

func cellsOf(s string, props Props) (cells []cell) {
	for i := range len(s) {
		cells = append(cells, cell{s[i], props})
	}
	return cells
}

func read(text Text) []cell {
	cells := cellsOf(text.String()+"\n", Props{})
	for run := range text.Runs(0, len(cells)) {
		for i := run.From; i < run.To; i++ {
			cells[i].props = run.Props
		}
	}
	return cells
}

func checkTree(t *rapid.T, e entry, most int) (depth int) {
	if e.child == nil {
		if e.size == 0 {
			t.Fatal("empty piece")
		}
		return 0
	}
	sum := edgeTo(e.child)
	if sum.size != e.size || sum.lines != e.lines || len(e.child.entries) > most {
		t.Fatalf("edge %+v over %d entries that sum to %+v", e, len(e.child.entries), sum)
	}
	for i, c := range e.child.entries {
		if c.child != nil && len(c.child.entries) < 2 {
			t.Fatalf("a node of %d entries", len(c.child.entries))
		}
		d := checkTree(t, c, most)
		if i > 0 && d != depth {
			t.Fatal("leaves at two depths")
		}
		depth = d
	}
	return depth + 1
}

func checkLines(t *rapid.T, text Text, pos int) {
	s := text.String()
	want := strings.Count(s[:pos], "\n")
	if got, ok := text.LineAt(pos); !ok || got != want {
		t.Fatalf("LineAt(%d) = %d, %v; want %d", pos, got, ok, want)
	}
	if got, ok := text.LineStart(want); !ok || got != strings.LastIndex(s[:pos], "\n")+1 {
		t.Fatalf("LineStart(%d) = %d, %v", want, got, ok)
	}
}

type kept struct {
	text  Text
	cells []cell
}

func TestTableAgainstSlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		word := func(n int) string {
			b := make([]byte, n)
			for i := range b {
				b[i] = "abc\n"[rng.IntN(4)]
			}
			return string(b)
		}
		base := word(rapid.SampledFrom([]int{0, 40, 300}).Draw(t, "size"))
		source := NewSource(strings.NewReader(base), len(base))
		source.block = 16
		table, model := NewTable(source.Text()), cellsOf(base+"\n", Props{})
		table.fanout = rapid.IntRange(4, 9).Draw(t, "fanout")
		old, countAt := []kept{{table.Snapshot(), slices.Clone(model)}}, rng.IntN(30)
		for step := range rapid.IntRange(1, 200).Draw(t, "steps") {
			from := rng.IntN(len(model))
			if rng.IntN(2) == 0 {
				from = max(0, table.tip.pos-rng.IntN(2))
			}
			e := Edit{From: from, To: from + rng.IntN(min(len(model)-from, []int{1, 1, 3, 9, 200}[rng.IntN(5)]))}
			key, value := []string{"bold", "colour", "a"}[rng.IntN(3)], []string{"", "x", "y"}[rng.IntN(3)]
			switch roll := rng.IntN(10); {
			case roll < 3:
				e.To, e.Key, e.Value = from+rng.IntN(len(model)-from+1), key, value
				for i := e.From; i < e.To; i++ {
					model[i].props = model[i].props.With(key, value)
				}
			case roll < 4:
				k := old[rng.IntN(len(old))]
				a := rng.IntN(len(k.cells))
				b := a + rng.IntN(min(len(k.cells)-a, 60))
				e.Shared = k.text.Slice(a, b)
				model = slices.Replace(model, e.From, e.To, k.cells[a:b]...)
			default:
				e.Text, e.Props = word(rng.IntN(2)*rng.IntN(5)), Props{}.With(key, value[:rng.IntN(2)*len(value)])
				model = slices.Replace(model, e.From, e.To, cellsOf(e.Text, e.Props)...)
			}
			if err := table.Apply(e); err != nil {
				t.Fatal(err)
			}
			if step == countAt {
				index, err := source.Scan(context.Background())
				if err := errors.Join(err, table.Count(source, index)); err != nil {
					t.Fatal(err)
				}
			}
			now := Text{&top{table.root, table.end}} // no snapshot, so that writes in place are tested
			checkTree(t, table.root, table.fanout)
			if !slices.Equal(read(now), model) {
				t.Fatalf("after %+v:\n got %v\nwant %v", e, read(now), model)
			}
			if step >= countAt {
				checkLines(t, now, rng.IntN(len(model)))
			}
			if a := rng.IntN(len(model)); rng.IntN(8) == 0 {
				old = append(old, kept{table.Slice(a, len(model)), slices.Clone(model[a:])})
			}
		}
		for _, k := range old {
			if !slices.Equal(read(k.text), k.cells) {
				t.Fatal("a snapshot changed")
			}
		}
	})
}

func TestTypingExtendsOnePiece(t *testing.T) {
	table := NewTable(FromString("before after"))
	for i := range 100 {
		_ = table.Apply(Edit{From: 7 + i, To: 7 + i, Text: "x"})
		table.Snapshot()
	}
	if n := len(slices.Collect(table.Snapshot().Spans())); n != 3 {
		t.Errorf("%d pieces, want 3", n)
	}
}

func TestBadRangeChangesNothing(t *testing.T) {
	table := NewTable(FromString("abc"))
	for _, e := range []Edit{{From: -1}, {From: 2, To: 1}, {From: 3, To: 4}, {To: 5, Key: "k"}} {
		if err := table.Apply(e); !errors.Is(err, ErrRange) || table.Snapshot().String() != "abc" {
			t.Errorf("%+v: %v, leaving %q", e, err, table.Snapshot())
		}
	}
}

func TestTruncatedStoreFailsReadsButNotEdits(t *testing.T) {
	table := NewTable(NewSource(strings.NewReader("short"), 100).Text())
	if err := table.Apply(Edit{From: 50, To: 50, Text: "typed"}); err != nil {
		t.Fatal(err)
	}
	text := table.Snapshot()
	if _, err := text.WriteTo(&strings.Builder{}); err == nil {
		t.Error("WriteTo hid the failure")
	}
	if _, known := text.Lines(); known {
		t.Error("lines are known without a scan")
	}
	if got, err := text.Bytes(50, 55); err != nil || string(got) != "typed" {
		t.Errorf("typing reads as %q, %v", got, err)
	}
}

func TestFromRunsKeepsProperties(t *testing.T) {
	bold := Props{}.With("bold", strings.Repeat("long", 100))
	want := []Run{{0, 1, Props{}}, {1, 2, bold}, {2, 3, Props{}}, {3, 5, bold}}
	text, err := FromRuns("abcd", []Run{want[1], want[3]})
	if got := slices.Collect(text.Runs(0, 5)); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := FromRuns("abcd", []Run{want[3], want[1]}); !errors.Is(err, ErrRange) {
		t.Errorf("descending runs: %v", err)
	}
}

func TestMap(t *testing.T) {
	replace, insert := Edit{From: 2, To: 4, Text: "xyz"}, Edit{From: 2, To: 2, Text: "xyz"}
	for _, c := range []struct {
		edit               Edit
		pos, before, after int
	}{{replace, 1, 1, 1}, {replace, 2, 2, 5}, {replace, 3, 2, 5}, {replace, 4, 5, 5}, {insert, 2, 2, 5}, {insert, 3, 6, 6}} {
		if b, a := c.edit.Map(c.pos, false), c.edit.Map(c.pos, true); b != c.before || a != c.after {
			t.Errorf("%+v gave %d, %d", c, b, a)
		}
	}
}

// benchPieces runs an edit on tables of a thousand and a million pieces.
func benchPieces(b *testing.B, edit func(t *Table, rng *rand.Rand)) {
	for _, n := range []int{1e3, 1e6} {
		table, rng := NewTable(Text{}), rand.New(rand.NewPCG(1, 1))
		for range n {
			pos := 8 * rng.IntN(table.Len()/8+1)
			_ = table.Apply(Edit{From: pos, To: pos, Text: "a piece\n"})
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				edit(table, rng)
			}
		})
	}
}

// BenchmarkEdit types a word and takes it back, at a random place, with a
// snapshot after each key as the editor takes one.
func BenchmarkEdit(b *testing.B) {
	benchPieces(b, func(t *Table, rng *rand.Rand) {
		pos := rng.IntN(t.Len())
		for i := range 5 {
			_ = t.Apply(Edit{From: pos + i, To: pos + i, Text: "x"})
			t.Snapshot()
		}
		_ = t.Apply(Edit{From: pos, To: pos + 5})
	})
}

// BenchmarkFormat formats all but the two ends of the text.
func BenchmarkFormat(b *testing.B) {
	benchPieces(b, func(t *Table, rng *rand.Rand) {
		_ = t.Apply(Edit{From: rng.IntN(800), To: t.Len() - rng.IntN(800), Key: "bold", Value: []string{"", "on"}[rng.IntN(2)]})
		t.Snapshot()
	})
}

func TestFlattenLetsGoOfTheOldTree(t *testing.T) {
	table := NewTable(Text{})
	for range 1000 {
		for pos := range 2 { // the second goes on from the first, as typing does
			if err := table.Apply(Edit{From: pos, To: pos, Text: "x"}); err != nil {
				t.Fatal(err)
			}
		}
	}
	leaf := table.root.child
	for !leaf.isLeaf() {
		leaf = leaf.entries[len(leaf.entries)-1].child
	}
	old := weak.Make(leaf)
	table.Flatten()
	runtime.GC()
	if old.Value() != nil || table.Len() != 2000 {
		t.Error("the table still holds its old pieces")
	}
}
