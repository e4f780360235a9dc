package reconcile

import (
	"bytes"

	"github.com/cespare/xxhash/v2"
)

// A Fingerprint tells whether two files are versions of one text. It holds the bytes
// in each distinct line, by the line's hash.
type Fingerprint map[uint64]int

// FingerprintOf returns that of a file. White space at the ends of a line does not count.
func FingerprintOf(data []byte) Fingerprint {
	f := Fingerprint{}
	for line := range bytes.Lines(data) {
		line = bytes.TrimSpace(line)
		f[xxhash.Sum64(line)] += len(line)
	}
	return f
}

// Likeness returns the part of the longer file that is in lines which both have, from 0 to 1.
func (f Fingerprint) Likeness(other Fingerprint) float64 {
	common, size, otherSize := 0, 0, 0
	for line, n := range f {
		common, size = common+min(n, other[line]), size+n
	}
	for _, n := range other {
		otherSize += n
	}
	return float64(common) / float64(max(size, otherSize, 1))
}

// MostlySame reports whether two files are likely versions of one text.
func MostlySame(a, b []byte) bool { return FingerprintOf(a).Likeness(FingerprintOf(b)) >= 0.5 }
