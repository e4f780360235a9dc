package undo

import (
	"encoding/binary"
	"errors"
	"flag"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

var update = flag.Bool("update", false, "write the samples of the present format")

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t rapid.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func upTo(t *rapid.T, n int) int { return rapid.IntRange(0, n).Draw(t, "n") }

func pick[T any](t *rapid.T, from ...T) T { return from[upTo(t, len(from)-1)] }

func drawProps(t *rapid.T) piece.Props {
	return piece.Props{}.With(pick(t, "bold", "link"), pick(t, "", "", "x", "\xff"))
}

func drawText(t *rapid.T, least int) piece.Text {
	s := rapid.StringOfN(rapid.RuneFrom([]rune("abcdefg\n")), least, 8, -1).Draw(t, "text")
	text, err := piece.FromRuns(s, []piece.Run{{From: upTo(t, len(s)), To: len(s) + 1, Props: drawProps(t)}})
	must(t, err)
	return text
}

// drawOp keeps its numbers below most. Small ones make runs that can be joined.
func drawOp(t *rapid.T, most int) Op {
	op := Op{Kind: Kind(upTo(t, int(kinds)-1)), Pos: upTo(t, most), Len: 1 + upTo(t, most/2)}
	switch op.Kind {
	case Insert:
		op.Text, op.Props = pick(t, "a", "bc", "é", "\xff\x00z"), drawProps(t)
		op.Len = len(op.Text)
	case Copy:
		op.From = upTo(t, most)
	case Format:
		anchor := func() Anchor { return Anchor{upTo(t, most) - 1, pick(t, false, true)} }
		return Op{Kind: Format, Len: 1, Mark: &Mark{anchor(), anchor(), pick(t, "bold", "link"), pick(t, "", "x")}}
	}
	return op
}

func drawChange(t *rapid.T, id ID, most int) Change {
	c, other := Change{ID: id}, func() ID { return ID{pick[uint64](t, 7, 1<<63), upTo(t, most)} }
	if id.Counter > 0 && upTo(t, 3) < 3 {
		c.Parents = []ID{id.Add(-1)}
	}
	for upTo(t, 3) == 3 {
		c.Parents = append(c.Parents, other())
	}
	if upTo(t, 2) == 2 {
		c.Meta = Meta{
			Author{pick[uint64](t, 0, 1<<63), pick(t, "", "é")}, rapid.Int64().Draw(t, "time"),
			pick(t, id, ID{}, other()), pick(t, ID{}, other()),
		}
	}
	for range 1 + upTo(t, 2) {
		c.Ops = append(c.Ops, drawOp(t, most))
	}
	return c
}

func TestChangesRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		changes, next, most := []Change{}, Vector{}, pick(t, 4, 1<<34)
		for range upTo(t, 80) {
			replica := pick[uint64](t, 1, 2, 1<<64-1)
			c := drawChange(t, ID{replica, pick(t, next[replica], upTo(t, most))}, most)
			changes, next[replica] = append(changes, c), c.ID.Counter+c.Len()
		}
		got, err := Decode(Encode(changes))
		must(t, err)
		same(t, "changes", got, changes)
	})
}

type content struct {
	Text string
	Runs []piece.Run
}

func contentOf(t piece.Text) content {
	return content{t.String(), slices.Collect(t.Runs(0, t.Len()+1))}
}

func sameCheckpoint(t rapid.TB, data []byte, want Checkpoint) {
	t.Helper()
	got, err := DecodeCheckpoint(data)
	must(t, err)
	same(t, "version", got.Version, want.Version)
	same(t, "text", contentOf(got.Text), contentOf(want.Text))
}

func encoded(t rapid.TB, c Checkpoint) []byte {
	data, err := c.Encode()
	must(t, err)
	return data
}

func TestCheckpointsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, table := Checkpoint{Version: Version{Vector: Vector{}}}, piece.NewTable(drawText(t, 0))
		for range upTo(t, 60) {
			must(t, table.Apply(drawEdit(t, table.Len())))
		}
		for replica := range uint64(upTo(t, 20)) {
			n := upTo(t, 1<<40)
			c.Vector[replica+1] = n + 1
			if upTo(t, 1) == 1 {
				c.Heads = append(c.Heads, ID{replica + 1, n})
			}
		}
		c.Text = table.Snapshot()
		sameCheckpoint(t, encoded(t, c), c)
	})
}

func TestWhatCompressesVeryWellStillDecodes(t *testing.T) {
	s, changes := strings.Repeat("a", 4<<20), make([]Change, 20_000)
	for i := range changes {
		changes[i] = Change{ID: ID{1, i + 1}, Parents: []ID{{1, i}}, Ops: []Op{{Pos: i, Len: 1, Text: "a"}}}
	}
	if got, err := Decode(Encode(changes)); err != nil || !reflect.DeepEqual(got, changes) {
		t.Errorf("changes differ: %v", err)
	}
	if got, err := DecodeCheckpoint(encoded(t, Checkpoint{Text: piece.FromString(s)})); err != nil || got.Text.String() != s {
		t.Errorf("the text differs: %v", err)
	}
}

func samples(t rapid.TB) ([]Change, Checkpoint) {
	bold, text := piece.Props{}.With("bold", "on"), strings.Repeat("café \xff\n", 30)
	formatted, err := piece.FromRuns(text, []piece.Run{{From: 2, To: 5, Props: bold}, {From: 9, To: len(text) + 1, Props: bold}})
	must(t, err)
	return []Change{
		{ID{1, 0}, nil, Meta{Author{8, "first"}, 1_700_000_000, ID{1, 0}, ID{}}, []Op{
			{Len: len(text), Text: text, Props: bold}, {Kind: Backspace, Pos: 3, Len: 2},
		}},
		{ID{2, 5}, []ID{{1, 3}, {2, 4}}, Meta{Author{9, "second"}, 1_700_000_007, ID{2, 3}, ID{2, 0}}, []Op{
			{Kind: Delete, Pos: 1, Len: 2}, {Kind: Copy, Pos: 4, Len: 5000, From: 70},
			{Kind: Format, Len: 1, Mark: &Mark{Anchor{-1, true}, Anchor{6, false}, "para.align", "centre"}},
		}},
	}, Checkpoint{Version{[]ID{{1, 241}, {2, 9}}, Vector{1: 242, 2: 10, 3: 1}}, formatted}
}

func TestStoredSamplesOpen(t *testing.T) {
	changes, checkpoint := samples(t)
	read := func(name string, fresh []byte) []byte {
		name = "../testdata/undo/" + name
		if *update {
			must(t, os.WriteFile(name, fresh, 0o600))
		}
		data, err := os.ReadFile(name)
		must(t, err)
		return data
	}
	got, err := Decode(read("changes-v1.bin", Encode(changes)))
	must(t, err)
	same(t, "changes", got, changes)
	sameCheckpoint(t, read("checkpoint-v1.bin", encoded(t, checkpoint)), checkpoint)
}

func sealed(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clip(body), crc32.ChecksumIEEE(body))
}

func TestBadBytesAreRefused(t *testing.T) {
	changes, checkpoint := samples(t)
	for _, format := range []struct {
		data   []byte
		decode func([]byte) error
	}{
		{Encode(changes), func(b []byte) error { _, err := Decode(b); return err }},
		{encoded(t, checkpoint), func(b []byte) error { _, err := DecodeCheckpoint(b); return err }},
	} {
		refused := func(what string, data []byte, want error) {
			if err := format.decode(data); !errors.Is(err, want) {
				t.Errorf("%s: got %v, want %v", what, err, want)
			}
		}
		body := format.data[:len(format.data)-4]
		for i := range format.data {
			refused("cut", format.data[:i], ErrDamaged)
			refused("cut under a right checksum", sealed(body[:min(i, len(body)-1)]), ErrDamaged)
			if flipped := slices.Clone(format.data); i != 1 {
				flipped[i] ^= 1 << (i % 8)
				refused("a flipped bit", flipped, ErrDamaged)
			}
		}
		refused("a terabyte claimed", sealed(binary.AppendUvarint(body[:2:2], 1<<41+1)), ErrDamaged)
		body[1]++
		refused("a newer version", sealed(body), ErrNewer)
	}
	if _, err := Decode(Encode([]Change{{ID: ID{Replica: 1}, Ops: []Op{{Kind: kinds, Len: 1}}}})); !errors.Is(err, ErrNewer) {
		t.Errorf("an unknown kind: %v", err)
	}
}

// fuzz gives each input a right checksum, and bounds what decoding allocates.
func fuzz[T any](f *testing.F, decode func([]byte) (T, error), check func(*testing.T, T), seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed[:len(seed)-4])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		var start, end runtime.MemStats
		runtime.ReadMemStats(&start)
		value, err := decode(sealed(body))
		runtime.ReadMemStats(&end)
		if used := end.TotalAlloc - start.TotalAlloc; used > uint64(4<<20+4096*len(body)) {
			t.Fatalf("%d bytes allocated %d", len(body), used)
		}
		if err == nil {
			check(t, value)
		} else if !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNewer) {
			t.Fatalf("an error of no known kind: %v", err)
		}
	})
}

func FuzzDecode(f *testing.F) {
	changes, _ := samples(f)
	fuzz(f, Decode, func(t *testing.T, changes []Change) {
		again, err := Decode(Encode(changes))
		must(t, err)
		same(t, "changes", again, changes)
	}, Encode(changes), Encode(changes[1:]), Encode([]Change{changes[0].before(5)}))
}

func FuzzDecodeCheckpoint(f *testing.F) {
	_, c := samples(f)
	fuzz(f, DecodeCheckpoint, func(t *testing.T, c Checkpoint) { sameCheckpoint(t, encoded(t, c), c) },
		encoded(f, c), encoded(f, Checkpoint{c.Version, c.Text.Slice(0, 12)}))
}

func TestALongTextIsEncodedWithoutACopy(t *testing.T) {
	noise := make([]byte, 2*leastStreamed)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	lines := strings.Repeat("a line that comes again and again\n", leastStreamed)
	for _, want := range []string{string(noise), strings.Repeat("a", leastStreamed), lines} {
		text := piece.FromString(want)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		data, err := Checkpoint{Text: text}.Encode()
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err != nil || want == lines && used > uint64(len(want)/2) {
			t.Fatalf("encoding %d bytes took %d more: %v", len(want), used, err)
		}
		if got, err := DecodeCheckpoint(data); err != nil || got.Text.String() != want {
			t.Errorf("%d bytes came back as %d: %v", len(want), got.Text.Len(), err)
		}
	}
}

func TestAnOperationWhoseTailIsOutOfRangeIsRefused(t *testing.T) {
	c := Change{ID: ID{Replica: 1}, Ops: []Op{{Kind: Insert, Pos: maxNumber - 1, Len: 2, Text: "ab"}}}
	if err := c.Check(); !errors.Is(err, ErrDamaged) {
		t.Errorf("the check gives %v", err)
	}
}
