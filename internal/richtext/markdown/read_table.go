package markdown

import (
	"bytes"
	"strings"

	"github.com/yuin/goldmark/ast"
	gfm "github.com/yuin/goldmark/extension/ast"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
)

// table adds a real table. One that has words beyond its last column stays source, which keeps them.
func (r *reader) table(n *gfm.Table, in container) bool {
	for row := n.FirstChild(); row != nil; row = row.NextSibling() {
		if surplusOf(row, r.source) != "" {
			return false
		}
	}
	return len(n.Alignments) <= table.MaxColumns && r.addTable(&r.out, n, in.Container)
}

func (r *inlineReader) addTable(out *blocks.Builder, n *gfm.Table, in blocks.Container) bool {
	first, header := firstRowOf(n)
	t, ok := out.Table(in, header)
	for row := first; ok && row != nil; row = row.NextSibling() {
		t.Row()
		cell := row.FirstChild()
		for _, alignment := range n.Alignments {
			spans, read := r.cell(cell)
			ok = ok && read
			t.Cell(alignmentOf(alignment), func(in blocks.Container) { addCell(out, in, spans) })
			cell = cell.NextSibling()
		}
	}
	return ok
}

// cell is read for a cell. The last of a row also gets the words beyond it.
func (r *inlineReader) cell(n ast.Node) ([]blocks.Span, bool) {
	spans, ok := r.read(n)
	if n.NextSibling() != nil {
		return spans, ok
	}
	if surplus := surplusOf(n.Parent(), r.source); surplus != "" {
		spans = append(spans, blocks.Span{Text: " | " + surplus})
	}
	return spans, ok
}

// addCell adds the paragraphs of a cell, which two line breaks part.
func addCell(out *blocks.Builder, in blocks.Container, spans []blocks.Span) {
	from := 0
	for i := 1; i+2 < len(spans); i++ {
		if i > from && spans[i].Text == blocks.LineBreak && spans[i+1].Text == blocks.LineBreak {
			out.AddParagraph(in, "", spans[from:i])
			from = i + 2
		}
	}
	out.AddParagraph(in, "", spans[from:])
}

// firstRowOf returns the first row to show, and whether it is a header. An empty header is how Markdown has none.
func firstRowOf(n *gfm.Table) (row ast.Node, header bool) {
	row = n.FirstChild()
	for cell := row.FirstChild(); cell != nil; cell = cell.NextSibling() {
		if cell.HasChildren() || row.NextSibling() == nil {
			return row, true
		}
	}
	return row.NextSibling(), false
}

// surplusOf returns the source of a row's cells beyond the last column, which goldmark leaves out.
func surplusOf(row ast.Node, source []byte) string {
	lines := row.LastChild().Lines()
	if lines.Len() == 0 {
		return ""
	}
	rest, _, _ := bytes.Cut(source[lines.At(0).Stop:], []byte("\n"))
	return strings.Trim(string(rest), "| \t\r")
}

func alignmentOf(alignment gfm.Alignment) blocks.Alignment {
	switch alignment {
	case gfm.AlignLeft:
		return schema.Left
	case gfm.AlignCenter:
		return schema.Centre
	case gfm.AlignRight:
		return schema.Right
	}
	return ""
}
