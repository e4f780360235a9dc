// Package picture checks the pictures that a document may hold, and makes small previews of
// them. It keeps no state, and does no I/O.
//
// A Picture is a PNG, JPEG or GIF within the limits, since Word and every browser show those.
package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	_ "image/gif" // each registers its decoder
	_ "image/jpeg"
	"image/png"

	"quire/internal/richtext/stored"

	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"
)

// MaxPixels is the most that a picture can have.
const MaxPixels = 50_000_000

// The errors of Read.
var (
	ErrFormat = errors.New("it is no PNG, JPEG, GIF, WebP, BMP or TIFF picture, or it is damaged")
	ErrBytes  = fmt.Errorf("a picture can be at most %d MiB", stored.MaxBytes>>20)
	ErrPixels = fmt.Errorf("a picture can have at most %d million pixels", MaxPixels/1_000_000)
)

// A Picture is a file's bytes, and what they are.
type Picture struct {
	Data          []byte
	Format        string // png, jpeg or gif: the ending of its name, and of its media type
	Width, Height int    // in pixels
}

// Read checks a file's header, and keeps its bytes. One in another format is made a PNG.
func Read(data []byte) (*Picture, error) {
	config, format, err := image.DecodeConfig(bytes.NewReader(data))
	switch {
	case len(data) > stored.MaxBytes:
		return nil, ErrBytes
	case err != nil || config.Width <= 0 || config.Height <= 0:
		return nil, ErrFormat
	case config.Width > MaxPixels/config.Height:
		return nil, ErrPixels
	case format == "png" || format == "jpeg" || format == "gif":
		return &Picture{data, format, config.Width, config.Height}, nil
	}
	var converted bytes.Buffer
	pixels, _, err := image.Decode(bytes.NewReader(data))
	if err != nil || png.Encode(&converted, pixels) != nil {
		return nil, ErrFormat
	}
	return Read(converted.Bytes())
}
