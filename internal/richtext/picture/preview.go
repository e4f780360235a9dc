package picture

import (
	"bytes"
	"image"
)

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

// Preview decodes the whole picture, and so fails if it is damaged past its header.
func (p *Picture) Preview() (Preview, error) {
	pixels, _, err := image.Decode(bytes.NewReader(p.Data))
	if err != nil || pixels.Bounds().Empty() {
		return Preview{}, ErrFormat
	}
	all := pixels.Bounds()
	scale := min(1, PreviewWidth/float64(all.Dx()), PreviewHeight/float64(all.Dy()))
	width, height := max(1, int(float64(all.Dx())*scale+0.5)), max(1, int(float64(all.Dy())*scale+0.5))
	preview := Preview{Width: width}
	for y := range height {
		for x := range width {
			part := image.Rect(x*all.Dx()/width, y*all.Dy()/height, (x+1)*all.Dx()/width, (y+1)*all.Dy()/height)
			preview.RGB = append(preview.RGB, average(pixels, part.Add(all.Min))...)
		}
	}
	return preview, nil
}

// average takes only some of the pixels, so that a photograph costs no more than an icon.
func average(pixels image.Image, part image.Rectangle) []byte {
	const samples = 12
	var sums [3]uint32
	for i := range samples * samples {
		r, g, b, a := pixels.At(part.Min.X+i%samples*part.Dx()/samples, part.Min.Y+i/samples*part.Dy()/samples).RGBA()
		for j, value := range [...]uint32{r, g, b} {
			sums[j] += (value + 0xffff - a) >> 8
		}
	}
	return []byte{byte(sums[0] / samples / samples), byte(sums[1] / samples / samples), byte(sums[2] / samples / samples)}
}
