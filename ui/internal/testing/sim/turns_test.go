package sim

import (
	"flag"
	"testing"
	"time"

	"quire/internal/dev/ptytest/race"
)

var turns = flag.Int("turns", race.Size(60, 20), "how many turns two people take with sync")

// withScripts plays a script for two people who have no editor open, under the oracle.
func withScripts(t *testing.T, seeds int, script func(a, b *person)) {
	t.Parallel()
	for seed := range uint64(seeds) {
		_, err := run(seed, nil, func(w *world) {
			w.beginWithTokens()
			w.waitUntilSaved()
			for _, v := range w.allWindows() {
				v.quit()
			}
			w.pass(5 * time.Second)
			script(w.people[0], w.people[1])
			// Replacing a peer's newest word looks just like a stale copy, so Quire speaks, and opens a collision.
			if replaced := w.counts["told: replaced newer"]; w.oracle.guesses > replaced+min(replaced, w.counts["told: changed by both"]) {
				w.fail("a fresh edit was overruled")
			}
		})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func (p *person) mustSync() {
	if !p.syncNow() {
		p.fail("%s's sync failed", p.name)
	}
}

func TestTakingTurnsDoublesNothing(t *testing.T) {
	withScripts(t, 1, func(a, b *person) {
		if !a.takeTurns(b, *turns, addLine) {
			a.fail("a sync failed")
		}
	})
}

func TestOverlappingSyncsDoubleNothing(t *testing.T) {
	withScripts(t, race.Size(10, 1), func(a, b *person) {
		for turn := range 30 {
			p := []*person{a, b}[turn%2]
			p.write([]byte(p.alter(string(p.file()), addLine)))
			first := p.startSync(false)
			p.pass(p.upTo(100 * ms))
			p.mustSync()
			p.until("the other sync ends", func() bool { return first.ended })
		}
	})
}

func TestChangingAValueThatAPeerHasJustChanged(t *testing.T) {
	withScripts(t, race.Size(40, 4), func(a, b *person) {
		for _, p := range []*person{b, a} {
			text := string(p.file())
			first := p.wholeLines(text)[0]
			p.write([]byte(p.alter(text[:first.to+1], replaceWord) + text[first.to+1:]))
			p.mustSync()
			a.mustSync()
		}
	})
}
