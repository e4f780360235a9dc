package relay

import (
	"fmt"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

const maxHello = 4 << 10

// Gate checks the messages of one connection. It shares nothing with the Relay,
// so signatures are verified on every core. Its zero value is ready.
type Gate struct {
	doc     wire.ID
	greeted bool
}

// Request is a message that has been through a Gate.
type Request struct {
	frame   frame.Frame
	doc     wire.ID
	record  seal.Record
	refusal string
}

// Limit returns the size of the largest message that Check would pass next.
func (g *Gate) Limit() int {
	if g.greeted {
		return frame.MaxRequest
	}
	return maxHello
}

// Check decodes and verifies a message, which it keeps.
func (g *Gate) Check(message []byte) Request {
	r, err := g.check(message)
	if err != nil {
		return Request{refusal: "the relay refused a message: " + err.Error()}
	}
	return r
}

func (g *Gate) check(message []byte) (Request, error) {
	if len(message) > g.Limit() {
		return Request{}, fmt.Errorf("it is over the limit of %d bytes", g.Limit())
	}
	f, rest, err := frame.Cut(message)
	r := Request{frame: f, doc: g.doc}
	switch {
	case err != nil, len(rest) > 0, g.greeted == (f.Kind == frame.Hello):
		return r, frame.ErrMalformed
	case f.Kind == frame.Hello && f.N != frame.Version:
		return r, fmt.Errorf("it speaks protocol %d and this Quire speaks %d; upgrade the older one", frame.Version, f.N)
	case f.Kind == frame.Hello && len(f.Data) >= len(g.doc) && wire.ID(f.Data) != wire.ID{}: // that is the catalog
		g.doc, g.greeted = wire.ID(f.Data), true
		r.doc, r.frame.Data = g.doc, f.Data[len(g.doc):]
	case f.Kind == frame.Record:
		r.record, err = seal.Verify(g.doc, f.Data)
	case f.Kind == frame.Presence && len(f.Data) <= wire.MaxPresence+seal.Overhead, f.Kind == frame.Ping:
	default:
		err = frame.ErrMalformed
	}
	return r, err
}
