package docx

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/schema"
	"quire/piece"
)

func TestPandocReadsItBack(t *testing.T) {
	data, lost := Write(formattest.Page(formattest.Sample), "")
	if len(lost) > 0 {
		t.Errorf("lost: %q", lost)
	}
	formattest.CheckSample(t, "docx", data)
}

func TestOwnStyles(t *testing.T) {
	word, _ := Write(formattest.Styled("Mind the gap", "Side note", piece.Props{}.With(schema.Colour, "red"), piece.Props{}), "")
	formattest.WantAll(t, formattest.Pandoc(t, "docx+styles", string(word), "--to=markdown"), `custom-style="Side note"`)
}

func TestTextStaysText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		word, _ := Write(formattest.DrawPage(t), "")
		archive, err := zip.NewReader(bytes.NewReader(word), int64(len(word)))
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.File {
			r, _ := file.Open()
			formattest.CheckMarkup(t, r, true)
		}
	})
}

func TestNothingUnsafeIsLive(t *testing.T) {
	word, lost := Write(formattest.Page(formattest.Unsafe), "")
	formattest.WantAll(t, strings.Join(lost, ", "), "unsafe addresses", "images")
	if read := formattest.Pandoc(t, "docx", string(word), "--to=html"); strings.Contains(read, `="javascript`) {
		t.Errorf("a script address is live in:\n%s", read)
	}
}
