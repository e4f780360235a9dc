package plain

import (
	"strings"
	"testing"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
)

func TestWrite(t *testing.T) {
	got, lost := Write(formattest.Page(formattest.Sample))
	formattest.WantAll(t, string(got), "Tides\n", "a firm link <https://example.org/?a=1&b=2>.\n",
		"1. one\n    - inner\n        1. deep\n    - again\n2. two\nBetween.\n1. afresh\n", "> Quoted.\n", "# Dover     6.7\n")
	formattest.WantAll(t, strings.Join(lost, ", "), "styles, bold, italic")
}

func TestTablesNotesBoxesAndPictures(t *testing.T) {
	const dot = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7"
	for _, c := range [][3]string{
		{"| a | b |\n|---|--:|\n| 日本<br>c | 100 |\n| d | |", "a       b\n----  ---\n日本  100\nc\nd\n", ""},
		{"| | |\n|-|-|\n| a | b |", "a  b\n", ""},
		{"Tea.[^b] Cake.[^a]\n\n[^a]: One.\n\n    Two.\n\n[^b]: Ibid.", "Tea.[1] Cake.[2]\n\n[1] Ibid.\n[2] One.\n    Two.\n", ""},
		{"- [x] wash\n- dry\n\n1. [ ] fold", "[x] wash\n- dry\n1. [ ] fold\n", ""},
		{"![A dot](" + dot + ") ![](" + dot + ")", "[Picture: A dot] [Picture]\n", "pictures (their descriptions are kept)"},
		{"---\ntitle: T\n---\nx<sup>2</sup>", "x2\n", "superscript and subscript, the document's title and author"},
	} {
		if got, lost := Write(formattest.Page(c[0])); string(got) != c[1] || strings.Join(lost, ", ") != c[2] {
			t.Errorf("%q became %q, losing %q", c[0], got, lost)
		}
	}
}

func TestContentsAndPageBreak(t *testing.T) {
	var b blocks.Builder
	for _, field := range []string{schema.Contents, schema.PageBreak} {
		b.AddParagraph(blocks.Container{}, "", []blocks.Span{blocks.Object(schema.Field, field, piece.Props{})})
	}
	b.AddParagraph(blocks.Container{}, schema.Heading(2), []blocks.Span{{Text: "Tides"}})
	b.AddParagraph(blocks.Container{}, schema.Heading(3), []blocks.Span{{Text: "Neap"}})
	if got, _ := Write(markdown.Page(b.Document())); string(got) != "Tides\n    Neap\n\f\nTides\nNeap\n" {
		t.Errorf("got %q", got)
	}
}
