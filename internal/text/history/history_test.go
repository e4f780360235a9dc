package history

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/dev/trace"
	"quire/piece"
	"quire/undo"
)

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A cell is the model of a byte: each has an identity of its own.
type cell struct {
	id int
	b  byte
	by Stamp
}

// scribble has two replicas edit and merge at random. It returns the first,
// and the model of each of its versions.
func scribble(t *rapid.T, base string) (*collab.Replica, [][]cell) {
	replicas := []*collab.Replica{collab.New(1, piece.FromString(base)), collab.New(2, piece.FromString(base))}
	for i := range rapid.IntRange(0, 400).Draw(t, "changes") {
		who := rapid.IntRange(0, 1).Draw(t, "who")
		r := replicas[who]
		if rapid.IntRange(0, 5).Draw(t, "merge") == 0 {
			must(t, r.Receive(replicas[1-who].Since(r.Vector())...))
		}
		size := r.Text().Len()
		from := i * 7919 % (size + 1)
		e := piece.Edit{From: from, To: min(size, from+rapid.SampledFrom([]int{0, 0, 0, 0, 0, 1, 2, 9}).Draw(t, "cut")), Text: rapid.StringMatching("[a-z]{0,6}").Draw(t, "text")}
		if i%11 == 0 {
			e.Text, e.Key, e.Value = "", "bold", "1"
		} else if i%301 == 300 {
			e.From, e.To = size/8, size-size/8
		}
		must(t, r.Edit(undo.Meta{Author: undo.Author{ID: uint64(who + 1)}, Time: int64(i + 1)}, e))
	}
	var cells []cell
	ids := 0
	put := func(e piece.Edit, by Stamp) {
		added := make([]cell, len(e.Text))
		for i := range added {
			added[i], ids = cell{ids, e.Text[i], by}, ids+1
		}
		if !e.IsFormat() {
			cells = slices.Concat(cells[:e.From], added, cells[e.To:])
		}
	}
	put(piece.Edit{Text: base}, Stamp{})
	models, again := [][]cell{cells}, collab.New(0, piece.FromString(base))
	again.Follow(func(a collab.Applied) { put(a.Edit, Stamp{a.Change.Author, a.Change.Time}) })
	for _, c := range replicas[0].Since(nil) {
		must(t, again.Receive(c))
		models = append(models, cells)
	}
	return replicas[0], models
}

func spell(cells []cell, without []cell) (text []byte) {
	left := map[int]bool{}
	for _, c := range without {
		left[c.id] = true
	}
	for _, c := range cells {
		if !left[c.id] {
			text = append(text, c.b)
		}
	}
	return text
}

func TestAgainstModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := rapid.StringMatching("[A-Z]{0,200}").Draw(t, "base")
		r, models := scribble(t, base)
		timeline, err := New(piece.FromString(base), Stamp{}, r.Since(nil))
		must(t, err)
		for _, to := range []int{timeline.Len(), rapid.IntRange(0, timeline.Len()).Draw(t, "to")} {
			from := rapid.IntRange(0, to).Draw(t, "from")
			compared := timeline.Walk().Compare(from, to)
			text, differences := compared.New, compared.Differences
			var old, added string
			now, pos := text.String(), 0
			for _, d := range differences {
				old, added, pos = old+now[pos:d.From]+d.Deleted.String(), added+now[d.From:d.To], d.To
			}
			if now != string(spell(models[to], nil)) || old+now[pos:] != string(spell(models[from], nil)) || added != string(spell(models[to], models[from])) {
				t.Fatalf("from %d to %d: %q with %v", from, to, now, differences)
			}
			blame := timeline.Blame(to)
			for i, c := range models[to] {
				if got, ok := blame.At(i); !ok || got != c.by || blame.Latest(i, i+1) != c.by {
					t.Fatalf("byte %d of version %d is by %v, want %v", i, to, got, c.by)
				}
			}
			if _, ok := blame.At(len(now)); ok {
				t.Fatal("the end of the text has an author")
			}
		}
	})
}

func TestLongHistoryGroupsAndNames(t *testing.T) {
	r := collab.New(1, piece.Text{})
	build := func() *Timeline {
		timeline, err := New(piece.Text{}, Stamp{}, r.Since(nil))
		must(t, err)
		return timeline
	}
	const changes = 2*snapshotEvery + 5
	texts := []string{""}
	for n := 1; n <= changes; n++ {
		meta := undo.Meta{Author: undo.Author{ID: uint64(n / 2000)}, Time: int64(n + n/1000*Pause)}
		must(t, r.Edit(meta, piece.Edit{From: n / 2, To: n / 2, Text: string(rune('a' + n%26))}))
		texts = append(texts, r.Text().String())
	}
	before, _ := collab.Hash(r.Text())
	for i, name := range []Name{{Text: "a b", Version: 3}, {Text: "base"}, {Text: "a b", Version: 7}} {
		meta := undo.Meta{Author: undo.Author{ID: 9}, Time: int64(changes + 2*Pause + i)}
		must(t, r.Edit(meta, build().NameEdits(name.Version, name.Text, changes)...))
	}
	timeline := build()
	if after, _ := collab.Hash(r.Text()); after != before {
		t.Error("a name changed the text")
	}
	if got := timeline.Names(); !slices.Equal(got, []Name{{"base", 0, changes + 2}, {"a b", 7, changes + 3}}) {
		t.Errorf("the names are %v", got)
	}
	if got := timeline.Groups(Pause); !slices.Equal(got, []Group{{}, {1, 7}, {8, 999}, {1000, 1999}, {2000, changes}, {changes + 1, changes + 3}}) {
		t.Errorf("the groups are %v", got)
	}
	for _, n := range []int{0, 1, snapshotEvery - 1, snapshotEvery, snapshotEvery + 1, changes} {
		if timeline.Text(n).String() != texts[n] {
			t.Errorf("version %d is wrong", n)
		}
	}
	if _, err := New(piece.Text{}, Stamp{}, r.Since(nil)[1:]); err == nil {
		t.Error("a history with a gap was accepted")
	}
}

// timesIn returns the time of each patch in a trace.
func timesIn(b *testing.B, path string) (times []int64) {
	file, err := os.Open(path)
	must(b, err)
	defer file.Close()
	plain, err := gzip.NewReader(file)
	must(b, err)
	var raw struct {
		Txns []struct {
			Time    time.Time
			Patches []json.RawMessage
		}
	}
	must(b, json.NewDecoder(plain).Decode(&raw))
	for _, txn := range raw.Txns {
		times = append(times, slices.Repeat([]int64{txn.Time.Unix()}, len(txn.Patches))...)
	}
	return times
}

func BenchmarkPaper(b *testing.B) {
	if os.Getenv("QUIRE_DATA") == "" {
		b.Skip("set QUIRE_DATA to a folder that holds traces/automerge-paper.json.gz")
	}
	path := filepath.Join(os.Getenv("QUIRE_DATA"), "traces", "automerge-paper.json.gz")
	paper, err := trace.Read(path)
	must(b, err)
	times := timesIn(b, path)
	for _, kind := range []string{"own-times", "change-per-edit"} {
		r := collab.New(1, piece.Text{})
		for i, e := range paper.Edits {
			meta := undo.Meta{Time: times[i]}
			if kind == "change-per-edit" {
				meta.Time = int64(i)
			}
			must(b, r.Edit(meta, e))
		}
		b.Run(kind, func(b *testing.B) { benchmarkLog(b, r, paper.End) })
	}
}

func benchmarkLog(b *testing.B, r *collab.Replica, end string) {
	build := func() *Timeline {
		timeline, err := New(piece.Text{}, Stamp{}, r.Since(nil))
		must(b, err)
		return timeline
	}
	timeline := build()
	last := timeline.Len()
	if timeline.Text(last).String() != end || timeline.Blame(last).Len() != len(end) {
		b.Fatal("the last version is not the trace's")
	}
	measure := func(name string, work func(n int)) {
		b.Run(name, func(b *testing.B) {
			var worst time.Duration
			for i := 0; b.Loop(); i++ {
				began := time.Now()
				work((i + 1) * 104729 % (last + 1))
				worst = max(worst, time.Since(began))
			}
			b.ReportMetric(worst.Seconds()*1000, "worst-ms")
			b.ReportMetric(float64(last), "changes")
		})
	}
	measure("build", func(int) { build() })
	measure("version", func(n int) { timeline.Walk().Compare(n-1, n) })
	measure("compare-all", func(int) { timeline.Walk().Compare(0, last) })
	measure("blame", func(int) { timeline.Blame(last) })
}
