// Package roster says who is in a share, and moves a share to a new link.
//
// Each state folder has a Device. It announces itself in the share's review log, which
// is a second log on the same relay. A Roster's state is the latest announcement of each
// device. An announcement is signed by its device, so nobody can change another's. An
// editor's is also vouched for with the share's edit key, so a commenter cannot pass for one.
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
	"encoding/binary"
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

// Tag returns the device's short name, which ties the ids of its review records to it.
func (d Device) Tag() uint64 { return TagOf(d.sign[ed25519.SeedSize:]) }

// TagOf returns the tag of a device's public key. It is never 0.
func TagOf(key []byte) uint64 {
	sum := sha256.Sum256(key)
	return binary.BigEndian.Uint64(sum[:]) | 1
}

// Sign returns the device's public key, and its signature of a message.
func (d Device) Sign(message []byte) (key, signature []byte) {
	return d.sign[ed25519.SeedSize:], ed25519.Sign(d.sign, message)
}

// The roles. They are stored, and printed.
const (
	Edit    = "edit"
	Comment = "comment"
	View    = "view"
)

// RoleOf returns the role of a link's holder.
func RoleOf(link wire.Link) string {
	switch {
	case link.CanEdit():
		return Edit
	case link.CanComment():
		return Comment
	}
	return View
}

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

// Announce returns the entry of this device for an edit link or a comment link.
func (d Device) Announce(link wire.Link, a Announcement) Entry {
	a.Key, a.Box, a.Role = d.Key(), d.box.PublicKey().Bytes(), RoleOf(link)
	body, _ := json.Marshal(a) // it cannot fail
	return Entry{Announcement: a, body: body, signature: ed25519.Sign(d.sign, append([]byte("quire device"), body...))}.For(link)
}

// For returns the entry, for another edit link.
func (e Entry) For(link wire.Link) Entry {
	if _, sign := link.Keys(); e.Role == Edit {
		e.voucher = ed25519.Sign(sign, append([]byte("quire editor"), e.body...))
	}
	return e
}

func (e *Entry) valid(text wire.ID) bool {
	key, _ := hex.DecodeString(e.Key) // a bad one has the wrong length
	return len(key) == ed25519.PublicKeySize && e.Key == hex.EncodeToString(key) &&
		ed25519.Verify(key, append([]byte("quire device"), e.body...), e.signature) &&
		(e.Role == Comment || e.Role == Edit && ed25519.Verify(text[:], append([]byte("quire editor"), e.body...), e.voucher))
}

const maxDevices = 1000

// Encode returns a payload of entries.
func Encode(entries []Entry) []byte {
	b := []byte{reviewTag, reviewVersion}
	for _, e := range entries {
		data := frame.AppendField(frame.AppendField(frame.AppendField(nil, e.body), e.signature), e.voucher)
		b = AppendRecord(b, DeviceKind, data)
	}
	return b
}

// A Roster holds the latest entry of each device, by its key.
type Roster map[string]Entry

// Add takes in a payload of the review log that goes with a text's. It drops what is
// malformed or forged, and skips kinds of record that it does not know.
func (r Roster) Add(text wire.ID, payload []byte) {
	for data := range Records(payload, DeviceKind) {
		fields := frame.Reader{Rest: data}
		e := Entry{body: fields.Field(), signature: fields.Field(), voucher: fields.Field()}
		if json.Unmarshal(e.body, &e.Announcement) == nil && r.Lacks(e) && e.valid(text) {
			r.Put(e)
		}
	}
}

// Lacks reports whether an entry is news.
func (r Roster) Lacks(e Entry) bool {
	old, known := r[e.Key]
	room := maxDevices
	if e.Role != Edit { // so that commenters cannot keep an editor out
		room /= 2
	}
	return !known && len(r) < room || known && e.Time > old.Time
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
