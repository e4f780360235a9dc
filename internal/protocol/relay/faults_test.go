package relay

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"testing"
	"time"

	"quire/internal/dev/ptytest/race"
	"quire/internal/protocol/seal"
	"quire/internal/protocol/session"
)

func TestConvergesUnderFaults(t *testing.T) {
	counts := map[session.Kind]int{}
	for seed := range uint64(race.Size(40, 6)) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			for kind, n := range runFaults(t, seed).counts {
				counts[kind] += n
			}
		})
	}
	t.Log(counts)
	if counts[session.Afresh] == 0 || counts[session.WantSnapshot] == 0 || counts["store error"] == 0 {
		t.Errorf("the faults missed a path: %v", counts)
	}
}

func TestEqualInputsGiveEqualOutputs(t *testing.T) {
	if first, second := runFaults(t, 1), runFaults(t, 1); !bytes.Equal(first.trace, second.trace) {
		t.Error("one seed gave two runs")
	}
}

func runFaults(t *testing.T, seed uint64) *world {
	w := newWorld(t, seed, Config{Limits: Limits{SnapshotAfter: 300, Queued: 200}})
	for range 3 {
		w.join(w.link, "")
	}
	typed, backup := map[string]bool{}, w.store.Clone()
	for i := range 1500 {
		u := w.users[w.random.IntN(len(w.users))]
		switch n := w.random.IntN(1000); {
		case n < 70:
			word := fmt.Sprint("w", i)
			u.words[word], typed[word] = true, true
		case n < 72:
			u.padding = w.random.IntN(3 * seal.MaxPart)
		case n < 75:
			backup = w.store.Clone()
		case n < 77:
			w.store, w.visible = backup.Clone(), map[string]bool{}
			w.restart()
		case n < 110:
			w.fault(u)
		case n < 120 || !w.move():
			w.pass(time.Duration(w.random.IntN(1500)) * time.Millisecond)
		}
	}
	w.store.Full = nil
	for i, u := range w.users {
		w.tell(u, func(l *session.Session) { l.Announce([]byte{'a' + byte(i)}) })
	}
	w.settle(100)
	for i, u := range w.users {
		if !maps.Equal(u.words, typed) || !u.ready || u.inFlight != nil || u.at != w.users[0].at || len(u.peers) != 2 {
			t.Fatalf("user %d has %d of %d words and peers %v, after %+v", i, len(u.words), len(typed), u.peers, u.last)
		}
	}
	if got := w.newcomer(); !maps.Equal(got, typed) {
		t.Fatalf("the store has %d of %d words", len(got), len(typed))
	}
	return w
}

func (w *world) fault(u *user) {
	switch w.random.IntN(12) {
	case 0:
		w.restart()
		held := w.newcomer()
		for word := range w.visible {
			if !held[word] {
				w.t.Fatalf("a crash lost %s, which had been passed on", word)
			}
		}
	case 1:
		w.tell(u, func(l *session.Session) { l.Lost("cut") })
	case 2:
		u.pipe.swallow = true
	case 3:
		w.dial(u, w.link, "")
	case 4:
		w.store.Full = errors.New("the disk is full")
	case 5, 6, 7, 8:
		w.store.Full = nil
	default:
		w.tell(u, func(l *session.Session) { l.Announce([]byte("moved")) })
	}
}
