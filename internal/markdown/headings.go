// Package markdown reads Markdown as formatted text, and writes it back.
//
// It keeps no state. What properties cannot express is kept as source when
// reading, and what Markdown cannot hold is named when writing.
package markdown

import (
	"bytes"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"
)

// A Heading is a line of an outline.
type Heading struct {
	Level  int
	Offset int // of its line
	Text   string
}

// Headings returns the headings of a Markdown source that have any words.
func Headings(source string) (headings []Heading) {
	b := []byte(source)
	_ = ast.Walk(goldmark.DefaultParser().Parse(text.NewReader(b)), func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if h, ok := n.(*ast.Heading); ok && entering && h.Lines().Len() > 0 {
			line := h.Lines().At(0)
			headings = append(headings, Heading{h.Level, bytes.LastIndexByte(b[:line.Start], '\n') + 1, string(bytes.TrimSpace(line.Value(b)))})
		}
		return ast.WalkContinue, nil // so the walk cannot fail
	})
	return headings
}
