package sim

import (
	"time"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/relay"
	"quire/internal/protocol/session"
)

// server is the relay's process and its store.
type server struct {
	config relay.Config
	store  *relay.Memory
	backup *relay.Memory
	relay  *relay.Relay // nil while it is down
	pipes  []*pipe      // of this process, by ConnID
	slow   time.Duration
}

// A pipe is a connection. As with TCP, what arrives is in order, and once a
// message is lost so are all that follow it.
type pipe struct {
	id       relay.ConnID
	relay    *relay.Relay
	socket   *socket
	gate     relay.Gate
	up, down lane
	noUp     bool
	noDown   bool
	repeats  bool // records arrive twice
}

// A socket is a process's connection to one log.
type socket struct {
	*person
	onHeard func(session.Event) // at once
	onEvent func(session.Event) // once it has reached the process's own goroutine

	session      *session.Session
	dialled      time.Duration
	pipe         *pipe
	fromSession  lane
	sessionAlarm time.Duration
}

// perform does an effect of whoever owns the socket.
func (v *socket) perform(link wire.Link, effect participant.Effect) {
	switch e := effect.(type) {
	case participant.Dial:
		v.session, v.dialled = session.New(link, session.Options{Resume: e.Resume, Random: v.source}), v.now
		v.toSession(func(*session.Session) {})
	case participant.HangUp:
		v.hangUp()
		v.session = nil
	default:
		v.toSession(func(l *session.Session) { participant.Send(l, effect) })
	}
}

func (w *world) startRelay() {
	s := &w.server
	if s.store == nil {
		s.store = &relay.Memory{}
	}
	if s.relay != nil {
		return
	}
	r := relay.New(s.config, w.clock())
	s.relay, s.pipes = r, nil
	var tick func()
	tick = func() {
		w.toRelay(r, func() {
			r.Tick(w.clock())
			w.after(2*time.Second, tick)
		})
	}
	tick()
}

// toRelay gives a relay an input, unless it has crashed, and does what it asks.
func (w *world) toRelay(r *relay.Relay, input func()) {
	s := &w.server
	if s.relay != r {
		return
	}
	input()
	out := r.Take()
	for _, send := range out.Sends {
		w.sendDown(s.pipes[send.Conn-1], send)
	}
	if job := out.Job; job != nil {
		w.after(w.upTo(5*ms+s.slow), func() {
			if s.relay == r {
				_ = job.Run(s.store) // the job carries its error to Done
				w.after(w.upTo(5*ms+s.slow), func() { w.toRelay(r, func() { r.Done(job) }) })
			}
		})
	}
}

func (w *world) sendDown(p *pipe, send relay.Send) {
	_, _ = w.digest.Write(send.Data)
	w.after(0, func() { w.toRelay(p.relay, func() { p.relay.Sent(p.id) }) })
	w.inLane(&p.down, p.socket.lag(), func() {
		p.toClient(func(l *session.Session) { l.Received(send.Data) })
		if send.Close {
			p.toClient(func(l *session.Session) { l.Lost("closed") })
		}
	})
}

func (p *pipe) toClient(input func(*session.Session)) {
	if !p.noDown && p.socket.pipe == p {
		p.socket.toSession(func(l *session.Session) {
			if p.socket.pipe == p { // the session may have just given up on it
				input(l)
			}
		})
	}
}

// toRelay has something reach the relay's end, after all that was sent before.
func (p *pipe) toRelay(input func()) {
	w := p.socket.world
	w.inLane(&p.up, p.socket.lag(), func() {
		if !p.noUp {
			w.toRelay(p.relay, input)
		}
	})
}

func (p *pipe) send(message []byte) {
	_, _ = p.socket.digest.Write(message)
	receive := func() { p.relay.Receive(p.id, p.gate.Check(message)) }
	p.toRelay(receive)
	if f, _, _ := frame.Cut(message); p.repeats && f.Kind == frame.Record {
		p.toRelay(receive)
	}
}

// reset breaks a pipe. What is on its way is lost, and both ends are told.
func (p *pipe) reset() {
	w := p.socket.world
	p.noUp, p.noDown = true, true
	w.after(p.socket.lag(), func() { w.toRelay(p.relay, func() { p.relay.Closed(p.id) }) })
	w.after(p.socket.lag(), func() {
		if p.socket.pipe == p {
			p.socket.toSession(func(l *session.Session) { l.Lost("connection reset") })
		}
	})
}

func (v *socket) lag() time.Duration { return ms + v.upTo(v.latency+v.slow) }

func (v *socket) dial() {
	s := &v.server
	p := &pipe{socket: v, relay: s.relay}
	v.pipe = p
	switch {
	case v.partitioned:
		p.relay = nil
	case s.relay == nil:
		v.after(v.lag(), func() { p.toClient(func(l *session.Session) { l.Lost("connection refused") }) })
	default:
		s.pipes = append(s.pipes, p)
		p.id = relay.ConnID(len(s.pipes))
		v.toRelay(p.relay, func() { p.relay.Open(p.id) })
		v.inLane(&p.down, v.lag(), func() { p.toClient((*session.Session).Connected) })
	}
}

func (v *socket) hangUp() {
	if p := v.pipe; p != nil && p.relay != nil {
		p.toRelay(func() { p.relay.Closed(p.id) })
	}
	v.pipe = nil
}

// toSession gives a socket's session an input, and does what it asks.
func (v *socket) toSession(input func(*session.Session)) {
	l := v.session
	if l == nil {
		return
	}
	l.Advance(v.now - v.dialled)
	v.drainSession(l)
	input(l)
	v.drainSession(l)
	if !l.Stopped() {
		v.wake(&v.sessionAlarm, v.dialled+l.Deadline(), func() { v.toSession(func(*session.Session) {}) })
	}
}

func (v *socket) drainSession(l *session.Session) {
	out := l.Take()
	for _, e := range out.Events {
		v.onHeard(e)
		v.inLane(&v.fromSession, v.upTo(2*ms), func() {
			if v.session == l {
				v.onEvent(e)
			}
		})
	}
	if out.HangUp {
		v.hangUp()
	}
	if out.Dial {
		v.dial()
	}
	for _, message := range out.Send {
		v.pipe.send(message)
	}
}

// readRelay returns the messages that a newcomer would get from the store as it is.
func (w *world) readRelay() []session.Event { return w.readLog(w.link) }

func (w *world) readLog(link wire.Link) (messages []session.Event) {
	r, l := relay.New(relay.Config{}, w.clock()), session.New(link.View(), session.Options{Random: w.source})
	var gate relay.Gate
	l.Take()
	r.Open(1)
	l.Connected()
	for range 100_000 {
		said := l.Take()
		for _, e := range said.Events {
			switch e.Kind {
			case session.Message:
				messages = append(messages, e)
			case session.CaughtUp:
				return messages
			case session.Offline, session.Refused:
				w.fail("a newcomer cannot read the relay: %s", e.Reason)
			}
		}
		for _, message := range said.Send {
			r.Receive(1, gate.Check(message))
		}
		out := r.Take()
		for _, send := range out.Sends {
			l.Received(send.Data)
		}
		if len(out.Sends) > 0 {
			r.Sent(1)
		}
		if out.Job != nil {
			w.must(out.Job.Run(w.server.store))
			r.Done(out.Job)
		}
	}
	w.fail("a newcomer never catches up")
	return nil
}
