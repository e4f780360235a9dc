package workspace

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/share/report"
	"quire/internal/share/roster"
	"quire/internal/workspace/relaylink"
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
	device, err := relaylink.Device(s.connection().Host.StateDir)
	if err != nil {
		return Removal{}, err
	}
	for attempt := range attempts {
		if err := s.catchUp(ctx); err != nil {
			return Removal{}, err
		}
		from, log := s.Link(), s.connection().ReviewLog()
		people := log.Settle()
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
		first, err := log.Move(ctx, from, stay, func(send func([]byte) error) error { return s.payloads(ctx, send) })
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
	people := s.connection().ReviewLog().Settle().People()
	labels := report.Labels(people)
	if me := slices.Index(people, s.connection().Host.Author); me >= 0 {
		labels = slices.Delete(labels, me, me+1)
	}
	return labels, nil
}
