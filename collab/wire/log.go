package wire

// Limits on what a client sends, in bytes before sealing.
const (
	MaxPayload  = 256 << 20
	MaxPresence = 16 << 10
)

// Position is a place in a document's log: after Seq payloads, whose digests
// chain to Hash. The zero Position is the start.
type Position struct {
	Seq  uint64   `scrub:"keep"`
	Hash [32]byte `scrub:"keep"`
}
