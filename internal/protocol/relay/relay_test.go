package relay

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
	"quire/internal/protocol/session"
)

func (u *user) expect(t *testing.T, kind session.Kind, words string) {
	t.Helper()
	if u.last.Kind != kind || !strings.Contains(u.last.Reason, words) {
		t.Fatalf("got %s %q, want %s with %q", u.last.Kind, u.last.Reason, kind, words)
	}
}

func twoUsers(t testing.TB, c Config) (w *world, a, b *user) {
	w = newWorld(t, 0, c)
	a, b = w.join(w.link, c.Token), w.join(w.link, "")
	w.settle(0)
	return w, a, b
}

func TestTokenGuardsOnlyCreation(t *testing.T) {
	w, a, b := twoUsers(t, Config{Token: "sesame"})
	wrong := w.join(w.link, "barley")
	w.say(wrong, "early")
	wrong.expect(t, session.Refused, "QUIRE_TOKEN")
	w.say(a, "one")
	w.say(b, "two")
	if got := w.newcomer(); len(got) != 2 || got["early"] {
		t.Errorf("the log holds %v", got)
	}
}

func TestViewerIsSeenButCannotWrite(t *testing.T) {
	w, a, _ := twoUsers(t, Config{})
	viewer := w.join(w.link.View(), "")
	w.tell(viewer, func(l *session.Session) { l.Announce([]byte("old")); l.Announce([]byte("new")) })
	w.say(a, "one")
	late := w.join(w.link, "")
	w.settle(0)
	if got := slices.Collect(maps.Values(late.peers)); !viewer.words["one"] || !slices.Equal(got, []string{"new"}) {
		t.Fatalf("the viewer read %v, and a newcomer sees %v", viewer.words, got)
	}
	w.say(viewer, "two")
	viewer.expect(t, session.Refused, "view-only")
	late.expect(t, session.Left, "")
}

func TestEndDropsTheLogForGood(t *testing.T) {
	w, a, b := twoUsers(t, Config{})
	a.padding = seal.MaxPart
	w.say(a, "one")
	w.tell(a, func(l *session.Session) { l.Lost("cut"); l.End() })
	w.settle(1)
	w.restart()
	late := w.join(w.link, "")
	w.say(late, "two")
	for _, u := range []*user{a, b, late} {
		u.expect(t, session.Ended, "")
	}
	if len(w.store.pairs) != 2 { // its head, and the total
		t.Errorf("%d keys are left", len(w.store.pairs))
	}
}

func TestCompactionBoundsTheStore(t *testing.T) {
	w, a, b := twoUsers(t, Config{Limits: Limits{SnapshotAfter: 1}})
	w.say(a, "first")
	b.pipe.swallow, b.words["offline"] = true, true
	for i := range 200 {
		a.padding = 40 << 10
		w.say(a, fmt.Sprint("w", i))
	}
	if n := w.keys(entryTable); w.counts[session.WantSnapshot] < 10 || n > 16 || w.keys(digestTable) != n || w.keys(snapshotTable) != 2 || w.keys(partTable) > 2 {
		t.Fatalf("%d entries and %d keys after %v", n, len(w.store.pairs), w.counts)
	}
	w.settle(30)
	if w.counts[session.Afresh] != 1 || len(a.words) != 202 || !maps.Equal(a.words, b.words) {
		t.Errorf("%d and %d words after %v", len(a.words), len(b.words), w.counts)
	}
}

func TestOneEditorIsAskedAndAFalseSnapshotIgnored(t *testing.T) {
	w, a, b := twoUsers(t, Config{Limits: Limits{SnapshotAfter: 200}})
	w.say(a, "first")
	w.tell(a, func(l *session.Session) { l.Snapshot(wire.Position{Seq: 1}, payload(nil, seal.MaxPart)) })
	w.settle(0)
	if w.keys(snapshotTable)+w.keys(partTable) > 0 {
		t.Fatal("a snapshot of another log was kept")
	}
	a.padding, b.padding, a.words["a"], b.words["b"] = 300, 300, true, true
	w.send(a)
	w.send(b)
	w.settle(0)
	if w.counts[session.WantSnapshot] != 1 {
		t.Errorf("%d editors were asked", w.counts[session.WantSnapshot])
	}
}

func TestRepeatedRecordIsAcknowledgedAndStoredOnce(t *testing.T) {
	w, a, b := twoUsers(t, Config{})
	a.words["one"] = true
	w.send(a)
	record := a.pipe.up[0]
	a.pipe.up = append(a.pipe.up, record)
	w.settle(0)
	b.pipe.up = append(b.pipe.up, record)
	w.settle(0)
	if b.at.Seq != 1 || w.counts[session.Stored] != 1 || w.counts[session.Offline] > 0 {
		t.Errorf("the log is at %d after %v", b.at.Seq, w.counts)
	}
}

func TestAbandonedUploadsLeaveNothing(t *testing.T) {
	for _, crash := range []bool{false, true} {
		w, a, b := twoUsers(t, Config{})
		a.padding, a.words["long"] = 3*seal.MaxPart, true
		for w.keys(partTable) < 2 {
			w.move()
		}
		if crash {
			w.restart()
			w.pass(stagedLife + time.Second)
		}
		w.tell(a, (*session.Session).Close)
		w.say(b, "short")
		if got := w.newcomer(); w.keys(partTable) > 0 || len(got) != 1 {
			t.Errorf("crash %v: %d parts are left, and the log holds %v", crash, w.keys(partTable), got)
		}
	}
}

func TestFullDiskAcknowledgesNothingAndServesReaders(t *testing.T) {
	w, a, b := twoUsers(t, Config{})
	w.say(a, "one")
	w.store.Full, a.words["two"] = errors.New("full"), true
	late := w.join(w.link, "")
	w.settle(60)
	if b.words["two"] || a.inFlight == nil || !late.words["one"] {
		t.Fatalf("with a full disk, readers have %v and %v", b.words, late.words)
	}
	if w.counts[session.Delayed] != 1 {
		t.Errorf("the writer was told of the delay %d times", w.counts[session.Delayed])
	}
	w.store.Full = nil
	w.settle(6)
	if !b.words["two"] || w.counts[session.Offline] > 0 || w.counts["store error"] > 30 {
		t.Errorf("afterwards: %v, %v", b.words, w.counts)
	}
}

func TestSilenceIsNoticedAndIdlenessIsNot(t *testing.T) {
	w, a, b := twoUsers(t, Config{})
	w.settle(300)
	if w.counts[session.Offline] > 0 {
		t.Fatal("an idle connection was dropped")
	}
	// Only one direction fails: b goes on hearing a.
	for i := 0; b.ready; i++ {
		w.pass(time.Second)
		if i == 30 {
			t.Fatal("still online after 30 s")
		}
		if b.ready {
			b.pipe.up = nil
		}
		w.say(a, fmt.Sprint("w", i))
	}
	b.expect(t, session.Offline, "does not answer")
}

func TestCrowdIsToldToComeBack(t *testing.T) {
	w, a, b := twoUsers(t, Config{Limits: Limits{Connections: 1}})
	b.expect(t, session.Offline, "busy")
	w.tell(a, (*session.Session).Close)
	w.settle(1)
	b.expect(t, session.CaughtUp, "")
}

func TestDamageIsReportedAndHarmsNoOtherDocument(t *testing.T) {
	for _, table := range []byte{headTable, entryTable, partTable} {
		w, a, _ := twoUsers(t, Config{})
		other := w.join(must(wire.LinkFromSecret(w.link.Relay(), [16]byte{2})), "")
		a.padding = seal.MaxPart
		w.say(a, "one")
		i := slices.IndexFunc(w.store.pairs, func(p pair) bool { return p.key[len(wire.ID{})] == table })
		w.store.pairs[i].value[3] ^= 1
		late := w.join(w.link, "")
		a.words["two"] = true
		w.say(other, "fine")
		late.expect(t, session.Offline, "cannot read its store")
		other.expect(t, session.Stored, "")
	}
}

func TestTwoRelaysCanShareAStore(t *testing.T) {
	w, a, _ := twoUsers(t, Config{})
	second, b, _ := twoUsers(t, Config{})
	second.store = w.store
	w.say(a, "one")
	second.say(b, "two")
	w.say(a, "three")
	if len(a.words) != 3 || !b.words["one"] || a.at.Seq != 3 {
		t.Errorf("got %v and %v", a.words, b.words)
	}
}

// FuzzSignedRecords sends the relay well-signed records with any headers in any
// order. The log must stay readable.
func FuzzSignedRecords(f *testing.F) {
	f.Add([]byte{1, 0, 1, 1, 1, 1, 1, 1, 2, 0, 0, 1, 2, 0, 1, 1, 2, 1, 1, 1})
	f.Add([]byte{1, 1, 2, 0, 1, 0, 2, 0, 1, 0, 2, 1})
	f.Fuzz(func(t *testing.T, script []byte) {
		w, a, b := twoUsers(t, Config{})
		keys := must(seal.KeysOf(w.link, w.source))
		for s := range slices.Chunk(script[:min(len(script), 160)/4*4], 4) {
			h := seal.Header{Purpose: 2 - seal.Purpose(s[0]%2), Part: uint16(s[1] % 3), Last: uint16(s[2] % 3), Replaces: b.at}
			if sealed, err := keys.Seal(h, []byte("w|")); err == nil {
				a.pipe.up = append(a.pipe.up, frame.Frame{Kind: frame.Record, Data: sealed}.Append(nil))
			}
			if s[3]%2 == 1 {
				w.settle(1)
			}
		}
		w.settle(6)
		if !b.ready || w.counts["store error"] > 0 || !maps.Equal(w.newcomer(), b.words) {
			t.Errorf("a reader ends at %+v after %v", b.last, w.counts)
		}
	})
}

func FuzzRequests(f *testing.F) {
	f.Add(frame.Frame{Kind: frame.Presence, Data: []byte("junk")}.Append(nil), true)
	f.Add(frame.Frame{Kind: frame.Hello, N: frame.Version, Data: make([]byte, 32)}.Append(nil), false)
	f.Fuzz(func(t *testing.T, message []byte, greeted bool) {
		w, a, b := twoUsers(t, Config{})
		if !greeted {
			w.dial(a, w.link, "")
			a.pipe.up = nil
		}
		a.pipe.up = append(a.pipe.up, message)
		w.say(b, "one")
		b.expect(t, session.Stored, "")
	})
}

// FuzzStoredValues gives any value a right checksum. Reading it must end.
func FuzzStoredValues(f *testing.F) {
	w, a, _ := twoUsers(f, Config{Limits: Limits{SnapshotAfter: 1}})
	for i := range 4 {
		w.say(a, fmt.Sprint("w", i))
	}
	for i, p := range w.store.pairs {
		f.Add(uint8(i), p.value[:min(len(p.value)-4, 500)])
	}
	f.Fuzz(func(t *testing.T, which uint8, value []byte) {
		other := newWorld(t, 0, Config{Limits: Limits{SnapshotAfter: 1}})
		other.store = w.store.Clone()
		k := w.store.pairs[int(which)%len(w.store.pairs)].key[len(wire.ID{}):]
		_ = other.store.Update(func(tx Tx) error {
			(&docTx{tx: tx, id: w.link.ID()}).put(k, bytes.Clone(value))
			return nil
		})
		other.say(other.join(w.link, ""), "more")
	})
}
