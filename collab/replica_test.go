package collab_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"runtime"
	"slices"
	"strings"
	"testing"

	"quire/collab"
	"quire/internal/dev/model"
	"quire/piece"
	"quire/undo"
)

func typed(pos int, text string) undo.Op { return undo.Op{Pos: pos, Len: len(text), Text: text} }

func by(replica uint64, ops ...undo.Op) undo.Change {
	return undo.Change{ID: undo.ID{Replica: replica}, Ops: ops}
}

func exported(t testing.TB, r *collab.Replica) []byte {
	t.Helper()
	data, err := r.Export(nil)
	must(t, err)
	return data
}

func state(r *collab.Replica) string {
	return fmt.Sprint(model.Describe(r.Text()), r.Heads(), r.Waiting(), string(undo.Encode(r.Since(nil))))
}

func TestRefusalsChangeNothing(t *testing.T) {
	r, good := collab.New(1, piece.FromString("base")), by(3, typed(0, "ok"))
	must(t, r.Receive(by(2, typed(0, "abc"))))
	before := state(r)
	refused := func(name string, err, want error) {
		t.Helper()
		if !errors.Is(err, want) || state(r) != before {
			t.Fatalf("%s: got %v and %q, want %v and no change", name, err, r.Text(), want)
		}
	}
	for name, c := range map[string]undo.Change{
		"replica 0":           by(0, typed(0, "x")),
		"no operations":       by(4),
		"negative position":   by(4, typed(0, "x"), typed(-1, "x")),
		"wrong length":        by(4, undo.Op{Len: 2, Text: "x"}),
		"unknown kind":        by(4, undo.Op{Kind: 7, Len: 1}),
		"format with no mark": by(4, undo.Op{Kind: undo.Format, Len: 1}),
		"deletion with text":  by(4, undo.Op{Kind: undo.Delete, Len: 1, Text: "x"}),
		"insertion with mark": by(4, undo.Op{Len: 1, Text: "x", Mark: &undo.Mark{Key: "k"}}),
		"copy past the base":  by(4, undo.Op{Kind: undo.Copy, Len: 5}),
		"its own parent":      {ID: undo.ID{Replica: 4}, Parents: []undo.ID{{Replica: 4}}, Ops: good.Ops},
	} {
		refused(name, r.Receive(good, c), undo.ErrDamaged)
	}
	for name, c := range map[string]undo.Change{
		"other text":       by(2, typed(0, "abX")),
		"other place":      by(2, typed(0, "ab"), typed(0, "cd")),
		"other kind":       by(2, undo.Op{Kind: undo.Delete, Len: 1}),
		"other properties": by(2, undo.Op{Len: 1, Text: "a", Props: piece.Props{}.With("k", "v")}),
		"other parents":    {ID: undo.ID{Replica: 2}, Parents: []undo.ID{good.ID}, Ops: []undo.Op{typed(0, "abc")}},
	} {
		refused(name, r.Receive(good, c), undo.ErrConflict)
	}
	for _, e := range []piece.Edit{{From: -1}, {From: 2, To: 1}, {To: 7}, {From: 7, To: 7, Text: "x"}, {To: 8, Key: "k"}} {
		refused("bad offset", r.Edit(undo.Meta{}, piece.Edit{To: 1}, e), piece.ErrRange)
	}
	data := undo.Encode([]undo.Change{good})
	for n := range data {
		refused("cut bytes", r.Import(data[:n]), undo.ErrDamaged)
	}
}

func TestConflictWithAWaitingChange(t *testing.T) {
	r, first := collab.New(1, piece.Text{}), by(2, typed(0, "ab"))
	must(t, r.Receive(by(2, typed(0, "aX")).After(1)))
	if err := r.Receive(first); !errors.Is(err, undo.ErrConflict) || r.Text().String() != "ab" {
		t.Fatalf("got %v and %q", err, r.Text())
	}
}

func TestOneChangeMadeTwiceGoesToTheEarliest(t *testing.T) {
	metas := []undo.Meta{{Time: 5, Author: undo.Author{ID: 2}}, {Time: 5, Author: undo.Author{ID: 3}}, {Time: 6}}
	for first := range metas {
		r, c := collab.New(1, piece.Text{}), by(2, typed(0, "once"))
		for i := range metas {
			c.Meta = metas[(first+i)%len(metas)]
			must(t, r.Receive(c))
		}
		if got := r.Since(nil); r.Text().String() != "once" || got[0].Meta != metas[0] {
			t.Errorf("got %q by %+v", r.Text(), got)
		}
	}
}

func TestMovingAStoredBaseNamesIt(t *testing.T) {
	s := strings.Repeat("0123456789", 1000)
	base := stored(s)
	a, b := collab.New(1, base), collab.New(2, piece.FromString(s))
	must(t, a.Edit(undo.Meta{}, piece.Edit{From: 5003, To: len(s)}, piece.Edit{From: 1, To: 1, Shared: base.Slice(5003, len(s))}))
	if op := a.Since(nil)[0].Ops[1]; op.Kind != undo.Copy {
		t.Fatalf("the move is of kind %d", op.Kind)
	}
	must(t, b.Edit(undo.Meta{}, piece.Edit{To: 2, Key: "bold", Value: "on"}))
	must(t, a.Import(exported(t, b)))
	must(t, b.Import(exported(t, a)))
	want, err := piece.FromRuns(s[:1]+s[5003:]+s[1:5003], []piece.Run{{To: 4999, Props: piece.Props{}.With("bold", "on")}})
	must(t, err)
	for _, r := range []*collab.Replica{a, b} {
		if model.Describe(r.Text()) != model.Describe(want) {
			t.Errorf("replica %d has the wrong text or properties", r.Next().Replica)
		}
	}
}

func TestACopyWaitsForTheBase(t *testing.T) {
	base := piece.FromString("base")
	a, good, bad := collab.New(1, base), by(3, undo.Op{Kind: undo.Copy, Len: 2}), by(4, undo.Op{Kind: undo.Copy, Len: 5})
	must(t, a.Edit(undo.Meta{}, piece.Edit{To: 4}))
	good.Parents, bad.Parents = a.Heads(), a.Heads()
	r := collab.Open(2, a.Checkpoint())
	must(t, r.Receive(bad, good))
	if !r.NeedsHistory() {
		t.Fatal("no history is asked for")
	}
	if _, err := r.Recall(base, a.Since(nil), nil); !errors.Is(err, undo.ErrDamaged) || r.Text().String() != "ba" {
		t.Fatalf("got %v and %q", err, r.Text())
	}
}

func TestRecallMendsAWrongCheckpoint(t *testing.T) {
	a := collab.New(1, piece.Text{})
	must(t, a.Edit(undo.Meta{}, piece.Edit{Text: "right"}, piece.Edit{To: 6, Key: "k", Value: "v"}))
	c, past := a.Checkpoint(), a.Since(nil)
	var err error
	c.Text, err = piece.FromRuns("wrong!", []piece.Run{{To: 7, Props: piece.Props{}.With("stale", "v")}})
	must(t, err)
	r, shadow := collab.Open(2, c), piece.NewTable(c.Text)
	r.Follow(func(a collab.Applied) { must(t, shadow.Apply(a.Edit)) })
	if _, err := r.Export(nil); !errors.Is(err, collab.ErrNoHistory) {
		t.Errorf("exporting what it lacks: %v", err)
	}
	before := state(r)
	for _, bad := range []undo.Change{start(past[0], 2), by(1, undo.Op{Len: 9, Text: "x"})} {
		if _, err := r.Recall(piece.Text{}, []undo.Change{bad}, nil); !errors.Is(err, undo.ErrDamaged) || state(r) != before {
			t.Errorf("recalling a bad history: %v", err)
		}
	}
	if differed, err := r.Recall(piece.Text{}, past, nil); !differed || err != nil {
		t.Fatalf("Recall = %v, %v", differed, err)
	}
	sameText(t, "the text", r.Text(), a.Text())
	sameText(t, "the follower's text", shadow.Snapshot(), a.Text())
}

// FuzzImport gives its input a right checksum, and holds whatever is merged
// against the model if that is small enough.
func FuzzImport(f *testing.F) {
	mark := undo.Op{Kind: undo.Format, Len: 1, Mark: &undo.Mark{End: undo.Anchor{Pos: 5}, Key: "k", Value: "v"}}
	own := by(1, typed(2, "own"), mark, undo.Op{Kind: undo.Backspace, Pos: 4, Len: 3})
	late := by(3, undo.Op{Kind: undo.Delete, Pos: 1, Len: 4}, undo.Op{Kind: undo.Copy, Pos: 1, Len: 2}, mark)
	late.Parents = []undo.ID{{Replica: 1, Counter: 1}, {Replica: 2, Counter: 2}}
	for _, seed := range [][]undo.Change{{own}, {late, by(2, typed(3, "two"), mark)}} {
		data := undo.Encode(seed)
		f.Add(data[:len(data)-4])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		base := stored("some base")
		r := collab.New(9, base)
		must(t, r.Receive(own))
		var start, end runtime.MemStats
		before := state(r)
		runtime.ReadMemStats(&start)
		err := r.Import(binary.LittleEndian.AppendUint32(slices.Clip(body), crc32.ChecksumIEEE(body)))
		runtime.ReadMemStats(&end)
		if used := end.TotalAlloc - start.TotalAlloc; used > uint64(4<<20+16384*len(body)) {
			t.Fatalf("%d bytes allocated %d", len(body), used)
		}
		if err != nil && !errors.Is(err, undo.ErrConflict) && state(r) != before {
			t.Fatalf("%v, but the replica changed", err)
		}
		if m := model.New(base); operations(r) < 500 {
			must(t, m.Add(r.Since(nil)...))
			sameText(t, "the text", r.Text(), m.Text())
		}
	})
}

func operations(r *collab.Replica) (n int) {
	for _, count := range r.Vector() {
		n += count
	}
	return n
}
