package workspace

import (
	"sync"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/storage/journal"
)

// Sharing says which relay a new link is on: a standing one, or else one that
// runs inside whichever process has the document open.
type Sharing struct {
	Relay  string
	Listen string // of the built-in relay; by default a free port on loopback
	LAN    bool   // listen on every interface
}

// relayLine is a document's connection, and its built-in relay if it has one.
type relayLine struct {
	lineMu sync.Mutex
	link   record.Link
	place  journal.Folder
	line   *transport.Conn[session.Event]
	builtInRelay
}

func (r *relayLine) setLink(link record.Link, place journal.Folder) {
	r.lineMu.Lock()
	defer r.lineMu.Unlock()
	r.link, r.place = link, place
}

func (h *Driver) doOnLine(effect participant.Effect) {
	h.lineMu.Lock()
	defer h.lineMu.Unlock()
	switch dial, dials := effect.(participant.Dial); {
	case dials:
		h.dial(dial.Resume)
	case h.line == nil:
	case effect == participant.Effect(participant.HangUp{}):
		h.line.Close()
		h.line = nil
	default:
		participant.Send(h.line, effect)
	}
}

func (h *Driver) dial(resume wire.Position) {
	link, err := wire.ParseLink(h.link.URL)
	if err != nil {
		return
	}
	if h.link.Listen != "" {
		link, _ = link.WithRelay("http://" + reachable(h.link.Listen, "127.0.0.1")) // it was an address when it was stored
	}
	if h.line != nil {
		h.line.Close()
	}
	line := transport.Dial(link, transport.Options{Resume: resume, Token: h.env.Token})
	h.line = line
	h.env.start(func() { h.hear(line) })
}

// hear passes a line's events on, for as long as it is the document's line.
func (h *Driver) hear(line *transport.Conn[session.Event]) {
	// The first failure to reach a built-in relay only means that it is this
	// window's turn to run it.
	starting := h.serve(line) // the first attempt may have come too soon for it
	for e := range line.Events() {
		expected := e.Kind == session.Offline && (starting || h.serve(line))
		starting = false
		if expected || !h.holds(line) {
			continue
		}
		if e.Kind == session.Ended {
			h.stopBuiltIn() // a new link may need its port and its folder
		}
		h.deliver(document.Event{Relay: &e})
	}
}

// flushLine asks the line for a Flushed event, and reports whether there is one to ask.
func (r *relayLine) flushLine() bool {
	r.lineMu.Lock()
	defer r.lineMu.Unlock()
	if r.line != nil {
		r.line.Flush()
	}
	return r.line != nil
}

func (r *relayLine) holds(line *transport.Conn[session.Event]) bool {
	r.lineMu.Lock()
	defer r.lineMu.Unlock()
	return r.line == line
}

// serve starts the built-in relay, if a line needs one and nobody runs it. It
// reports whether it did.
func (r *relayLine) serve(line *transport.Conn[session.Event]) bool {
	r.lineMu.Lock()
	link, place, current := r.link, r.place, r.line == line
	r.lineMu.Unlock()
	if link.Listen == "" || !current || r.running() {
		return false
	}
	_, err := r.listen(link.Listen, place) // another window may have it
	return err == nil
}

func (r *relayLine) closeLine() {
	r.lineMu.Lock()
	if r.line != nil {
		r.line.Close()
	}
	r.lineMu.Unlock()
	r.retireBuiltIn()
}
