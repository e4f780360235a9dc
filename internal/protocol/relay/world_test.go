package relay

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/seal"
	"quire/internal/protocol/session"
)

// world is a relay and its clients on one goroutine. The document that they
// keep is a set of words, and a payload is some words and any padding.
type world struct {
	t      testing.TB
	config Config
	random *rand.Rand
	source *rand.ChaCha8
	link   wire.Link
	now    time.Duration

	store  *Memory
	relay  *Relay
	job    *Job
	jobRan bool
	pipes  []*pipe
	users  []*user

	visible map[string]bool // words that the relay has passed on, so must hold
	counts  map[session.Kind]int
	trace   []byte
}

// pipe is a connection: ordered, and lossless until it is cut.
type pipe struct {
	id      ConnID
	user    *user
	gate    Gate
	up      [][]byte
	down    []Send
	dead    bool
	swallow bool // carries nothing, and tells neither end
}

// user owns a line as an editor does.
type user struct {
	line     *session.Session
	born     time.Duration
	pipe     *pipe
	at       wire.Position
	words    map[string]bool
	inLog    map[string]bool
	peers    map[uint64]string
	ready    bool
	inFlight []string
	padding  int // of the next append
	last     session.Event
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func newWorld(t testing.TB, seed uint64, c Config) *world {
	w := &world{t: t, config: c, store: &Memory{}, visible: map[string]bool{}, counts: map[session.Kind]int{}}
	w.random, w.source = rand.New(rand.NewPCG(seed, 0)), rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)})
	w.link = must(wire.LinkFromSecret("http://relay.invalid", [16]byte{1}))
	w.restart()
	return w
}

func (w *world) clock() time.Time { return time.Unix(1e9, 0).Add(w.now) }

// restart is a crash: a job may have been committed and never reported.
func (w *world) restart() {
	w.relay, w.job, w.jobRan = New(w.config, w.clock()), nil, false
	for _, p := range w.pipes {
		p.dead = true
	}
	for _, u := range w.users {
		w.tell(u, func(l *session.Session) { l.Lost("the relay crashed") })
	}
}

func (w *world) join(link wire.Link, token string) *user {
	u := &user{words: map[string]bool{}, inLog: map[string]bool{}}
	w.users = append(w.users, u)
	w.dial(u, link, token)
	return u
}

func (w *world) dial(u *user, link wire.Link, token string) {
	w.cut(u.pipe)
	u.line = session.New(link, session.Options{Resume: u.at, Token: token, Random: w.source})
	u.born, u.ready, u.inFlight, u.peers = w.now, false, nil, map[uint64]string{}
	w.tell(u, func(*session.Session) {})
}

func (w *world) cut(p *pipe) {
	if p != nil && !p.dead {
		p.dead = true
		if !p.swallow {
			w.step(func(r *Relay) { r.Closed(p.id) })
		}
	}
}

func (w *world) step(input func(*Relay)) {
	input(w.relay)
	out := w.relay.Take()
	for _, s := range out.Sends {
		p := w.pipes[s.Conn-1]
		if len(p.down) > 0 && s.Data != nil {
			w.t.Fatal("two messages are out on one connection")
		}
		p.down = append(p.down, s)
		w.trace = fmt.Appendf(w.trace, "%d:%d:%x ", s.Conn, len(s.Data), checksum(nil, s.Data))
	}
	if out.Job != nil {
		w.job = out.Job
	}
}

func (w *world) tell(u *user, input func(*session.Session)) {
	input(u.line)
	out := u.line.Take()
	if out.HangUp {
		w.cut(u.pipe)
	}
	if out.Dial {
		u.pipe = &pipe{id: ConnID(len(w.pipes) + 1), user: u}
		w.pipes = append(w.pipes, u.pipe)
		w.step(func(r *Relay) { r.Open(u.pipe.id) })
		w.tell(u, (*session.Session).Connected)
	}
	if len(out.Send) > 0 {
		u.pipe.up = append(u.pipe.up, out.Send...)
	}
	for _, e := range out.Events {
		w.event(u, e)
	}
}

func payload(words []string, padding int) []byte {
	return append([]byte(strings.Join(words, " ")+"|"), bytes.Repeat([]byte("."), padding)...)
}

func (w *world) event(u *user, e session.Event) {
	w.counts[e.Kind]++
	u.last = e
	switch e.Kind {
	case session.Afresh:
		u.at, u.inLog = wire.Position{}, map[string]bool{}
	case session.Message:
		if u.at.Seq > 0 && e.At.Seq != u.at.Seq+1 {
			w.t.Fatalf("message %d follows %d", e.At.Seq, u.at.Seq)
		}
		u.at = e.At
		words, _, _ := bytes.Cut(e.Payload, []byte("|"))
		for word := range strings.FieldsSeq(string(words)) {
			u.words[word], u.inLog[word], w.visible[word] = true, true, true
		}
	case session.CaughtUp:
		u.ready = true
	case session.Stored:
		if u.inFlight == nil || !u.inLog[u.inFlight[0]] {
			w.t.Fatalf("Stored came before the Message of %v", u.inFlight)
		}
		u.inFlight = nil
	case session.Offline, session.Refused, session.Ended:
		u.ready, u.inFlight = false, nil
	case session.Presence:
		u.peers[e.Peer] = string(e.Payload)
	case session.Left:
		delete(u.peers, e.Peer)
	case session.WantSnapshot:
		padding := w.random.IntN(8) / 7 * seal.MaxPart
		w.tell(u, func(l *session.Session) { l.Snapshot(e.At, payload(slices.Sorted(maps.Keys(u.inLog)), padding)) })
	}
}

// moves lists what could happen next without time passing.
func (w *world) moves() (moves []func()) {
	if w.job != nil {
		moves = append(moves, w.work)
	}
	for _, u := range w.users {
		if u.ready && u.inFlight == nil && len(u.words) > len(u.inLog) {
			moves = append(moves, func() { w.send(u) })
		}
		p := u.pipe
		if p.dead || p.swallow {
			continue
		}
		if len(p.up) > 0 {
			moves = append(moves, func() {
				message := p.up[0]
				p.up = p.up[1:]
				w.step(func(r *Relay) { r.Receive(p.id, p.gate.Check(message)) })
			})
		}
		if len(p.down) > 0 {
			moves = append(moves, func() { w.deliver(p) })
		}
	}
	return moves
}

func (w *world) work() {
	job := w.job
	w.jobRan = !w.jobRan
	if w.jobRan {
		if err := job.Run(w.store); err != nil {
			w.counts["store error"]++
		}
		return
	}
	w.job = nil
	w.step(func(r *Relay) { r.Done(job) })
}

func (w *world) send(u *user) {
	u.inFlight = slices.DeleteFunc(slices.Sorted(maps.Keys(u.words)), func(word string) bool { return u.inLog[word] })
	w.tell(u, func(l *session.Session) { l.Append(payload(u.inFlight, u.padding)) })
	u.padding = 0
}

func (w *world) deliver(p *pipe) {
	s := p.down[0]
	p.down = p.down[1:]
	w.step(func(r *Relay) { r.Sent(p.id) })
	w.tell(p.user, func(l *session.Session) { l.Received(s.Data) })
	if s.Close {
		w.tell(p.user, func(l *session.Session) { l.Lost("closed") })
	}
}

func (w *world) move() bool {
	moves := w.moves()
	if len(moves) > 0 {
		moves[w.random.IntN(len(moves))]()
	}
	return len(moves) > 0
}

func (w *world) pass(d time.Duration) {
	w.now += d
	w.step(func(r *Relay) { r.Tick(w.clock()) })
	for _, u := range w.users {
		w.tell(u, func(l *session.Session) { l.Advance(w.now - u.born) })
	}
}

// settle lets everything happen that will within the given seconds.
func (w *world) settle(seconds int) {
	for i := 0; i < 100_000; i++ {
		if w.move() {
			continue
		}
		seconds--
		if seconds < 0 {
			return
		}
		w.pass(time.Second)
	}
	w.t.Fatal("the world never comes to rest")
}

func (w *world) say(u *user, word string) {
	u.words[word] = true
	w.settle(0)
}

// newcomer returns what a reader of a copy of the store is sent.
func (w *world) newcomer() map[string]bool {
	other := newWorld(w.t, 0, Config{})
	other.store = w.store.Clone()
	u := other.join(w.link.View(), "")
	other.settle(0)
	if !u.ready {
		w.t.Fatalf("a newcomer ends at %+v", u.last)
	}
	return u.words
}

func (w *world) keys(table byte) (n int) {
	for _, p := range w.store.pairs {
		if p.key[len(wire.ID{})] == table {
			n++
		}
	}
	return n
}
