package main

import (
	"errors"
	"math/rand/v2"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quire/collab"
	"quire/internal/dev/trace"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

// A typist types, corrects and jumps about, keeping the text near one length.
type typist struct {
	rng    *rand.Rand
	cursor int
	jumps  int // one key in so many starts somewhere else
	step   undo.ID
}

const textSize = 50_000

func startingText() string { return strings.Repeat("the text they start from\n", textSize/25) }

// next returns an edit to a text of some size, and whether it starts a word.
func (t *typist) next(size int) (e piece.Edit, starts bool) {
	starts = t.rng.IntN(t.jumps) == 0
	if starts || t.cursor > size {
		t.cursor = t.rng.IntN(size + 1)
	}
	if n := min(t.cursor, 1+max(0, size-textSize)/100); n > 0 && t.rng.IntN(6) == 0 {
		t.cursor -= n
		return piece.Edit{From: t.cursor, To: t.cursor + n}, starts
	}
	t.cursor++
	letter := t.rng.IntN(6)
	return piece.Edit{From: t.cursor - 1, To: t.cursor - 1, Text: "etaoi "[letter:][:1]}, starts || letter == 5
}

func (t *typist) typeInto(r *collab.Replica, keys int) error {
	meta := trace.Meta()
	for range keys {
		e, starts := t.next(r.Text().Len())
		if starts {
			t.step = r.Next()
		}
		meta.Step = t.step
		if err := r.Edit(meta, e); err != nil {
			return err
		}
	}
	return nil
}

func newTypist(seed uint64, jumps int) *typist {
	return &typist{rng: rand.New(rand.NewPCG(seed, 0)), jumps: jumps}
}

type branchesResult struct {
	Jumps     int     `json:"keys_between_jumps"`
	MergeMs   float64 `json:"merge_ms"`
	LongestMs float64 `json:"longest_pause_ms"`
	OK        bool    `json:"ok"`
}

func branchesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "branches", Short: "Merge two offline branches of 100,000 edits into an open document", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return errors.Join(branches(30), branches(1)) },
	}
}

// branches times each step in which a document merges, as that is how long a key waits.
func branches(jumps int) error {
	const edits = 100_000
	now, theirs, mine := time.Unix(0, 0), collab.New(3, piece.FromString(startingText())), collab.New(2, piece.FromString(startingText()))
	if err := errors.Join(newTypist(1, jumps).typeInto(mine, edits), newTypist(2, jumps).typeInto(theirs, edits)); err != nil {
		return err
	}
	news := func(r *collab.Replica) document.JournalNews {
		return document.JournalNews{Records: []record.Record{{Kind: record.ChangesKind, Data: undo.Encode(r.Since(nil))}}}
	}
	doc, err := document.Open(document.Opening{Replica: 4, Disk: record.Disk{Data: []byte(startingText())}, Journal: news(mine)}, now)
	if err != nil {
		return err
	}
	arriving, result := news(theirs), branchesResult{Jumps: jumps}
	err = theirs.Receive(mine.Since(nil)...)
	want := theirs.Text().String()
	runtime.GC() // from here on, the document is all that the process holds
	step := func(work func()) {
		start := time.Now()
		work()
		doc.Take()
		ms := milliseconds(time.Since(start))
		result.MergeMs, result.LongestMs = round(result.MergeMs+ms), max(result.LongestMs, ms)
	}
	step(func() { doc.Handle(document.Event{Journal: &arriving}) })
	for doc.Deadline().Equal(now) {
		step(func() { doc.Advance(now) })
	}
	result.OK = doc.Text().String() == want
	return errors.Join(err, printJSON(result))
}

type crowdResult struct {
	Keys      int       `json:"keys"`
	UsPerKey  []float64 `json:"us_per_key_each_5_minutes"`
	HeapMB    []float64 `json:"heap_mb_each_5_minutes"`
	LongestMs float64   `json:"longest_pause_ms"`

	StragglerMs        float64 `json:"straggler_ms"`
	StragglerLongestMs float64 `json:"straggler_longest_pause_ms"`
	StragglerHeapMB    float64 `json:"straggler_heap_mb"`
}

func crowdCommand() *cobra.Command {
	return &cobra.Command{
		Use: "crowd", Short: "Merge the keys of 50 people who type at once for an hour", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return crowd(50, 3) },
	}
}

// crowd has each person see all but the last 200 ms of the others' keys, so
// there is never a moment without concurrency.
func crowd(people, keysASecond int) error {
	keys, lag := people*keysASecond*3600, people*keysASecond/5
	doc, err := document.Open(document.Opening{Replica: uint64(people + 1), Disk: record.Disk{Data: []byte(startingText())}}, time.Unix(0, 0))
	if err != nil {
		return err
	}
	if err := doc.Edit([]piece.Edit{{Text: "a step to keep undoable\n"}}, false); err != nil {
		return err
	}
	r := doc.Participant().Replica()
	typists, heads, sizes := make([]*typist, people), make([][]undo.ID, lag), make([]int, lag)
	rng := rand.New(rand.NewPCG(1, 0))
	var spent [12]time.Duration
	typed, result := undo.Vector{}, crowdResult{Keys: keys}
	for key := range keys {
		who := rng.IntN(people)
		if typists[who] == nil {
			typists[who] = newTypist(uint64(who), 100)
		}
		e, _ := typists[who].next(max(sizes[key%lag], textSize))
		c := undo.Change{ID: undo.ID{Replica: uint64(who + 1)}, Parents: heads[key%lag], Meta: trace.Meta()}
		c.ID.Counter = typed[c.ID.Replica]
		if c.ID.Counter > 0 {
			c.Parents = append(c.Parents, c.ID.Add(-1))
		}
		c.Ops = []undo.Op{{Pos: e.From, Len: 1, Text: e.Text}}
		if e.Text == "" {
			c.Ops[0].Kind, c.Ops[0].Len = undo.Delete, e.To-e.From
		}
		typed.Add(&c)
		took, longest := mergeInto(doc, c)
		spent[key*len(spent)/keys] += took
		result.LongestMs = max(result.LongestMs, milliseconds(longest))
		if (key+1)%(keys/len(spent)) == 0 {
			result.HeapMB = append(result.HeapMB, heapMB())
		}
		heads[key%lag], sizes[key%lag] = r.Heads(), r.Text().Len()
	}
	for _, d := range spent {
		result.UsPerKey = append(result.UsPerKey, round(d.Seconds()*1e6*float64(len(spent))/float64(keys)))
	}
	straggler := undo.Change{ID: undo.ID{Replica: uint64(people + 2)}, Ops: []undo.Op{{Len: 1, Text: "x"}}} // who has seen none of it
	took, longest := mergeInto(doc, straggler)
	result.StragglerMs, result.StragglerLongestMs, result.StragglerHeapMB = milliseconds(took), milliseconds(longest), heapMB()
	typed.Add(&straggler)
	if !r.Vector().Covers(typed) {
		err = errors.New("some keys were not merged")
	}
	return errors.Join(err, printJSON(result))
}

// mergeInto returns how long a document takes to merge another window's change, and its longest step.
func mergeInto(doc *document.Document, c undo.Change) (took, longest time.Duration) {
	now, news := time.Unix(0, 0), document.JournalNews{Records: []record.Record{record.Changes([]undo.Change{c})}}
	step := func(work func()) {
		start := time.Now()
		work()
		doc.Take()
		spent := time.Since(start)
		took, longest = took+spent, max(longest, spent)
	}
	step(func() { doc.Handle(document.Event{Journal: &news}) })
	for doc.Deadline().Equal(now) {
		step(func() { doc.Advance(now) })
	}
	return took, longest
}

func heapMB() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return round(float64(stats.HeapAlloc) / 1e6)
}

type growthResult struct {
	Edits   int     `json:"edits"`
	Text    int     `json:"text_bytes"`
	MergeMs float64 `json:"merge_ms"`
	LoadMs  float64 `json:"load_ms"`
	IdleMB  float64 `json:"idle_mb"`
}

func growthCommand() *cobra.Command {
	return &cobra.Command{
		Use: "growth", Short: "Merge, load and keep a history, and one ten times as long", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return errors.Join(growth(300_000), growth(3_000_000)) },
	}
}

func growth(edits int) error {
	empty, r := heapMB(), collab.New(1, piece.Text{})
	if err := newTypist(1, 30).typeInto(r, edits); err != nil {
		return err
	}
	stored, err := measureStored(r, r.Text().String())
	r.Rest() // as an open document does, once its journal has the history
	r.Trim()
	idle := round(heapMB() - empty)
	return errors.Join(err, printJSON(growthResult{edits, r.Text().Len(), stored.MergeMs, stored.LoadMs, idle}))
}
