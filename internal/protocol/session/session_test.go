package session

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

// These tests play a relay that misbehaves. Package relay tests the line against the real one.

func connected(t testing.TB, secret byte) *Session {
	link, err := wire.LinkFromSecret("http://relay.invalid", [16]byte{secret})
	if err != nil {
		t.Fatal(err)
	}
	l := New(link, Options{Random: rand.NewChaCha8([32]byte{secret})})
	l.Connected()
	l.Take()
	return l
}

func record(l *Session, seq uint64, h seal.Header) []byte {
	sealed, _ := l.keys.Seal(h, []byte("x"))
	return frame.Frame{Kind: frame.Record, N: seq, Data: sealed}.Append(nil)
}

func TestMisbehavingRelay(t *testing.T) {
	ours, theirs := connected(t, 1), connected(t, 2)
	change := seal.Header{Purpose: seal.Change}
	part := func(n uint16, group byte) []byte {
		return record(ours, 1, seal.Header{Purpose: seal.Change, Part: n, Last: 2, Group: [16]byte{group}})
	}
	for name, c := range map[string]struct {
		message []byte
		kind    Kind
		words   string
	}{
		"a forged change":  {record(theirs, 1, change), Refused, "not signed"},
		"a forged closing": {record(theirs, 0, seal.Header{Purpose: seal.Closing}), Refused, "not signed"},
		"a gap":            {record(ours, 2, change), Offline, "out of order"},
		"a missing part":   {slices.Concat(part(0, 1), part(2, 1)), Offline, "out of order"},
		"spliced payloads": {slices.Concat(part(0, 1), part(1, 2), part(2, 2)), Offline, "out of order"},
		"no frame":         {[]byte{5, 0xff}, Offline, "no sense"},
		"escapes":          {frame.Frame{Kind: frame.Refuse, Data: []byte("a\x1b[2J\nb")}.Append(nil), Refused, "a [2J b"},
	} {
		l := connected(t, 1)
		l.Received(c.message)
		out := l.Take()
		if len(out.Events) != 1 || out.Events[0].Kind != c.kind || !strings.Contains(out.Events[0].Reason, c.words) || !out.HangUp {
			t.Errorf("%s: got %+v", name, out)
		}
	}
}

func TestRetriesBackOffWithJitter(t *testing.T) {
	a, b := connected(t, 1), connected(t, 2)
	for limit := firstRetry; a.now < time.Minute; limit = min(2*limit, longestRetry) {
		a.Lost("down")
		b.Lost("down")
		if wait := a.Deadline() - a.now; wait < limit/2 || wait > limit || a.Deadline() == b.Deadline() {
			t.Fatalf("waits %v of %v, until %v and %v", wait, limit, a.Deadline(), b.Deadline())
		}
		a.Advance(a.Deadline())
		b.Advance(b.Deadline())
		if !a.Take().Dial {
			t.Fatal("did not dial at its deadline")
		}
	}
}

func TestOversizeAppendIsRefused(t *testing.T) {
	l := connected(t, 1)
	l.Received(frame.Frame{Kind: frame.CaughtUp}.Append(nil))
	l.Take()
	l.Append(make([]byte, wire.MaxPayload+1))
	if out := l.Take(); len(out.Send) > 0 || out.Events[0].Kind != Refused || !strings.Contains(out.Events[0].Reason, "256 MiB") {
		t.Errorf("got %+v", out.Events)
	}
}

func TestFlushedFollowsTheLastUpload(t *testing.T) {
	l := connected(t, 1)
	expect := func(want ...Kind) {
		t.Helper()
		if got := l.Take().Events; !slices.EqualFunc(got, want, func(e Event, k Kind) bool { return e.Kind == k }) {
			t.Fatalf("got %+v, want %v", got, want)
		}
	}
	answer := func(kind frame.Kind, tag uint64, want ...Kind) {
		t.Helper()
		l.Received(frame.Frame{Kind: kind, N: tag}.Append(nil))
		expect(want...)
	}
	l.Flush()
	expect(Flushed)
	answer(frame.CaughtUp, 0, CaughtUp)
	l.Append(nil)
	l.Snapshot(wire.Position{Seq: 1}, make([]byte, seal.MaxPart+1))
	l.Flush()
	answer(frame.Ack, 1, Stored)
	answer(frame.Later, 2)
	answer(frame.Ack, 2)
	answer(frame.Ack, 3, Flushed)
	l.Append(nil)
	l.Flush()
	answer(frame.Bye, 0, Offline, Flushed)
}

// FuzzReceived mixes raw bytes with well-signed records of any header.
func FuzzReceived(f *testing.F) {
	f.Add(frame.Frame{Kind: frame.CaughtUp}.Append(nil), []byte{1, 1, 0, 1, 1, 1, 1, 1, 2, 1, 0, 0})
	f.Fuzz(func(t *testing.T, raw, script []byte) {
		l := connected(t, 1)
		for s := range slices.Chunk(script[:min(len(script), 80)/4*4], 4) {
			l.Received(raw)
			l.Append(nil)
			h := seal.Header{Purpose: seal.Purpose(s[1] % 4), Part: uint16(s[2] % 3), Last: uint16(s[3] % 3), Replaces: wire.Position{Seq: 2}}
			l.Received(record(l, uint64(s[0]%4), h))
			for _, e := range l.Take().Events {
				if e.Kind == Message && string(e.Payload) != strings.Repeat("x", int(h.Last)+1) {
					t.Fatalf("%+v ended the payload %q", h, e.Payload)
				}
			}
		}
	})
}
