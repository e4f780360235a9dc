package markdown

import (
	"bytes"
	"iter"
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/util"
)

// sourceOf returns a block's lines without the margin of the lists around it. It
// reports false if the margin has anything other than list markers and spaces.
func sourceOf(n ast.Node, source []byte, in container) (string, bool) {
	if in.InQuotation() || in.inNote {
		return "", false
	}
	from := startOf(n, source)
	lines := strings.Split(strings.TrimRight(string(source[from:endOf(n, source, from)]), "\n"), "\n")
	for i, line := range lines {
		margin := line[:min(in.margin, len(line))]
		if i > 0 { // a lazy continuation line has a shorter margin
			margin = margin[:len(margin)-len(strings.TrimLeft(margin, " "))]
		}
		if in.margin > 0 && (strings.Contains(line, "\t") || strings.Trim(margin, " -+*.)0123456789") != "") {
			return "", false
		}
		lines[i] = line[len(margin):]
	}
	return strings.Join(lines, "\n"), true
}

// startOf returns the offset of the line on which a block starts.
func startOf(n ast.Node, source []byte) int {
	at := n.Pos()
	if n.Kind() == gfm.KindTable {
		at = n.FirstChild().Pos()
	} else if n.Kind() != ast.KindFencedCodeBlock && n.Lines().Len() > 0 {
		at = n.Lines().At(0).Start
	}
	return bytes.LastIndexByte(source[:min(max(at, 0), len(source))], '\n') + 1
}

// endOf returns the offset at which the block after n starts. n starts at from.
func endOf(n ast.Node, source []byte, from int) int {
	for ; n != nil; n = n.Parent() {
		for next := n.NextSibling(); next != nil; next = next.NextSibling() {
			if at := startOf(next, source); at > from {
				return at
			}
		}
	}
	return len(source)
}

// linesOf returns the text of a block that has no blocks inside it.
func linesOf(n ast.Node, source []byte) string {
	return strings.TrimSuffix(string(n.Lines().Value(source)), "\n")
}

// labelsIn yields, in normal form, everything in source that could be a link's label:
// the text up to a ], from the [ before it or from the start of source.
func labelsIn(source string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for part := range strings.SplitSeq(source, "[") {
			label, _, closed := strings.Cut(part, "]")
			if closed && !yield(util.ToLinkReference([]byte(label))) {
				return
			}
		}
	}
}
