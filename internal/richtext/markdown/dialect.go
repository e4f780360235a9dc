package markdown

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// A dialect is source that is plain text to CommonMark, but that escapes would spoil for the
// programs that know it: an alert's [!NAME], a [[wiki link]] or a $formula$.
type dialect struct {
	ast.String
	source string
}

type dialectParser struct{}

func (dialectParser) Trigger() []byte { return []byte("![$") }

func (dialectParser) Parse(parent ast.Node, block text.Reader, pc parser.Context) ast.Node {
	line, _ := block.PeekLine()
	var length int
	switch {
	case line[0] == '$':
		length = formulaLength(line)
	case bytes.HasPrefix(line, []byte("[!")):
		if !parent.HasChildren() && parent.PreviousSibling() == nil && parent.Parent().Kind() == ast.KindBlockquote {
			length = labelLength(line, "[", "]", pc)
		}
		if alertKind(string(line[:length])) == "" {
			return nil
		}
	case line[0] == '!':
		length = labelLength(line, "![[", "]]", pc)
	case block.PrecendingCharacter() != '[':
		length = labelLength(line, "[[", "]]", pc)
	}
	if length == 0 {
		return nil
	}
	block.Advance(length)
	return &dialect{source: string(line[:length])}
}

// labelLength returns the length of the bracketed words that start a line, or 0 if CommonMark has a use for them.
func labelLength(line []byte, open, shut string, pc parser.Context) int {
	rest, found := bytes.CutPrefix(line, []byte(open))
	if !found {
		return 0
	}
	end := bytes.IndexAny(rest, "[]`*<\n")
	if end <= 0 {
		return 0
	}
	after, closed := bytes.CutPrefix(rest[end:], []byte(shut))
	if _, defined := pc.Reference(util.ToLinkReference(rest[:end])); defined || !closed || bytes.HasPrefix(after, []byte("(")) {
		return 0
	}
	return len(line) - len(after)
}

// formulaLength returns the length of the formula that starts a line, or 0 if there is none, or it needs no
// protection. As in pandoc, single dollar signs have no space inside them and no digit after, so prices are no formula.
func formulaLength(line []byte) int {
	fence := line[:1]
	if bytes.HasPrefix(line, []byte("$$")) {
		fence = line[:2]
	}
	end := len(fence)
	for ; end < len(line) && line[end] != '$'; end++ {
		if line[end] == '\\' {
			end++
		}
	}
	if end >= len(line) || !bytes.HasPrefix(line[end:], fence) {
		return 0
	}
	inside, after := line[len(fence):end], line[end+len(fence):]
	if !bytes.ContainsAny(inside, `\_*[]<~`) || bytes.ContainsAny(inside, "`") || bytes.Contains(inside, []byte("](")) || bytes.Contains(inside, []byte("**")) {
		return 0
	}
	if len(fence) == 1 && (len(bytes.TrimSpace(inside)) < len(inside) || len(after) > 0 && util.IsNumeric(after[0])) {
		return 0
	}
	return end + len(fence)
}

// isDisplayMath reports whether a paragraph is a formula of several lines.
func isDisplayMath(n ast.Node, source []byte) bool {
	lines := n.Lines()
	if lines.Len() < 2 {
		return false
	}
	first, last := lines.At(0), lines.At(lines.Len()-1)
	return bytes.HasPrefix(first.Value(source), []byte("$$")) && bytes.HasSuffix(bytes.TrimSpace(last.Value(source)), []byte("$$"))
}

// alertKind returns "Warning" for source that starts with [!WARNING], and "" for what is no alert.
func alertKind(source string) string {
	rest, opened := strings.CutPrefix(source, "[!")
	name, _, closed := strings.Cut(rest, "]")
	if !opened || !closed || name == "" || strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) }) {
		return ""
	}
	return strings.ToUpper(name[:1]) + strings.ToLower(name[1:])
}
