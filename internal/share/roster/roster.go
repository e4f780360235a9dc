// Package roster says who is in a share, and moves a share to a new link.
//
// Each state folder has a Device. It announces itself in the share's review log, which
// is a second log on the same relay. A Roster's state is the latest announcement of each
// device. An announcement is signed by its device, and vouched for with the share's
// edit key, so only an editor can add one and nobody can change another's.
//
// The package does no I/O, and reads no clock.
package roster

import (
	"cmp"
	"crypto/ecdh"
	"crypto/ed25519"
	"crypto/hmac"
	"crypto/hpke"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/undo"
)

// A Device is the keys of one state folder.
type Device struct {
	sign ed25519.PrivateKey
	box  hpke.PrivateKey
}

func derive(secret []byte, purpose string) []byte {
	mac := hmac.New(sha256.New, secret)
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

func kem() hpke.KEM { return hpke.DHKEM(ecdh.X25519()) }

// NewDevice returns the device of a random secret.
func NewDevice(secret [32]byte) Device {
	box, _ := kem().DeriveKeyPair(derive(secret[:], "quire device box key")) // any 32 bytes make a key
	return Device{ed25519.NewKeyFromSeed(derive(secret[:], "quire device signing key")), box}
}

// Key returns what names the device.
func (d Device) Key() string { return hex.EncodeToString(d.sign[ed25519.SeedSize:]) }

// ReviewLink returns the link of the review log that goes with an edit link.
func ReviewLink(text wire.Link) wire.Link {
	_, sign := text.Keys()
	link, _ := wire.LinkFromSecret(text.Relay(), [16]byte(derive(sign.Seed(), "quire review secret"))) // that address is valid
	return link
}

// The roles. They are stored, and printed.
const (
	Edit = "edit"
	View = "view"
)

// An Announcement is what a device says of itself.
type Announcement struct {
	Key    string
	Box    []byte // the public key that a new link is sealed to
	Author undo.Author
	Role   string
	Time   int64 // milliseconds since 1970
	Left   bool  `json:",omitempty"`
}

// An Entry is an announcement, with its signatures.
type Entry struct {
	Announcement
	body, signature, voucher []byte
}

// Announce returns the entry of this device for an edit link.
func (d Device) Announce(link wire.Link, a Announcement) Entry {
	a.Key, a.Box, a.Role = d.Key(), d.box.PublicKey().Bytes(), Edit
	body, _ := json.Marshal(a) // it cannot fail
	return Entry{Announcement: a, body: body, signature: ed25519.Sign(d.sign, append([]byte("quire device"), body...))}.For(link)
}

// For returns the entry, vouched for with another edit link.
func (e Entry) For(link wire.Link) Entry {
	_, sign := link.Keys()
	e.voucher = ed25519.Sign(sign, append([]byte("quire editor"), e.body...))
	return e
}

func (e *Entry) valid(text wire.ID) bool {
	key, _ := hex.DecodeString(e.Key) // a bad one has the wrong length
	return len(key) == ed25519.PublicKeySize && e.Key == hex.EncodeToString(key) && e.Role == Edit &&
		ed25519.Verify(key, append([]byte("quire device"), e.body...), e.signature) &&
		ed25519.Verify(text[:], append([]byte("quire editor"), e.body...), e.voucher)
}

// A payload of the review log is 'R', a version, and records: a kind, and data after its length.
const (
	reviewTag     = 'R'
	reviewVersion = 1
	deviceKind    = 1

	maxDevices = 1000
)

// Encode returns a payload of entries.
func Encode(entries []Entry) []byte {
	b := []byte{reviewTag, reviewVersion}
	for _, e := range entries {
		data := frame.AppendField(frame.AppendField(frame.AppendField(nil, e.body), e.signature), e.voucher)
		b = frame.AppendField(frame.AppendNumbers(b, deviceKind), data)
	}
	return b
}

// A Roster holds the latest entry of each device, by its key.
type Roster map[string]Entry

// Add takes in a payload of the review log that goes with a text's. It drops what is
// malformed or forged, and skips kinds of record that it does not know.
func (r Roster) Add(text wire.ID, payload []byte) {
	if len(payload) < 2 || payload[0] != reviewTag || payload[1] > reviewVersion {
		return
	}
	for records := (frame.Reader{Rest: payload[2:]}); len(records.Rest) > 0 && !records.Short; {
		kind, fields := records.Number(), frame.Reader{Rest: records.Field()}
		e := Entry{body: fields.Field(), signature: fields.Field(), voucher: fields.Field()}
		if kind == deviceKind && json.Unmarshal(e.body, &e.Announcement) == nil && r.Lacks(e) && e.valid(text) {
			r.Put(e)
		}
	}
}

// Lacks reports whether an entry is news.
func (r Roster) Lacks(e Entry) bool {
	old, known := r[e.Key]
	return !known && len(r) < maxDevices || known && e.Time > old.Time
}

// Put adds an entry that is known to be valid, if it is news.
func (r Roster) Put(e Entry) {
	if r.Lacks(e) {
		r[e.Key] = e
	}
}

// Entries returns every entry, the earliest first.
func (r Roster) Entries() []Entry {
	return slices.SortedFunc(maps.Values(r), func(a, b Entry) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Key, b.Key)) })
}

// People returns those who have not left, each once, the earliest first.
func (r Roster) People() (people []undo.Author) {
	for _, e := range r.Entries() {
		if !e.Left && !slices.Contains(people, e.Author) {
			people = append(people, e.Author)
		}
	}
	return people
}
