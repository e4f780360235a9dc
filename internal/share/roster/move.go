package roster

import (
	"crypto/hpke"
	"errors"
	"fmt"
	"slices"
	"strings"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/share/report"
	"quire/undo"
)

// The closing record of a share that has moved is 'M', a version, and the new link
// sealed to each device that stays, each after its length. It does not say to which.
const (
	moveTag     = 'M'
	moveVersion = 1
)

func moveInfo(from wire.ID) []byte { return append([]byte("quire move"), from[:]...) }

// SealMove returns the closing record that gives some devices the link to which a share moves, each in its role.
func SealMove(from wire.ID, to wire.Link, stay []Entry) []byte {
	b := []byte{moveTag, moveVersion}
	for _, e := range stay {
		key, err := kem().NewPublicKey(e.Box)
		if err != nil {
			continue // a device that announced no usable key must not keep the others from moving
		}
		link := to
		if e.Role != Edit {
			link = to.Comment()
		}
		if sealed, err := hpke.Seal(key, hpke.HKDFSHA256(), hpke.AES256GCM(), moveInfo(from), []byte(link.String())); err == nil {
			b = frame.AppendField(b, sealed)
		}
	}
	return b
}

// The errors of OpenMove.
var (
	ErrEnded   = errors.New("the link has been ended")
	ErrLeftOut = errors.New("the share has moved to a new link, which this machine was not given")
	errNewMove = errors.New("the share was moved by a newer Quire; upgrade, and ask for the new link")
)

// OpenMove returns the new link in a closing record, at the address of the old one.
func (d Device) OpenMove(from wire.Link, closing []byte) (wire.Link, error) {
	switch {
	case len(closing) < 2 || closing[0] != moveTag:
		return wire.Link{}, ErrEnded
	case closing[1] > moveVersion:
		return wire.Link{}, errNewMove
	}
	for r := (frame.Reader{Rest: closing[2:]}); len(r.Rest) > 0 && !r.Short && d.box != nil; {
		plain, err := hpke.Open(d.box, hpke.HKDFSHA256(), hpke.AES256GCM(), moveInfo(from.ID()), r.Field())
		if to, bad := wire.ParseLink(string(plain)); err == nil && bad == nil && to.IsFolder() == from.IsFolder() && to.ID() != from.ID() {
			if !from.CanEdit() { // the device may hold the edit link too, for another copy
				to = to.Comment()
			}
			return to.WithRelay(from.Relay())
		}
	}
	return wire.Link{}, ErrLeftOut
}

// ErrAmbiguous is in the error for a name that does not tell people apart.
var ErrAmbiguous = errors.New("more than one person is called")

// Without returns the entries that stay when a person is removed, and who that is. The
// name is one that [report.Labels] gives, or a long label. The device own always stays.
func (r Roster) Without(name string, own Device) (stay []Entry, removed undo.Author, err error) {
	people := r.People()
	labels := report.Labels(people)
	var named []undo.Author
	var namedLabels []string
	for i, p := range people {
		if (name == p.Name || name == report.LongLabel(p)) && p != r[own.Key()].Author {
			named, namedLabels = append(named, p), append(namedLabels, labels[i])
		}
	}
	switch {
	case name == "":
	case len(named) > 1:
		return nil, removed, fmt.Errorf("%w %s; name one of %s", ErrAmbiguous, name, strings.Join(namedLabels, ", "))
	case len(named) == 1:
		removed = named[0]
	case name == r[own.Key()].Author.Name:
		return nil, removed, errors.New("that is you; to leave the share, use --leave")
	default:
		return nil, removed, fmt.Errorf("nobody called %s has joined; the people are %s. To shut out a viewer, or someone on Quire 1.0, use --new-link",
			name, strings.Join(labels, ", "))
	}
	for _, e := range r.Entries() {
		if e.Key == own.Key() || !e.Left && (name == "" || e.Author != removed) {
			stay = append(stay, e)
		}
	}
	return stay, removed, nil
}

// Describe returns what each person is called, and how many devices they have if that is
// more than one. An editor can announce a device under any name, so its owner should see that.
func (r Roster) Describe() []string {
	people := r.People()
	labels := report.Labels(people)
	for i, p := range people {
		devices := slices.DeleteFunc(r.Entries(), func(e Entry) bool { return e.Left || e.Author != p })
		if len(devices) > 1 {
			labels[i] += fmt.Sprintf(" (on %d machines)", len(devices))
		}
	}
	return labels
}
