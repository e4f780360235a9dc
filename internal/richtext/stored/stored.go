// Package stored is what a document keeps of a picture beside its bytes: a name, a preview and some limits. It has no
// state. It is apart from package picture so that a program which only carries pictures needs no decoder.
package stored

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
)

// The limits.
const (
	MaxBytes = 8 << 20
	MaxInAll = 16 << 20 // bytes of one document's pictures. As base64, they must leave room for the text in its file.
)

// ErrInAll is the error for a picture that a document has no more room for.
var ErrInAll = fmt.Errorf("the pictures of one document can be at most %d MiB in all", MaxInAll>>20)

// Hash returns the name that a text knows some bytes by.
func Hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:16])
}

// The size of a preview, in pixels. A cell of a terminal shows two, one above the other.
const (
	PreviewWidth  = 48
	PreviewHeight = 20
)

// A Preview is a picture in few pixels, on white.
type Preview struct {
	Width int
	RGB   []byte `scrub:"words"` // three bytes for each pixel, row by row
}

// Valid reports whether it is a whole rectangle, within the size.
func (p Preview) Valid() bool {
	return p.Width > 0 && p.Width <= PreviewWidth && len(p.RGB)%(3*p.Width) == 0 && len(p.RGB) > 0 && p.Height() <= PreviewHeight
}

// Height returns the rows of pixels.
func (p Preview) Height() int { return len(p.RGB) / max(1, 3*p.Width) }

// At returns the colour of a pixel, as 0xRRGGBB.
func (p Preview) At(x, y int) uint32 {
	c := p.RGB[3*(y*p.Width+x):]
	return uint32(c[0])<<16 | uint32(c[1])<<8 | uint32(c[2])
}
