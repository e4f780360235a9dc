package markdown

import (
	"bytes"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"
)

// A Heading is a line of an outline.
type Heading struct {
	Level  int
	Offset int // of its line
	Text   string
}

// Headings returns the headings of a Markdown source that have any text.
func Headings(source string) (headings []Heading) {
	front, body := cutFrontMatter(source)
	b := []byte(body)
	_ = ast.Walk(newBlockParser().Parse(text.NewReader(b)), func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if h, ok := n.(*ast.Heading); ok && entering && h.Lines().Len() > 0 {
			line := h.Lines().At(0)
			offset := len(front) + bytes.LastIndexByte(b[:line.Start], '\n') + 1
			headings = append(headings, Heading{h.Level, offset, string(bytes.TrimSpace(line.Value(b)))})
		}
		return ast.WalkContinue, nil // so the walk cannot fail
	})
	return headings
}
