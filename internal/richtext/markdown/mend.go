package markdown

import (
	"slices"
	"strconv"
	"strings"

	gfm "github.com/yuin/goldmark/extension/ast"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// mendSource returns a document in which edited source is what its user meant. Words that were
// typed after a table are paragraphs, and a table with formats on it is a real one. So is a
// task whose box Quire 1.0 kept as source. It copies the blocks only if it changes one.
func mendSource(d blocks.Document, s *syntax) blocks.Document {
	m := mender{document: d, syntax: s}
	for at := 0; at < len(d.Blocks); {
		b, n := d.Blocks[at], 1
		if b.Style == schema.SourceStyle {
			for at+n < len(d.Blocks) && continuesSource(b, d.Blocks[at+n]) {
				n++
			}
			m.source(at, at+n)
		} else if task := sourceBoxOf(b); task != "" {
			b.Spans, b.Direct, b.Effective = b.Spans[1:], b.Direct.With(schema.Task, task), b.Effective.With(schema.Task, task)
			m.replace(at, at+1, b)
		}
		at += n
	}
	if m.done > 0 {
		d.Blocks = slices.Concat(m.out, d.Blocks[m.done:])
	}
	return d
}

type mender struct {
	document blocks.Document
	syntax   *syntax
	expander *expander // made when it is first needed
	out      []blocks.Block
	done     int // the blocks that out stands for
}

func (m *mender) replace(from, to int, with ...blocks.Block) {
	m.out, m.done = append(append(m.out, m.document.Blocks[m.done:from]...), with...), to
}

func sourceBoxOf(b blocks.Block) string {
	if len(b.Spans) == 0 || !b.Spans[0].IsSource() || b.Effective.ListKind() == "" || b.IsDelimited() {
		return ""
	}
	for _, task := range []string{schema.ToDo, schema.Done} {
		if b.Spans[0].Text == boxOf(task) {
			return task
		}
	}
	return ""
}

func continuesSource(first, next blocks.Block) bool {
	outsideLists := func(f blocks.Format) blocks.Format {
		return f.With(schema.List, "").With(schema.Indent, "").With(schema.Start, "").With(schema.Loose, "").With(schema.Task, "")
	}
	return next.Style == schema.SourceStyle && next.Direct.ListKind() == "" &&
		(next.Direct == first.Direct || outsideLists(next.Direct) == outsideLists(first.Direct))
}

// source mends one block of source, if it starts with a table.
func (m *mender) source(from, to int) {
	for at := from; at < to; {
		lines := m.document.Blocks[at:to]
		n := m.tableLength(lines)
		switch {
		case n > 0:
			if cells := m.formatted(lines[:n], "source"+strconv.Itoa(at)); cells != nil {
				m.replace(at, at+n, cells...)
			} else if at > from { // an empty paragraph must not join it to the table before
				m.replace(at, at+n, regrouped(lines[:n], "source"+strconv.Itoa(at))...)
			}
		case at == from:
			return
		default:
			b := lines[0]
			b.Style, b.Direct = schema.Body, b.Direct.With(schema.Style, "").With(schema.Group, "")
			b.Effective = b.Direct
			m.replace(at, at+1, b)
		}
		at += max(n, 1)
	}
}

func regrouped(lines []blocks.Block, group string) []blocks.Block {
	lines = slices.Clone(lines)
	for i, b := range lines {
		lines[i].Direct, lines[i].Effective = b.Direct.With(schema.Group, group), b.Effective.With(schema.Group, group)
	}
	return lines
}

// tableLength returns how many of some lines are a table that starts at the first.
func (m *mender) tableLength(lines []blocks.Block) int {
	hasNoBar := func(b blocks.Block) bool { return !strings.Contains(b.Text(), "|") }
	if len(lines) < 2 || hasNoBar(lines[0]) || hasNoBar(lines[1]) {
		return 0
	}
	if _, ok := m.syntax.parse([]byte(lines[0].Text() + "\n" + lines[1].Text())).FirstChild().(*gfm.Table); !ok {
		return 0
	}
	ends := hasNoBar
	if !strings.HasPrefix(strings.TrimSpace(lines[0].Text()), "|") { // in that style, a row of one cell has no bar
		ends = func(b blocks.Block) bool { return strings.TrimSpace(b.Text()) == "" }
	}
	if n := slices.IndexFunc(lines, ends); n >= 0 {
		return n
	}
	return len(lines)
}

// formatted returns the paragraphs of a real table with an id, or nil if its source has no formats.
func (m *mender) formatted(lines []blocks.Block, id string) []blocks.Block {
	var source []byte
	var formats []piece.Run
	for _, b := range lines {
		for _, s := range b.Spans {
			if props := s.Props.With(schema.Source, ""); props != (piece.Props{}) {
				formats = append(formats, piece.Run{From: len(source), To: len(source) + len(s.Text), Props: props})
			}
			source = append(source, s.Text...)
		}
		source = append(source, '\n')
	}
	if formats == nil || lines[0].Direct.Place() != (schema.Place{}) {
		return nil
	}
	if m.expander == nil {
		m.expander = newExpander(m.document, m.syntax)
	}
	var out blocks.Builder
	r := newInlineReader(source, &m.expander.budget)
	r.formats = formats
	table, ok := m.expander.parse(source).FirstChild().(*gfm.Table)
	if !ok || table.NextSibling() != nil || !r.addTable(&out, table, blocks.Container{}) {
		return nil
	}
	cells := out.Document().Blocks
	for i, b := range cells {
		cell := b.Direct.Place().Cell
		cell.Table = id
		cells[i].Direct, cells[i].Effective = b.Direct.With(schema.InCell, cell.String()), b.Effective.With(schema.InCell, cell.String())
	}
	return cells
}
