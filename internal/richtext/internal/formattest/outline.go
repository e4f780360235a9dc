package formattest

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// Outline shows a document with a line for each block, such as "{style=title}A {bold=on|word}".
// The properties of a newline come last, after a ¶. A picture's hash shows as "…".
func Outline(d blocks.Document) string {
	text := d.Text()
	var lines []string
	for p := range schema.Paragraphs(text) {
		b, line := d.Blocks[len(lines)], ""
		if p.Props != (piece.Props{}) {
			line = "{" + listOf(p.Props) + "}"
		}
		for _, s := range b.Spans {
			if s.Props == (piece.Props{}) {
				line += s.Text
			} else {
				line += "{" + listOf(s.Props) + "|" + strings.ReplaceAll(s.Text, schema.Object, "") + "}"
			}
		}
		if b.End != (piece.Props{}) {
			line += "¶" + listOf(b.End)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func listOf(props piece.Props) string {
	var pairs []string
	for key, value := range props.All() {
		if key == schema.Picture {
			value = "…"
		}
		pairs = append(pairs, fmt.Sprintf("%s=%s", strings.TrimPrefix(strings.TrimPrefix(key, "para."), "review."), value))
	}
	return strings.Join(pairs, " ")
}

// CheckDocument checks what a reader has made against the invariants of package blocks.
func CheckDocument(t *testing.T, d blocks.Document) {
	t.Helper()
	again := blocks.Of(d.Text())
	if len(again.Blocks) != len(d.Blocks) {
		t.Fatalf("%d blocks make %d paragraphs", len(d.Blocks), len(again.Blocks))
	}
	for i, b := range d.Blocks {
		if b.Effective != again.Blocks[i].Effective {
			t.Fatalf("block %d has the format %v, and its text has %v", i, b.Effective, again.Blocks[i].Effective)
		}
		for _, s := range b.Spans {
			hash := s.Props.Get(schema.Picture)
			if s.Text == "" || !utf8.ValidString(s.Text) || s.IsObject() && s.Text != schema.Object || hash != "" && d.Pictures[hash] == nil {
				t.Fatalf("block %d has the span %q %v", i, s.Text, s.Props)
			}
		}
	}
	markdown.Page(d) // it must not panic
}
