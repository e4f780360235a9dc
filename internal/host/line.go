package host

import (
	"cmp"
	"errors"
	"net"
	"path/filepath"
	"sync"

	"quire/collab/client"
	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/journal"
	"quire/server"
)

const notShared = "Not shared: "

// Sharing says which relay a new link is on: a standing one, or else one that
// runs inside whichever process has the document open.
type Sharing struct {
	Relay  string
	Listen string // of the built-in relay; by default a free port on loopback
	LAN    bool   // listen on every interface
}

// relayLine is a document's connection, and its built-in relay if it has one.
type relayLine struct {
	lineMu  sync.Mutex
	link    document.Link
	place   journal.Place
	line    *client.Line
	builtIn *server.Server
	closed  bool
}

func (r *relayLine) setLink(link document.Link, place journal.Place) {
	r.lineMu.Lock()
	defer r.lineMu.Unlock()
	r.link, r.place = link, place
}

func (h *Host) doOnLine(effect document.Effect) {
	h.lineMu.Lock()
	defer h.lineMu.Unlock()
	if dial, ok := effect.(document.Dial); ok {
		h.dial(dial.Resume)
	}
	if h.line == nil {
		return
	}
	switch e := effect.(type) {
	case document.Append:
		h.line.Append(e.Payload)
	case document.Announce:
		h.line.Announce(e.Presence)
	case document.Snapshot:
		h.line.Snapshot(e.At, e.Payload)
	case document.End:
		h.line.End()
	case document.HangUp:
		h.line.Close()
		h.line = nil
	}
}

func (h *Host) dial(resume wire.Position) {
	link, err := wire.ParseLink(h.link.URL)
	if err != nil {
		return
	}
	if h.link.Listen != "" {
		link, _ = link.WithRelay("http://" + reachable(h.link.Listen, "127.0.0.1")) // it was an address when it was stored
	}
	line := client.Dial(link, client.Options{Resume: resume, Token: h.env.Token})
	h.line = line
	go func() {
		// The first failure to reach a built-in relay only means that it is this
		// window's turn to run it.
		starting := h.serve() // the first attempt may have come too soon for it
		for e := range line.Events() {
			expected := e.Kind == client.Offline && (starting || h.serve())
			if starting = false; expected {
				continue
			}
			if e.Kind == client.Ended && h.holds(line) {
				h.stopBuiltIn() // a new link may need its port and its folder
			}
			if h.holds(line) {
				h.deliver(document.Event{Line: &e})
			}
		}
	}()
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

func (r *relayLine) holds(line *client.Line) bool {
	r.lineMu.Lock()
	defer r.lineMu.Unlock()
	return r.line == line
}

// serve starts the built-in relay, if the link has one and nobody runs it. It
// reports whether it did.
func (r *relayLine) serve() bool {
	r.lineMu.Lock()
	link, place, running := r.link, r.place, r.builtIn != nil || r.closed
	r.lineMu.Unlock()
	if link.Listen == "" || running {
		return false
	}
	_, err := r.listen(link.Listen, place) // another window may have it
	return err == nil
}

func (r *relayLine) listen(address string, place journal.Place) (bound string, err error) {
	relay, err := server.Listen(server.Config{Listen: address, Data: filepath.Join(string(place), "relay")})
	if err != nil {
		return "", err
	}
	r.lineMu.Lock()
	defer r.lineMu.Unlock()
	if r.closed {
		return "", errors.Join(net.ErrClosed, relay.Close())
	}
	r.builtIn = relay
	return relay.URL()[len("http://"):], nil
}

func (r *relayLine) stopBuiltIn() {
	r.lineMu.Lock()
	relay := r.builtIn
	r.builtIn = nil
	r.lineMu.Unlock()
	if relay != nil {
		_ = relay.Close() // its records are durable already
	}
}

func (r *relayLine) closeLine() {
	r.lineMu.Lock()
	if r.closed = true; r.line != nil {
		r.line.Close()
	}
	r.lineMu.Unlock()
	r.stopBuiltIn()
}

// share makes a link, and starts the document's new history under it.
func (h *Host) share(s document.Share) document.Event {
	h.stopBuiltIn() // of a link that has ended
	link, err := h.newLink()
	var e document.Event
	if err == nil {
		e, err = h.keeper.Share(s, link)
	}
	if err != nil {
		h.stopBuiltIn()
		e.Problem = notShared + err.Error()
	}
	return e
}

func (h *Host) newLink() (document.Link, error) {
	sharing, listen := h.env.Sharing, ""
	if sharing.Relay == "" {
		address := cmp.Or(sharing.Listen, "127.0.0.1:0")
		if sharing.LAN && sharing.Listen == "" {
			address = "0.0.0.0:0"
		}
		var err error
		if listen, err = h.listen(address, h.keeper.Place()); err != nil {
			return document.Link{}, err
		}
		sharing.Relay = "http://" + reachable(listen, lanAddress())
	}
	link, err := wire.NewLink(sharing.Relay)
	return document.Link{URL: link.String(), Listen: listen}, err
}

// reachable returns an address to dial, with host in place of "every interface".
func reachable(listen, host string) string {
	bound, port, _ := net.SplitHostPort(listen)
	if ip := net.ParseIP(bound); bound == "" || ip != nil && ip.IsUnspecified() {
		return net.JoinHostPort(host, port)
	}
	return listen
}

// lanAddress returns this machine's address on its network, or else loopback.
func lanAddress() string {
	addresses, _ := net.InterfaceAddrs() // none is an answer too
	for _, a := range addresses {
		if n, ok := a.(*net.IPNet); ok && n.IP.To4() != nil && n.IP.IsGlobalUnicast() {
			return n.IP.String()
		}
	}
	return "127.0.0.1"
}
