package workspace

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/share/report"
	"quire/internal/share/roster"
)

// A Removal says what came of moving a share.
type Removal struct {
	Link    wire.Link
	Removed string   // the person's name, or ""
	Stay    []string // what the others are called
}

// Remove moves a share and its history to a new link, which every device gets but those
// of one person. With no name, only those who cannot announce themselves are left behind.
// Until the old log is closed, a failure changes nothing.
func Remove(ctx context.Context, s Share, name string) (Removal, error) {
	const attempts = 3
	if link, _ := wire.ParseLink(s.Link().URL); !link.CanEdit() {
		return Removal{}, participant.ErrViewOnly
	}
	m := mover{s.connection().workspace}
	device, err := m.device()
	if err != nil {
		return Removal{}, err
	}
	s.connection().moving.Store(true)
	defer s.connection().moving.Store(false)
	for attempt := range attempts {
		if err := s.catchUp(ctx); err != nil {
			return Removal{}, err
		}
		from, log := s.Link(), s.connection().reviewLog()
		people := log.settle()
		if people[device.Key()].Key == "" {
			return Removal{}, errors.New("the relay does not have this share yet; sync it first")
		}
		stay, removed, err := people.Without(name, device)
		if err != nil && attempt > 0 && !errors.Is(err, roster.ErrAmbiguous) { // someone else has just removed them
			link, _ := wire.ParseLink(from.URL)
			return Removal{link, name, people.Describe()}, nil
		} else if err != nil {
			return Removal{}, err
		}
		first, err := m.move(ctx, s, log, from, stay)
		if err == nil {
			err = s.awaitMove(ctx, from)
		}
		if err != nil {
			return Removal{}, err
		}
		if first {
			link, err := wire.ParseLink(s.Link().URL)
			maps.DeleteFunc(people, func(_ string, e roster.Entry) bool { return name != "" && e.Author == removed })
			return Removal{link, removed.Name, people.Describe()}, err
		}
	}
	return Removal{}, errors.New("other people keep moving the share; try again")
}

// A mover does the steps of moving a share, each on a connection of its own.
type mover struct{ *Workspace }

// move fills two new logs, and closes the old text log. It reports whether the relay kept
// this closing record, and not one that someone else sent first.
func (m mover) move(ctx context.Context, s Share, log *reviewLog, stored record.Link, stay []roster.Entry) (first bool, err error) {
	from, err := addressOf(stored)
	if err != nil {
		return false, err
	}
	to, err := wire.NewLink(from.Relay())
	if err != nil {
		return false, err
	}
	if from.IsFolder() {
		to = to.AsFolder()
	}
	review, _ := to.Review() // an edit link has one
	for i := range stay {
		stay[i] = stay[i].For(to)
	}
	err = m.upload(ctx, to, func(send func([]byte) error) error { return s.payloads(ctx, send) })
	if err == nil {
		err = m.upload(ctx, review, func(send func([]byte) error) error { return send(log.payloadFor(to, stay)) })
	}
	if err != nil {
		return false, fmt.Errorf("nothing was changed: %w", err)
	}
	closing := roster.SealMove(from.ID(), to, stay)
	kept, err := m.end(ctx, from, closing)
	if err != nil {
		return false, fmt.Errorf("the old link may still work: %w; try again", err)
	}
	if !bytes.Equal(kept, closing) { // nobody will come to the new logs
		_, _ = m.end(ctx, to, nil)
		_, _ = m.end(ctx, review, nil)
	}
	return bytes.Equal(kept, closing), nil
}

// await returns a connection's next event of a kind. Any failure ends the wait.
func await(ctx context.Context, conn *relayConn, kind session.Kind) (session.Event, error) {
	defer context.AfterFunc(ctx, conn.Close)()
	for e := range conn.Events() {
		switch e.Kind {
		case kind:
			return e, nil
		case session.Offline, session.Refused, session.Delayed:
			return e, errors.New(e.Reason)
		}
	}
	return session.Event{}, cmp.Or(context.Cause(ctx), roster.ErrEnded)
}

// upload fills a new log.
func (m mover) upload(ctx context.Context, link wire.Link, payloads func(send func([]byte) error) error) error {
	conn := transport.Dial(link, transport.Options{Token: m.Token})
	defer conn.Close()
	if _, err := await(ctx, conn, session.CaughtUp); err != nil {
		return err
	}
	return payloads(func(payload []byte) error {
		conn.Append(payload)
		_, err := await(ctx, conn, session.Stored)
		return err
	})
}

// end closes a log, and returns what the closing record that the relay kept holds.
func (m mover) end(ctx context.Context, link wire.Link, closing []byte) ([]byte, error) {
	conn := transport.Dial(link, transport.Options{Token: m.Token})
	defer conn.Close()
	conn.EndWith(closing)
	e, err := await(ctx, conn, session.Ended)
	return e.Payload, err
}

// String says who has gone and who stays. It holds no link.
func (r Removal) String() string {
	words := "The share has a new link. These people follow it by themselves: " + strings.Join(r.Stay, ", ") +
		". Viewers, and anyone on Quire 1.0, must be given it."
	if r.Removed == "" {
		return words
	}
	return r.Removed + " is removed, and keeps the files as they are now. " + words
}

// Others returns what the other people of a share are called, as Remove takes them.
func Others(ctx context.Context, s Share) ([]string, error) {
	if err := s.catchUp(ctx); err != nil {
		return nil, err
	}
	people := s.connection().reviewLog().settle().People()
	labels := report.Labels(people)
	if me := slices.Index(people, s.connection().workspace.author()); me >= 0 {
		labels = slices.Delete(labels, me, me+1)
	}
	return labels, nil
}
