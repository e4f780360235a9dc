package sim

import (
	"strings"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/piece"
)

// story plays a script for two people with several seeds. As in any run, all
// must then agree with the model. Each of the words must be in the text once.
func story(t *testing.T, script func(w *world, a, b *window), words ...string) {
	t.Helper()
	t.Parallel()
	for seed := range uint64(3) {
		var first *person
		_, err := run(seed, nil, func(w *world) {
			w.link, _ = wire.LinkFromSecret("http://relay.invalid", [16]byte{1})
			w.latency, w.file, w.server.config.Limits.SnapshotAfter = 20*ms, "notes.txt", 1
			w.startRelay()
			w.people = []*person{newPerson(w, 0), newPerson(w, 1)}
			first = w.people[0]
			first.share(piece.FromString("base\n"))
			a, b := first.window(), w.people[1].window()
			w.until("both are synced", w.synced)
			script(w, a, b)
		})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, word := range append(words, "base") {
			if text := string(first.file()); strings.Count(text, word) != 1 {
				t.Errorf("seed %d: want %q once in %q", seed, word, text)
			}
		}
	}
}

func (v *window) mustShow(text string) {
	if shown := v.screen(); !strings.Contains(shown, text) {
		v.fail("%s does not show %q:\n%s", v.name, text, shown)
	}
}

func (v *window) send(text string) {
	v.paste(text)
	v.until("it is stored", func() bool { return v.doc().Share().Synced() })
}

func TestSwallowedBytesShowAsOfflineWithin30Seconds(t *testing.T) {
	story(t, func(w *world, a, _ *window) {
		a.partitioned, a.pipe.noUp, a.pipe.noDown = true, true, true
		a.paste("mine ")
		w.pass(30 * time.Second)
		a.mustShow("offline, 1 change unsent")
		a.mustShow("Offline: the relay does not answer")
		a.press("Right")
		w.pass(time.Minute)
		if strings.Contains(a.screen(), "Offline:") {
			w.fail("the same reason was given twice")
		}
	}, "mine ")
}

func TestLostAcknowledgementDoublesNothing(t *testing.T) {
	story(t, func(w *world, a, b *window) {
		a.pipe.noDown = true
		a.paste("mine ")
		w.pass(time.Second)
		b.mustShow("mine ")
		a.mustShow("sending")
		b.send("yours ")
	}, "mine ", "yours ")
}

func TestRestoredRelayTakesNewWritesBeforeAnOldClientReturns(t *testing.T) {
	story(t, func(w *world, a, b *window) {
		w.restoreRelay()
		cutOff(b)
		a.send("old ")
		cutOff(a)
		w.restoreRelay()
		b.partitioned = false
		b.send("new ")
		a.partitioned = false
		w.until("both are synced", w.synced)
		if w.counts[repaired] == 0 {
			w.fail("nothing was repaired")
		}
	}, "old ", "new ")
}

func TestBothRefillAWipedRelay(t *testing.T) {
	story(t, func(w *world, a, b *window) {
		a.send("early ")
		w.wipeRelay()
		a.paste("mine ")
		b.paste("yours ")
	}, "early ", "mine ", "yours ")
}

func TestOfflineAcrossTenCompactions(t *testing.T) {
	story(t, func(w *world, a, b *window) {
		cutOff(b)
		b.press("Ctrl+End")
		b.paste("away")
		a.send("first ")
		for n, at, edits := 0, uint64(1), 0; n < 10; edits++ {
			a.send("x")
			if edits > 1000 {
				w.fail("only %d compactions", n)
			}
			if start := w.readRelay()[0].At.Seq; start > at {
				n, at = n+1, start
			}
		}
		b.partitioned = false
		w.until("both are synced", w.synced)
		if w.counts[returnedToSnapshot] == 0 {
			w.fail("the log still reached back to the absent one")
		}
	}, "first ", "away")
}

func TestPingsHoldAnIdleConnectionOpen(t *testing.T) {
	story(t, func(w *world, a, _ *window) {
		p := a.pipe
		for range 600 {
			// A lane is the time of its last message, which is what a proxy goes by.
			w.pass(time.Second)
			if w.now-time.Duration(min(p.up, p.down)) >= time.Minute {
				p.reset()
			}
		}
		if a.pipe != p {
			w.fail("the connection was dropped")
		}
		a.send("later ")
	}, "later ")
}

func TestQuittingBesideAWriterAsksNothing(t *testing.T) {
	story(t, func(w *world, a, _ *window) {
		w.until("both are saved", w.saved)
		writer := a.disk.Rewrite(a.path)
		a.fileChanged()
		w.pass(time.Second)
		a.paste("mine ")
		a.press("Ctrl+Q")
		if a.editor.Asking() {
			w.fail("it asks:\n%s", a.screen())
		}
		w.until("it has quit", func() bool { return a.ended })
		writer.Add("base\n")
		writer.Close()
	}, "mine")
}
