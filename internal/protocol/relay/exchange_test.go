package relay

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/session"
)

// transcribe carries messages in a fixed order until none is left, and writes
// each down: the connection, > to the relay or < from it, and the bytes.
func (w *world) transcribe(out *strings.Builder, title string) {
	fmt.Fprintf(out, "# %s\n", title)
	for busy := true; busy; {
		busy = false
		for _, p := range w.pipes {
			for ; !p.dead && len(p.up) > 0; busy = true {
				message := p.up[0]
				p.up = p.up[1:]
				fmt.Fprintf(out, "%d > %x\n", p.id, message)
				w.step(func(r *Relay) { r.Receive(p.id, p.gate.Check(message)) })
			}
			for ; w.job != nil; busy = true {
				w.work()
			}
			for ; !p.dead && len(p.down) > 0; busy = true {
				fmt.Fprintf(out, "%d < %x\n", p.id, p.down[0].Data)
				w.deliver(p)
			}
		}
	}
}

// Today's relay and client must say, and so understand, the very bytes of version 1.
func TestStoredExchange(t *testing.T) {
	w, got := newWorld(t, 1, Config{Token: "token"}), &strings.Builder{}
	write := func(u *user, word, title string) {
		u.words[word] = true
		w.send(u)
		w.transcribe(got, title)
	}
	a, stranger := w.join(w.link, "token"), w.join(w.link, "")
	w.transcribe(got, "two editors find an empty log")
	write(stranger, "none", "the one with no token is refused")
	write(a, "one", "the other creates the document")
	b := w.join(w.link.View(), "")
	w.tell(b, func(l *session.Session) { l.Announce([]byte("here")) })
	w.transcribe(got, "a viewer joins, and is seen")
	w.store.Full = errors.New("full")
	write(a, "two", "a write is put off")
	w.store.Full = nil
	w.pass(9 * time.Second)
	w.transcribe(got, "pings, and the write again")
	w.tell(a, func(l *session.Session) { l.Snapshot(a.at, payload([]string{"one", "two"}, 0)) })
	w.transcribe(got, "a snapshot")
	b.at, b.words = wire.Position{Seq: 1}, map[string]bool{}
	w.dial(b, w.link.View(), "")
	w.transcribe(got, "the viewer returns with a position that is not in the log")
	w.tell(a, (*session.Session).End)
	w.transcribe(got, "the link ends")

	if len(b.words) != 2 || b.last.Kind != session.Ended || stranger.last.Kind != session.Refused {
		t.Errorf("the viewer has %v and ends at %+v; the stranger ends at %+v", b.words, b.last, stranger.last)
	}
	if want := string(must(os.ReadFile("../../../testdata/relay/exchange-v1.txt"))); got.String() != want {
		t.Errorf("the exchange is now\n%s\nand was\n%s", got, want)
	}
}
