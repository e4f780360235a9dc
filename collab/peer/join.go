package peer

import (
	"cmp"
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
	"quire/internal/share/roster"
	"quire/internal/share/tree"
	"quire/piece"
)

// Options configure a Peer.
type Options struct {
	Name  string // shown to the others, and kept in the history
	Token string // for a relay that needs one to create a document

	// Transport, if set, takes the place of a websocket over the system's network.
	Transport Transport

	// Review asks for the document's threads: see [Peer.Review]. They take a second socket.
	Review bool
	// Device, with Review, is a random secret that the program keeps. Peers that have the same one are one
	// person, who can revise their earlier remarks, is listed in quire status, and follows the share if it moves.
	// If it is zero, the peer is someone new, and is not listed.
	Device [32]byte

	// Store, if set, keeps the share on this machine. Give it the same Device each time.
	Store Store
	// MaxSize, unless it is 0, is the most bytes of history, or of one text, that the peer takes from others. Past that it stops
	// with [ErrTooLarge], and its text can still be read. While it has work to send, it takes up to twice as much history.
	MaxSize int
	// Waiting, if set, is told why the relay cannot be reached while Join, JoinFolder or Create waits for it.
	Waiting func(reason string)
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
// and that context has no effect on the Peer afterwards. If the [Store] has the document, it does not wait.
func Join(ctx context.Context, link wire.Link, o Options) (*Peer, error) {
	if link.IsFolder() {
		return nil, errors.New("this link is to a folder; use JoinFolder")
	}
	s, err := newShare(link, o)
	if err != nil {
		return nil, err
	}
	f := s.known.file(tree.ID{})
	var p *Peer
	err = s.start(ctx, f.base != nil, func() (err error) {
		if f.base == nil {
			return missing(link)
		}
		p, err = s.openOnly(f)
		return err
	})
	return p, err
}

// Create shares a text under a new link, such as one from [wire.NewLink], and returns
// once the relay has stored it. Those who join in the editor get a file of this name.
func Create(ctx context.Context, link wire.Link, name string, text piece.Text, o Options) (*Peer, error) {
	switch {
	case link.IsFolder():
		return nil, errors.New("this link is to a folder, and Create shares one text")
	case !link.CanEdit():
		return nil, ErrViewOnly
	case text.Len() > participant.MaxShared:
		return nil, participant.ErrTooLong
	}
	s, err := newShare(link, o)
	if err != nil {
		return nil, err
	}
	var p *Peer
	err = s.start(ctx, false, func() error {
		f := s.known.file(tree.ID{})
		if f.base != nil {
			return errors.New("the link has a document already")
		}
		f.origin = record.Origin{ID: fmt.Sprintf("%016x%016x", newID(), newID()), Name: name, Author: s.author, Time: time.Now().Unix()}
		base, err := record.Base(f.origin, text)
		if err == nil {
			f.base = base.Data
			p, err = s.openOnly(f)
		}
		return err
	})
	if err == nil {
		err = p.Sync(ctx)
	}
	if err != nil {
		s.close()
		return nil, err
	}
	return p, nil
}

// start takes the lock, dials, and calls open: at once if the share was kept, and otherwise when its log has been read.
func (s *share) start(ctx context.Context, kept bool, open func() error) error {
	var failure error
	opened, told := false, ""
	err := s.until(ctx, func() bool {
		if s.conn == nil {
			s.dial()
		}
		if s.reason != "" && s.reason != told && s.options.Waiting != nil {
			told = s.reason
			s.options.Waiting(told)
		}
		opened = s.stopped == nil && (kept || s.state == participant.Online)
		if opened {
			failure = open()
		}
		if opened && failure == nil {
			s.dialReview()
			s.finishStep()
		}
		return opened
	})
	err = cmp.Or(err, failure)
	if err != nil {
		s.close()
	}
	return err
}

// openOnly opens the text of a share that is no folder, and tells it what the connection has said so far.
func (s *share) openOnly(f *file) (*Peer, error) {
	p, err := s.open(f)
	if err != nil {
		return nil, err
	}
	if s.state == participant.Online {
		p.handle(session.Event{Kind: session.CaughtUp})
	}
	for _, e := range s.early {
		p.handle(e)
	}
	s.early = nil
	return p, nil
}

// deviceOf returns the device of a secret, or with none, a new one.
func deviceOf(secret [32]byte) roster.Device {
	if secret == [32]byte{} {
		_, _ = rand.Read(secret[:]) // it never fails
	}
	return roster.NewDevice(secret)
}

// newID returns a random id for an author or a replica. It is never 0 or 1, which
// stand for scratch replicas.
func newID() uint64 {
	var b [8]byte
	_, _ = rand.Read(b[:]) // it never fails
	return binary.LittleEndian.Uint64(b[:]) | 2
}
