// Package monkey drives a recorded editor with seeded events, and checks its
// invariants after each.
//
// Its state is a clock, the monkey's window, and a room with a peer's window for
// each shared document. One seed draws every choice, so a seed is a run. The
// commands come from the editor's own table; all else that happens is the tables
// in actions.go and review.go, and what must hold is in check.go.
package monkey

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"quire/internal/app/version"
	"quire/internal/document"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/replay"
)

// A Result describes a run.
type Result struct {
	Bundle *replay.Bundle
	Counts map[string]int // how often each action and command was tried
	raw    bool
}

type world struct {
	*rand.Rand
	now      time.Time
	me       *window
	rooms    []*room
	sink     memorySink
	checker  checker
	commands []*editor.Command
	counts   map[string]int
	raw      bool // invalid bytes are put in
	reviews  bool // the run is mostly about threads
}

// Run plays one seed. The result's bundle is there even if the run fails.
func Run(seed uint64) (Result, error) {
	w := &world{Rand: rand.New(rand.NewPCG(seed, 0)), now: time.Unix(1e9, 0), counts: map[string]int{}}
	w.raw, w.reviews = w.IntN(4) == 0, seed%2 == 0
	w.checker.raw, w.sink.every = w.raw, pick(w, 5, 30, 100, 1000)
	err := attempt(func() {
		w.begin()
		w.play()
	})
	b := replay.NewBundle(version.Number, w.sink.lines...)
	if err == nil {
		err = checkReplays(b)
	}
	if err == nil && w.reviews {
		err = checkScrubbed(b)
	}
	return Result{b, w.counts, w.raw}, err
}

// A violation ends a run, as a panic.
type violation struct{ error }

func must(err error) {
	if err != nil {
		panic(violation{err})
	}
}

// attempt returns the violation or other panic that f ends in.
func attempt(f func()) (err error) {
	crash := replay.Guard(func() {
		defer func() {
			cause := recover()
			if v, ok := cause.(violation); ok {
				err = v.error
			} else if cause != nil {
				panic(cause)
			}
		}()
		f()
	})
	if crash != nil {
		return crashed(crash)
	}
	return err
}

func (w *world) begin() {
	w.me = w.newWindow("Monkey", &w.sink, input.Size{Width: pick(w, 12, 40, 80), Height: pick(w, 5, 12)})
	w.commands = w.me.Host().Commands().All()
	for _, path := range paths() {
		w.me.disk.WriteFile(path, w.file(path))
	}
	request := document.Request{Path: pick(w, append(paths(), "", "/home/notes.quire")...)}
	w.counts["start on "+request.Path]++
	if request.Path != "" && w.reviews && w.IntN(4) == 0 {
		w.beGuest(request)
		return
	}
	w.me.open(editor.Open{ID: 1, Request: request})
	w.me.deliver(all)
	if request.Path != "" && w.IntN(2) == 0 {
		w.me.share()
		w.me.deliver(all)
	}
}

// play takes random steps. Each seed leaves out some rows of the table, so that
// the rest meet more often (swarm testing: Groce and others).
func (w *world) play() {
	var deck []action
	table := actions()
	if w.reviews {
		table = append(table, reviewActions()...)
	}
	for i, a := range table {
		if i == 0 || w.IntN(4) > 0 {
			deck = append(deck, slices.Repeat([]action{a}, a.weight)...)
		}
	}
	for steps := 20 + w.IntN(100); steps > 0 && !w.me.Ended(); steps-- {
		a := pick(w, deck...)
		if w.me.Asking() && w.IntN(4) > 0 {
			a = action{name: "answer", run: (*world).answer}
		}
		w.counts[a.name]++
		a.run(w)
		w.now = w.now.Add(time.Duration(pick(w, 0, 1, 30, 30, 400)) * time.Millisecond)
		w.me.deliver(pick(w, 0, 1, all, all))
		for _, r := range w.rooms {
			r.runPeer()
		}
		if w.IntN(8) == 0 {
			w.me.show()
		}
	}
	w.me.deliver(all)
	w.me.show()
}

func (w *world) command(name string) *editor.Command {
	i := slices.IndexFunc(w.commands, func(c *editor.Command) bool { return c.Name == name })
	if i < 0 {
		must(fmt.Errorf("there is no command %q", name))
	}
	return w.commands[i]
}

func pick[T any](w *world, choices ...T) T { return choices[w.IntN(len(choices))] }

// A sink is a replay.Sink in memory, which is soon full.
type memorySink struct {
	lines        []replay.Line
	every, since int // events between checkpoints, and since the last
	last         int // the line of the last event
}

func (t *memorySink) Add(line replay.Line) {
	if line.Event != nil {
		t.last, t.since = len(t.lines), t.since+1
	} else if line.Checkpoint != nil {
		t.since = 0
	}
	t.lines = append(t.lines, line)
}

func (t *memorySink) Hashed(hash uint32) { t.lines[t.last].Hash = hash }

func (t *memorySink) Full() bool { return t.since >= t.every }
