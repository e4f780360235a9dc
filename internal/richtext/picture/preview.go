package picture

import (
	"bytes"
	"image"

	"quire/internal/richtext/stored"
)

// Preview decodes the whole picture, and so fails if it is damaged past its header.
func (p *Picture) Preview() (stored.Preview, error) {
	pixels, _, err := image.Decode(bytes.NewReader(p.Data))
	if err != nil || pixels.Bounds().Empty() {
		return stored.Preview{}, ErrFormat
	}
	all := pixels.Bounds()
	scale := min(1, stored.PreviewWidth/float64(all.Dx()), stored.PreviewHeight/float64(all.Dy()))
	width, height := max(1, int(float64(all.Dx())*scale+0.5)), max(1, int(float64(all.Dy())*scale+0.5))
	preview := stored.Preview{Width: width}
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
