package reviewlog

import (
	"bytes"
	"crypto/ed25519"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/review/remark"
	"quire/internal/share/roster"
)

// An Entry is a record as it is stored and sent: with its device's key and signature,
// and if an editor made it, the edit key's. One that this machine made has none of them
// until it has been through the relay.
type Entry struct {
	*remark.Record
	body, device, signature, voucher []byte
}

// A Key names a record among those of all the texts of a share.
type Key struct {
	Origin string
	ID     remark.ID
}

// Unsigned returns the entry of a record that this machine has made.
func Unsigned(r *remark.Record) *Entry { return &Entry{Record: r, body: r.Encode()} }

// Key returns the record's.
func (e *Entry) Key() Key { return Key{e.Origin, e.ID} }

// Sent reports whether a relay has had it.
func (e *Entry) Sent() bool { return len(e.signature) > 0 }

// Bytes returns its four fields, each after its length.
func (e *Entry) Bytes() (data []byte) {
	for _, field := range [][]byte{e.body, e.device, e.signature, e.voucher} {
		data = frame.AppendField(data, field)
	}
	return data
}

// ReadEntry is the inverse of Bytes. It checks the record, and no signature.
func ReadEntry(data []byte) (e *Entry, err error) {
	fields := frame.Reader{Rest: bytes.Clone(data)}
	e = &Entry{body: fields.Field(), device: fields.Field(), signature: fields.Field(), voucher: fields.Field()}
	e.Record, err = remark.Decode(e.body)
	return e, err
}

// Replaces reports whether it is to be kept in the place of another with its key, or of nil.
func (e *Entry) Replaces(old *Entry) bool {
	return old == nil || e.Supersedes(old.Record) || !old.Supersedes(e.Record) && e.Sent() && !e.sameAs(old)
}

func (e *Entry) sameAs(other *Entry) bool {
	return other != nil && bytes.Equal(e.body, other.body) && bytes.Equal(e.device, other.device) &&
		bytes.Equal(e.signature, other.signature) && bytes.Equal(e.voucher, other.voucher)
}

func (e *Entry) signed() []byte  { return append([]byte("quire review record"), e.body...) }
func (e *Entry) vouched() []byte { return append([]byte("quire review editor"), e.body...) }

// valid reports whether it was signed by someone with the right to, in the share of a text log.
func (e *Entry) valid(text wire.ID) bool {
	if len(e.device) != ed25519.PublicKeySize || !ed25519.Verify(e.device, e.signed(), e.signature) {
		return false
	}
	own := e.ID.Device == roster.TagOf(e.device)
	if e.Commenter {
		return own
	}
	return (own || e.ID.Device == 0 || e.Carried) && ed25519.Verify(text[:], e.vouched(), e.voucher)
}

// signedFor returns it as a device would send it to a link's log, or nil if readers would drop it.
func (e *Entry) signedFor(link wire.Link, device roster.Device) *Entry {
	out := *e
	if !e.Sent() {
		out.device, out.signature = device.Sign(e.signed())
	}
	if _, edit := link.Keys(); edit != nil && !e.Commenter { // the share may have moved since it was vouched for
		out.voucher = ed25519.Sign(edit, e.vouched())
	}
	if !out.valid(link.ID()) {
		return nil
	}
	return &out
}
