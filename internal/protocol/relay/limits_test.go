package relay

import (
	"bytes"
	"fmt"
	"math"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/session"
)

func TestLastingLimitsAreRefusedInWords(t *testing.T) {
	for words, limits := range map[string]Limits{
		"this change is larger than the relay's limit of 3 KiB":          {Record: 3 << 10},
		"this document has reached the relay's limit of 5 KiB":           {Document: 5 << 10},
		"all documents together have reached the relay's limit of 5 KiB": {Storage: 5 << 10},
	} {
		w, a, b := twoUsers(t, Config{Limits: limits})
		a.padding = 2 << 10
		w.say(a, "fits")
		w.restart()
		w.settle(1)
		a.padding = 3 << 10
		w.say(a, "over")
		a.expect(t, session.Refused, words)
		if got := w.newcomer(); len(got) != 1 || !b.ready || w.relay.Stats().Refused != 1 {
			t.Errorf("%s: the log holds %v, and %+v", words, got, w.relay.Stats())
		}
	}
}

func TestRelaysShareTheStorageLimitAndEndingMakesRoom(t *testing.T) {
	config := Config{Limits: Limits{Storage: 5000}}
	w, a, _ := twoUsers(t, config)
	second := newWorld(t, 1, config)
	second.store, second.link = w.store, must(wire.LinkFromSecret(w.link.Relay(), [16]byte{2}))
	b := second.join(second.link, "")
	a.padding, b.padding = 4500, 3000
	w.say(a, "one")
	second.say(b, "two")
	b.expect(t, session.Refused, "all documents")
	w.tell(a, (*session.Session).End)
	w.settle(0)
	second.dial(b, second.link, "")
	b.padding = 3000
	second.settle(0)
	b.expect(t, session.Stored, "")
}

func TestTheCountedSizeIsCloseToWhatIsKept(t *testing.T) {
	for seed := range uint64(5) {
		w := runFaults(t, seed)
		var kept int64
		for _, p := range w.store.pairs {
			kept += int64(len(p.key) + len(p.value))
		}
		tx := &memoryTx{w.store.pairs}
		total, size := (&docTx{tx: tx}).storedBytes(), openDoc(tx, w.link.ID()).size()
		if total != size || max(total-kept, kept-total) > 1000+kept/10 {
			t.Errorf("seed %d: %d bytes are kept; the document counts %d, and the catalog %d", seed, kept, size, total)
		}
	}
}

func TestAFastClientIsSlowedAndLosesNothing(t *testing.T) {
	w, a, b := twoUsers(t, Config{Limits: Limits{Rate: 1}})
	for i := range 30 {
		w.say(a, fmt.Sprint("w", i))
		w.tell(a, func(l *session.Session) { l.Announce(fmt.Append(nil, i)) })
	}
	w.settle(0)
	if len(b.words) > 10 || w.relay.Stats().Shed != 1 {
		t.Fatalf("%d words got through, and %+v", len(b.words), w.relay.Stats())
	}
	w.settle(10)
	if len(b.words) != 30 || b.peers[uint64(a.pipe.id)] != "29" || w.counts[session.Offline] > 0 {
		t.Errorf("%d words and presence %v arrived, after %v", len(b.words), b.peers, w.counts)
	}
}

func TestIdleLimit(t *testing.T) {
	w, a, _ := twoUsers(t, Config{Limits: Limits{Idle: 12 * time.Second}})
	a.pipe.swallow = true
	w.settle(14)
	if w.relay.Stats().TimedOut != 1 || w.relay.Stats().Connections != 1 {
		t.Errorf("got %+v", w.relay.Stats())
	}
}

func TestOnlyUnusedDocumentsExpire(t *testing.T) {
	w, a, b := twoUsers(t, Config{Limits: Limits{Expiry: 10 * time.Minute}})
	w.say(a, "one")
	w.cut(a.pipe)
	w.users = []*user{b}
	w.settle(1200)
	if w.keys(entryTable) != 1 || w.keys(useTable) != 1 {
		t.Fatal("a document expired while it had a reader")
	}
	w.users = nil
	w.restart()
	w.settle(590)
	if w.keys(entryTable) != 1 {
		t.Fatal("a document expired early")
	}
	w.settle(400)
	if s := w.relay.Stats(); len(w.store.pairs) != 1 || s.Expired != 1 || s.StoredBytes != 0 {
		t.Fatalf("%d keys are left, and %+v", len(w.store.pairs), s)
	}
	w.users = []*user{a}
	w.dial(a, w.link, "")
	w.settle(0)
	if !w.newcomer()["one"] {
		t.Error("a returning client did not refill it")
	}
}

func TestAClientThatNeverReadsCostsOneMessage(t *testing.T) {
	w, a, b := twoUsers(t, Config{})
	w.users = []*user{a}
	for i := range 100 {
		a.padding = 20 << 10
		w.say(a, fmt.Sprint("w", i))
	}
	c := w.relay.conns[b.pipe.id]
	if held := len(c.loaded) + len(c.doc.recent) + len(b.pipe.down[0].Data); len(b.pipe.down) != 1 || held > batchSize {
		t.Errorf("it costs %d bytes in %d messages", held, len(b.pipe.down))
	}
}

func TestTheCatalogIsNoDocument(t *testing.T) {
	hello := frame.Frame{Kind: frame.Hello, N: frame.Version, Data: bytes.Repeat([]byte{0}, 32)}
	if new(Gate).Check(hello.Append(nil)).refusal == "" {
		t.Error("the zero ID was let in")
	}
}

func TestOnlyACrowdWaitsForACommit(t *testing.T) {
	w, a, b := twoUsers(t, Config{})
	for len(w.users) <= smallAudience {
		w.join(w.link, "")
	}
	w.settle(0)
	gap := func(u *user, word string) time.Duration {
		for u.words[word] = true; w.job == nil; {
			w.move()
		}
		defer w.settle(0)
		return w.job.Gap()
	}
	if first, again, other := gap(a, "1"), gap(a, "2"), gap(b, "3"); first != 0 || again != 0 || other != gapPerReader {
		t.Errorf("the gaps are %v, %v and %v", first, again, other)
	}
	before := w.relay.Stats().Commits
	for _, u := range []*user{a, b} {
		u.words[fmt.Sprint("w", u.pipe.id)] = true
		w.send(u)
		w.step(func(r *Relay) { r.Receive(u.pipe.id, u.pipe.gate.Check(u.pipe.up[0])) })
		u.pipe.up = nil
	}
	w.step(func(r *Relay) { r.Extend(w.job) })
	w.settle(0)
	if w.relay.Stats().Commits != before+1 || len(w.newcomer()) != 5 {
		t.Errorf("got %v after %+v", w.newcomer(), w.relay.Stats())
	}
}

func TestTheGapGrowsOnlyWithTheAudience(t *testing.T) {
	for readers, want := range map[int]time.Duration{5: 0, 50: 0, smallAudience + 400: 400 * gapPerReader, 50_000: longestGap} {
		busy := pace{writer: 1, others: 100, readers: readers}
		if got := busy.gap(busy); got != want {
			t.Errorf("%d readers: got %v, want %v", readers, got, want)
		}
	}
}

func TestRepeatsAreFoundInTheHeadAndInTheTable(t *testing.T) {
	w, a, b := twoUsers(t, Config{})
	var records [][]byte
	for i := range maxUnindexed + 3 {
		a.words[fmt.Sprint("w", i)] = true
		w.send(a)
		records = append(records, a.pipe.up[0])
		w.settle(0)
	}
	l := openDoc(&memoryTx{w.store.pairs}, w.link.ID())
	for i, record := range records {
		if seq := l.find(b.pipe.gate.Check(record).record); seq != uint64(i+1) {
			t.Errorf("record %d was found at %d", i+1, seq)
		}
	}
}

func TestTheLongestExpiryDropsNothing(t *testing.T) {
	w, a, _ := twoUsers(t, Config{Limits: Limits{Expiry: math.MaxInt64}})
	w.say(a, "one")
	w.users = nil
	w.restart()
	w.settle(120)
	if !w.newcomer()["one"] {
		t.Error("the document expired")
	}
}

func TestVisitorsToAStuckStoreLeaveNothingBehind(t *testing.T) {
	w, a, b := twoUsers(t, Config{})
	for range 100 { // the first job is never run
		w.dial(a, w.link, "")
		w.step(func(r *Relay) { r.Receive(a.pipe.id, a.pipe.gate.Check(a.pipe.up[0])) })
		a.pipe.up = nil
	}
	w.pass(time.Second)
	if len(w.relay.next.reads) != 1 {
		t.Errorf("%d reads wait for one visitor", len(w.relay.next.reads))
	}
	w.say(a, "one")
	if !b.words["one"] {
		t.Error("the last visitor was not served")
	}
}
