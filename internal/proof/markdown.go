package proof

import (
	"bytes"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"
)

const (
	longestFrontMatter = 16 << 10
	// longestBlock is how much of a block is parsed before any line will do to start from.
	longestBlock = 8 << 10
)

// frontMatter returns the YAML or TOML that a Markdown file starts with, and the lines around it.
func (p Passage) frontMatter() string {
	head, opening, length := string(p.read(0, longestFrontMatter)), "", 0
	for line := range strings.Lines(head) {
		length += len(line)
		line = strings.TrimRight(line, " \r\n")
		switch {
		case opening == "" && line != "---" && line != "+++":
			return ""
		case opening == "":
			opening = line
		case line != opening && line != "...":
		case strings.ContainsAny(head[:length], ":="):
			return head[:length]
		default: // two rules
			return ""
		}
	}
	return ""
}

func languageIn(frontMatter string) string {
	for line := range strings.Lines(frontMatter) {
		key, value, _ := strings.Cut(strings.Replace(line, "=", ":", 1), ":")
		if strings.TrimRight(key, " ") == "lang" {
			value, _, _ = strings.Cut(value, "#")
			return strings.Trim(value, " \t\r\n\"'")
		}
	}
	return ""
}

// markdownProse returns the bytes around the passage, with all hidden but their text, and where they start.
func (p Passage) markdownProse() (start int, prose []byte) {
	start = max(len(p.frontMatter()), p.From-reach)
	source := p.read(start, max(start, p.To+padding))
	skip := lastBlock(source[:min(len(source), max(0, p.From-start))])
	source = source[skip:]
	calm(source[:min(len(source), max(0, p.From-start-skip-longestBlock))])
	prose = bytes.Repeat([]byte{' '}, len(source))
	root := goldmark.DefaultParser().Parse(text.NewReader(source))
	_ = ast.Walk(root, func(node ast.Node, entering bool) (ast.WalkStatus, error) { // this walker never fails
		if t, isText := node.(*ast.Text); isText && entering {
			copy(prose[t.Segment.Start:], source[t.Segment.Start:t.Segment.Stop])
		} else if node.Kind() == ast.KindCodeSpan {
			return ast.WalkSkipChildren, nil
		}
		return ast.WalkContinue, nil
	})
	return start + skip, prose
}

// calm makes letters of the marks in the long lines of some source, which only gives context to what follows.
// goldmark's time grows with the square of their number.
func calm(source []byte) {
	const margin = 256 // for the markers of quotations and lists
	for line := range bytes.Lines(source) {
		for i := margin; i < len(line)-1; i++ {
			if c := line[i]; i == margin || c == '[' || c == '*' || c == '_' {
				line[i] = 'x'
			}
		}
	}
}

// lastBlock returns the start of the last line that can be parsed without those above it.
func lastBlock(source []byte) (start int) {
	var fence []byte
	at, afterBlank := 0, true
	for line := range bytes.Lines(source) {
		trimmed := bytes.TrimSpace(line)
		if fence == nil && line[0] > ' ' && (afterBlank || at-start > longestBlock) {
			start = at
		}
		switch {
		case fence != nil:
			if bytes.HasPrefix(trimmed, fence) && len(bytes.Trim(trimmed, string(fence[:1]))) == 0 {
				fence = nil
			}
		case bytes.HasPrefix(trimmed, []byte("```")), bytes.HasPrefix(trimmed, []byte("~~~")):
			if info := bytes.TrimLeft(trimmed, string(trimmed[:1])); !bytes.ContainsRune(info, '`') { // or it is code within a line
				fence = trimmed[:len(trimmed)-len(info)]
			}
		}
		at, afterBlank = at+len(line), len(trimmed) == 0
	}
	return start
}
