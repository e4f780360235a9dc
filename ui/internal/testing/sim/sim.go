// Package sim runs the whole system on one goroutine: real editors, stores,
// journals, sessions and a relay, over a simulated clock, network and disks.
//
// Its state is those parts, a queue of what happens next in order of simulated
// time, and what the parts have promised to keep. One seed draws every choice,
// so a seed is a run. What people do is the table in actions.go, what goes wrong
// is the table in faults.go, and what must hold is in check.go.
//
// There are five kinds of run. In one, people press any key, and the replicas must
// agree with a slow model; with reviewactions.go, they comment and suggest too. In
// another (meant.go), people and programs write tokens, and the text must also hold
// just what they meant. In the third (folder.go), they do that in a shared folder, whose
// files they also make, rename and delete. In the fourth (words.go), they edit
// apart, and a collision must be open just where their work met. In the fifth (tables.go),
// they change a table and its footnotes at once, and each word must stay in its cell.
package sim

import (
	"encoding/binary"
	"fmt"
	"hash"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"sort"
	"time"

	"quire/collab/wire"
	"quire/internal/review/remark"
	"quire/piece"
	"quire/undo"
)

const ms = time.Millisecond

// A Result describes a run.
type Result struct {
	Digest uint64         // of every message, and the last screens
	Counts map[string]int // how often each action and fault took effect
}

type world struct {
	source *rand.ChaCha8
	*rand.Rand
	now    time.Duration
	queue  []event // latest first
	log    io.Writer
	digest hash.Hash64
	counts map[string]int

	link    wire.Link
	base    piece.Text
	file    string // the shared file's name; a .quire file holds formats
	people  []*person
	server  server
	latency time.Duration // the most that a message usually takes
	damaged bool          // a journal has lost what only the relay may still have

	// A review log costs much to sign. So most runs have none, and others only from their first thread on.
	reviewed, reviewLater bool
	scripted              bool // people type only what the script says, and agree to every outside change
	withCommenter         bool
	storedRecords         map[remark.ID]*remark.Record
	afterStep             func(*window) // if set, it looks on

	folder *folderWorld // nil unless a folder is shared
	oracle *oracle      // nil unless everyone writes tokens

	promised undo.Vector // what the relay has acknowledged or passed on
	lost     undo.Vector // what it had, before it was restored or wiped
}

type event struct {
	at  time.Duration
	run func()
}

// A violation ends a run, as a panic.
type violation string

// Run plays one seed, and tells log, unless it is nil, what happens.
func Run(seed uint64, log io.Writer) (Result, error) {
	return run(seed, log, func(w *world) {
		w.reviewLater = w.IntN(8) == 0
		w.begin(pick(w, "notes.txt", "notes.txt", "notes.quire"), w.phrase(w.IntN(12)))
		w.play(actions(), faults())
	})
}

// run plays a script, ends the faults, and checks that all is well.
func run(seed uint64, log io.Writer, script func(*world)) (result Result, err error) {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	w := &world{source: rand.NewChaCha8(key), log: log, digest: fnv.New64a(), counts: map[string]int{}, promised: undo.Vector{}, lost: undo.Vector{}}
	w.Rand, w.storedRecords = rand.New(w.source), map[remark.ID]*remark.Record{}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case violation:
			err = fmt.Errorf("at %v: %s", w.now, cause)
		default:
			err = fmt.Errorf("at %v: panic: %v\n%s", w.now, cause, debug.Stack())
		}
	}()
	script(w)
	if w.folder != nil {
		return w.folder.end(), nil
	}
	w.heal()
	w.checkEnd()
	return Result{w.digest.Sum64(), w.counts}, nil
}

// begin has the first person share a file, and most of the others join it.
func (w *world) begin(file, text string) { w.beginWith(file, piece.FromString(text)) }

func (w *world) beginWith(file string, text piece.Text) {
	var err error
	w.link, err = wire.LinkFromSecret("http://relay.invalid", [16]byte{1})
	w.must(err)
	w.latency = pick(w, 2*ms, 40*ms, 400*ms)
	w.server.config.Limits.SnapshotAfter = pick(w, 0, 1, 600)
	w.file = file
	w.startRelay()
	for i := range pick(w, 2, 2, 2, 3, 3, 4) {
		w.people = append(w.people, newPerson(w, i))
	}
	w.people[len(w.people)-1].commenter = w.withCommenter
	w.people[0].share(text)
	log := w.readRelay()
	for _, p := range w.people[1:] {
		if w.IntN(6) > 0 {
			p.join(log)
			p.open()
		}
	}
}

// play takes random steps. Each seed leaves out some rows of the tables, so that
// the rest meet more often (swarm testing: Groce and others).
func (w *world) play(actions, faults []move) {
	doings, mishaps := w.deck(actions), w.deck(faults)
	steps, faulty := 6+w.IntN(24), pick(w, 3, 5, 10)
	if w.IntN(32) == 0 {
		steps *= 6
	}
	for range steps {
		deck := doings
		if w.IntN(faulty) == 0 {
			deck = mishaps
		}
		m, p := pick(w, deck...), pick(w, w.people...)
		w.note("%s: %s?", p.name, m.name)
		if m.run(p) {
			w.counts[m.name]++
		}
		w.pass(w.upTo(pick(w, ms, 30*ms, 30*ms, 300*ms, 2500*ms)))
	}
}

// A move is one row of a table. Run reports whether it could be made.
type move struct {
	name   string
	weight int
	run    func(*person) bool
}

// deck returns a table's first row and most of the others, each by its weight.
func (w *world) deck(table []move) (deck []move) {
	for i, m := range table {
		if i == 0 || w.IntN(4) > 0 {
			deck = append(deck, slices.Repeat([]move{m}, m.weight)...)
		}
	}
	return deck
}

func (w *world) after(d time.Duration, run func()) {
	at := w.now + max(d, 0)
	i := sort.Search(len(w.queue), func(i int) bool { return w.queue[i].at <= at })
	w.queue = slices.Insert(w.queue, i, event{at, run})
}

// A lane keeps things in order however long each takes. It is the time of the last.
type lane time.Duration

func (w *world) inLane(l *lane, d time.Duration, run func()) {
	*l = max(*l, lane(w.now+d))
	w.after(time.Duration(*l)-w.now, run)
}

// pass lets time go by.
func (w *world) pass(d time.Duration) {
	end := w.now + d
	for n := 0; len(w.queue) > 0 && w.queue[len(w.queue)-1].at <= end; n++ {
		if n > 200_000 {
			w.fail("the system never comes to rest")
		}
		e := w.queue[len(w.queue)-1]
		w.queue, w.now = w.queue[:len(w.queue)-1], e.at
		e.run()
	}
	w.now = end
}

func (w *world) clock() time.Time { return time.Unix(1e9, 0).Add(w.now) }

// upTo returns whole milliseconds, which is all that an editor's clock has.
func (w *world) upTo(d time.Duration) time.Duration { return time.Duration(w.IntN(int(d/ms)+1)) * ms }

func pick[T any](w *world, choices ...T) T { return choices[w.IntN(len(choices))] }

func (w *world) note(format string, args ...any) {
	if w.log != nil {
		fmt.Fprintf(w.log, "%9v %s\n", w.now, fmt.Sprintf(format, args...))
	}
}

func (w *world) fail(format string, args ...any) { panic(violation(fmt.Sprintf(format, args...))) }

func (w *world) must(err error) {
	if err != nil {
		w.fail("%v", err)
	}
}
