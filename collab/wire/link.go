// Package wire holds what a relay and its clients must agree on: links, limits
// and positions in a log.
//
// An edit link is a relay's address and a secret. The secret derives a signing
// key, whose public half is the document's ID, and a read key. A view link holds
// only the ID and the read key. So the ID is enough to tell who may write, and
// not enough to read.
//
// A document has a second log, for review, whose secret derives from the first.
// A comment link is a view link to the text and an edit link to that log.
package wire

import (
	"crypto/ed25519"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"hash/crc32"
	"net/url"
	"strings"
)

const (
	secretSize   = 16
	checksumSize = 4
	editTag      = "e1" // the kind of link, then the version of its format
	viewTag      = "v1"

	folderEditTag = "f1"
	folderViewTag = "g1"

	commentTag       = "c1"
	threadsTag       = "t1"
	folderCommentTag = "d1"
	folderThreadsTag = "u1"

	viewSize = len(ID{}) + secretSize
)

// No error quotes a link, because errors are shown and logged.
var (
	errRelayURL    = errors.New("the relay's address must look like http://HOST:PORT or https://HOST/PATH")
	errNotLink     = errors.New("this is not a Quire link: one starts with http:// or https:// and has its secret after #")
	errNoSecret    = errors.New("the link is cut off: it has no secret after #; copy the whole link, and put it in quotes")
	errDamagedLink = errors.New("the link is cut off or mistyped; copy the whole link again")
	errNewerLink   = errors.New("the link was made by a newer Quire; upgrade to open it")
)

// ID names a document. It is the Ed25519 public key that verifies its records.
type ID [ed25519.PublicKeySize]byte

// String returns the ID in hexadecimal. An ID gives no power to read or write.
func (id ID) String() string { return hex.EncodeToString(id[:]) }

// Link says where a document is, and holds the keys to it. Links compare with ==.
// Printing one shows its secret; to name a document in a log, use its ID.
type Link struct {
	relay string
	access
	review access // zero in an edit link, which derives it, and in a view link to the text alone
	folder bool
}

// access is the keys to one log.
type access struct {
	id     ID
	read   [secretSize]byte
	secret [secretSize]byte // zero unless edit
	edit   bool
}

func editAccess(secret [secretSize]byte) access {
	a := access{secret: secret, edit: true}
	copy(a.id[:], a.signingKey()[ed25519.SeedSize:])
	copy(a.read[:], derive(secret[:], "quire read key"))
	return a
}

func viewAccess(keys []byte) access {
	return access{id: ID(keys), read: [secretSize]byte(keys[len(ID{}):])}
}

func (a access) view() access { return access{id: a.id, read: a.read} }

// keys returns what a link must spell out.
func (a access) keys() []byte {
	if a.edit {
		return a.secret[:]
	}
	return append(a.id[:], a.read[:]...)
}

// NewLink returns the edit link of a new document on the relay at relayURL.
func NewLink(relayURL string) (Link, error) {
	var secret [secretSize]byte
	_, _ = rand.Read(secret[:]) // it never fails
	return LinkFromSecret(relayURL, secret)
}

// LinkFromSecret is NewLink for a caller with its own source of randomness. The
// secret must be uniformly random: a password would be guessed from the ID.
func LinkFromSecret(relayURL string, secret [16]byte) (Link, error) {
	return Link{access: editAccess(secret)}.WithRelay(relayURL)
}

// ParseLink reads what String wrote. White space around it is ignored.
func ParseLink(s string) (Link, error) {
	address, fragment, _ := strings.Cut(strings.TrimSpace(s), "#")
	if _, err := cleanRelay(address); err != nil {
		return Link{}, errNotLink
	}
	if fragment == "" {
		return Link{}, errNoSecret
	}
	tag, keys, ok := decodeFragment(strings.ToLower(fragment))
	l := Link{folder: tag == folderEditTag || tag == folderViewTag || tag == folderCommentTag || tag == folderThreadsTag}
	switch {
	case !ok:
		return Link{}, errDamagedLink
	case (tag == editTag || tag == folderEditTag) && len(keys) == secretSize:
		l.access = editAccess([secretSize]byte(keys))
	case (tag == viewTag || tag == folderViewTag) && len(keys) == viewSize:
		l.access = viewAccess(keys)
	case (tag == commentTag || tag == folderCommentTag) && len(keys) == viewSize+secretSize:
		l.access, l.review = viewAccess(keys), editAccess([secretSize]byte(keys[viewSize:]))
	case (tag == threadsTag || tag == folderThreadsTag) && len(keys) == 2*viewSize:
		l.access, l.review = viewAccess(keys), viewAccess(keys[viewSize:])
	default:
		return Link{}, errNewerLink
	}
	return l.WithRelay(address)
}

// String returns the link as a URL, with its secret in the fragment.
func (l Link) String() string {
	tag, folderTag, keys := viewTag, folderViewTag, l.keys()
	switch {
	case l.edit:
		tag, folderTag = editTag, folderEditTag
	case l.review.edit:
		tag, folderTag, keys = commentTag, folderCommentTag, append(keys, l.review.keys()...)
	case l.review != access{}:
		tag, folderTag, keys = threadsTag, folderThreadsTag, append(keys, l.review.keys()...)
	}
	if l.folder {
		tag = folderTag
	}
	return l.relay + "/#" + encodeFragment(tag, keys)
}

// View returns a link to the same document that can read its text, and no more.
func (l Link) View() Link { return Link{relay: l.relay, access: l.view(), folder: l.folder} }

// Comment returns a link that reads the text, comments and suggests, as far as l can.
func (l Link) Comment() Link {
	review, _ := l.Review()
	l.access, l.review = l.view(), review.access
	return l
}

// ViewThreads returns a link that reads the text and, if l can, its threads.
func (l Link) ViewThreads() Link {
	l = l.Comment()
	l.review = l.review.view()
	return l
}

// Review returns the link of the document's review log. A view link to the text alone has none.
func (l Link) Review() (Link, bool) {
	if l.edit {
		l.review = editAccess([secretSize]byte(derive(l.signingKey().Seed(), "quire review secret")))
	}
	return Link{relay: l.relay, access: l.review}, l.review != access{}
}

// CanComment reports whether l is an edit link or a comment link.
func (l Link) CanComment() bool { return l.edit || l.review.edit }

// IsFolder reports whether the link's log holds a folder, and not one text.
func (l Link) IsFolder() bool { return l.folder }

// AsFolder returns a link with the same keys, for a log that is to hold a folder.
func (l Link) AsFolder() Link {
	l.folder = true
	return l
}

// CanEdit reports whether l is an edit link.
func (l Link) CanEdit() bool { return l.edit }

// Relay returns the relay's URL, with no secret and no final slash.
func (l Link) Relay() string { return l.relay }

// ID returns the document's ID, which its edit and view links share.
func (l Link) ID() ID { return l.id }

// WithRelay returns a link to the same document at another address.
func (l Link) WithRelay(relayURL string) (Link, error) {
	relay, err := cleanRelay(relayURL)
	if err != nil {
		return Link{}, err
	}
	l.relay = relay
	return l, nil
}

// Keys returns the AES-256 key of the document's records, and the key that signs
// them, which is nil for a view link.
func (l Link) Keys() (cipher []byte, sign ed25519.PrivateKey) {
	if l.edit {
		sign = l.signingKey()
	}
	return derive(l.read[:], "quire cipher key"), sign
}

func (a access) signingKey() ed25519.PrivateKey {
	return ed25519.NewKeyFromSeed(derive(a.secret[:], "quire signing key"))
}

// derive needs no extraction step before the HMAC: secrets are uniformly random.
func derive(secret []byte, purpose string) []byte {
	mac := hmac.New(sha256.New, secret)
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

func cleanRelay(address string) (string, error) {
	u, err := url.Parse(address)
	if err != nil || (u.Scheme != "http" && u.Scheme != "https") || u.Hostname() == "" ||
		u.User != nil || strings.ContainsAny(address, "?#") {
		return "", errRelayURL
	}
	return strings.TrimRight(u.String(), "/"), nil
}

// encodeFragment uses letters and digits alone, so that no shell, terminal or
// chat program ends the link early. The checksum leaves the address out, because
// one relay may be reached by several.
func encodeFragment(tag string, keys []byte) string {
	sum := crc32.ChecksumIEEE(append([]byte(tag), keys...))
	raw := binary.BigEndian.AppendUint32(keys[:len(keys):len(keys)], sum)
	return tag + strings.ToLower(base32.StdEncoding.WithPadding(base32.NoPadding).EncodeToString(raw))
}

func decodeFragment(fragment string) (tag string, keys []byte, ok bool) {
	if len(fragment) < len(editTag) {
		return "", nil, false
	}
	tag, text := fragment[:len(editTag)], strings.ToUpper(fragment[len(editTag):])
	raw, err := base32.StdEncoding.WithPadding(base32.NoPadding).DecodeString(text)
	if err != nil || len(raw) < checksumSize {
		return "", nil, false
	}
	keys = raw[:len(raw)-checksumSize]
	return tag, keys, encodeFragment(tag, keys) == fragment
}
