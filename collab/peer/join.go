package peer

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/piece"
	"quire/undo"
)

// Options configure a Peer.
type Options struct {
	Name  string // shown to the others, and kept in the history
	Token string // for a relay that needs one to create a document

	// Follow, if set, is told of every edit to the text after Join or Create has
	// returned, whoever made it. It runs inside the Peer's method that changes the
	// text, and must not call the Peer.
	Follow func(piece.Edit)
	// Transport, if set, takes the place of a websocket over the system's network.
	Transport Transport

	// Review asks for the document's threads: see [Peer.Review]. They take a second socket.
	Review bool
	// FollowPreview is Follow for [Review.Preview].
	FollowPreview func(piece.Edit)
	// Device, with Review, is a random secret that the program keeps. Peers that have the same one are one
	// person, who can revise their earlier remarks, and is listed in quire status. If it is zero, the peer is
	// someone new, and is not listed.
	Device [32]byte
}

// A Transport opens sockets to a relay. It carries only sealed messages.
type Transport interface {
	// Connect makes one attempt to open the websocket at a ws:// or wss:// URL.
	Connect(ctx context.Context, url string) (Socket, error)
}

// A Socket carries whole binary messages. One goroutine reads while another
// writes, and Close must end both.
type Socket interface {
	Read() ([]byte, error)
	Write(message []byte) error
	Close() error
}

// Join reads the document that a link leads to. It tries until the context ends,
// and that context has no effect on the Peer afterwards.
func Join(ctx context.Context, link wire.Link, o Options) (*Peer, error) {
	conn, first, err := connect(ctx, link, o)
	if err != nil {
		return nil, err
	}
	if first.Kind == session.CaughtUp {
		conn.Close()
		return nil, fmt.Errorf("the relay at %s does not have this document", link.Relay())
	}
	payload, base, err := participant.ReadFirstPayload(first.Payload)
	if err != nil {
		conn.Close()
		return nil, err
	}
	from := newStart(o, base)
	from.Origin = payload.Origin
	return start(conn, link, from, first, o).ready(ctx, o)
}

// Create shares a text under a new link, such as one from [wire.NewLink], and returns
// once the relay has stored it. Those who join in the editor get a file of this name.
func Create(ctx context.Context, link wire.Link, name string, text piece.Text, o Options) (*Peer, error) {
	switch {
	case !link.CanEdit():
		return nil, ErrViewOnly
	case text.Len() > participant.MaxShared:
		return nil, participant.ErrTooLong
	}
	conn, first, err := connect(ctx, link, o)
	if err != nil {
		return nil, err
	}
	if first.Kind != session.CaughtUp {
		conn.Close()
		return nil, errors.New("the link has a document already")
	}
	from := newStart(o, text)
	from.Origin = record.Origin{ID: fmt.Sprintf("%016x%016x", newID(), newID()), Name: name, Author: from.Author, Time: time.Now().Unix()}
	return start(conn, link, from, first, o).ready(ctx, o)
}

// connect returns a connection, and its first event that tells what the relay holds:
// a Message, or CaughtUp if it holds nothing.
func connect(ctx context.Context, link wire.Link, o Options) (*transport.Conn[session.Event], session.Event, error) {
	if link.IsFolder() {
		return nil, session.Event{}, errors.New("this link is to a folder, and a Peer holds one text")
	}
	conn := dial(link, o)
	reason := "the relay has not answered"
	for {
		select {
		case <-ctx.Done():
			conn.Close()
			return nil, session.Event{}, fmt.Errorf("%s: %w", reason, context.Cause(ctx))
		case e := <-conn.Events():
			switch e.Kind {
			case session.Message, session.CaughtUp:
				return conn, e, nil
			case session.Offline:
				reason = e.Reason
			case session.Refused:
				return nil, e, errors.New(e.Reason)
			case session.Ended:
				return nil, e, ErrEnded
			}
		}
	}
}

func dial(link wire.Link, o Options) *transport.Conn[session.Event] {
	options := transport.Options{Token: o.Token}
	if o.Transport != nil {
		options.Connect = func(ctx context.Context, url string) (transport.Socket, error) { return o.Transport.Connect(ctx, url) }
	}
	return transport.Dial(link, options)
}

// ready waits for the first sync, and only then has the program told of edits.
func (p *Peer) ready(ctx context.Context, o Options) (*Peer, error) {
	if err := p.Sync(ctx); err != nil {
		p.Close()
		return nil, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.follow = o.Follow
	if p.review != nil && o.FollowPreview != nil {
		p.review.threads.Preview().Follow = func(f *participant.Followed) { o.FollowPreview(f.Edit) }
	}
	return p, nil
}

func newStart(o Options, base piece.Text) participant.Start {
	author := undo.Author{ID: newID(), Name: o.Name}
	if o.Review {
		author.ID = deviceOf(o.Device).Tag() | 2
	}
	return participant.Start{Replica: newID(), Author: author, Floor: undo.Checkpoint{Text: base}}
}

// newID returns a random id for an author or a replica. It is never 0 or 1, which
// stand for scratch replicas.
func newID() uint64 {
	var b [8]byte
	_, _ = rand.Read(b[:]) // it never fails
	return binary.LittleEndian.Uint64(b[:]) | 2
}
