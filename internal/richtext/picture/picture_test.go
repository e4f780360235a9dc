package picture

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"testing"

	"quire/internal/richtext/stored"

	"golang.org/x/image/bmp"
)

func halfRed(t testing.TB) []byte {
	pixels := image.NewRGBA(image.Rect(0, 0, 200, 100))
	draw.Draw(pixels, pixels.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(pixels, image.Rect(0, 0, 100, 100), image.NewUniform(color.RGBA{R: 255, A: 255}), image.Point{}, draw.Src)
	var file bytes.Buffer
	if err := bmp.Encode(&file, pixels); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestAPictureIsConvertedAndPreviewed(t *testing.T) {
	p, err := Read(halfRed(t))
	if err != nil || p.Format != "png" || p.Width != 200 {
		t.Fatal(p, err)
	}
	preview, err := p.Preview()
	if err != nil || !preview.Valid() || preview.Width != 40 || preview.At(19, 19) != 0xff0000 || preview.At(20, 0) != 0xffffff {
		t.Error(preview, err)
	}
	p.Data = p.Data[:len(p.Data)/2]
	if _, err := p.Preview(); !errors.Is(err, ErrFormat) {
		t.Error("half a file gives", err)
	}
}

func TestLimitsAreCheckedBeforeDecoding(t *testing.T) {
	for data, want := range map[string]error{"GIF89a\xff\xff\xff\xff\x00\x00\x00": ErrPixels, "words": ErrFormat, string(make([]byte, stored.MaxBytes+1)): ErrBytes} {
		if _, err := Read([]byte(data)); !errors.Is(err, want) {
			t.Errorf("%.10q gives %v", data, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	p, _ := Read(halfRed(f))
	f.Add(p.Data)
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, err := Read(data); err == nil {
			if preview, err := p.Preview(); err == nil && !preview.Valid() {
				t.Error(preview)
			}
		}
	})
}
