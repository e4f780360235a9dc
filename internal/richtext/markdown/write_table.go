package markdown

import (
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/layout"
)

// maxColumnWidth keeps one long cell from filling every row with spaces.
const maxColumnWidth = 80

// table returns the lines of a table, lined up. Markdown needs a header row, so a table
// that has none gets an empty one, which Read takes away again.
func (w *writer) table(b blocks.Block) []string {
	widths := slices.Repeat([]int{len(":-:")}, len(b.Rows[0]))
	var rows [][]string
	if !b.Header {
		rows = append(rows, make([]string, len(widths)))
	}
	for _, row := range b.Rows {
		sources := make([]string, len(row))
		for i, cell := range row {
			sources[i] = w.cell(cell)
			if width := layout.Width(sources[i]); width <= maxColumnWidth {
				widths[i] = max(widths[i], width)
			}
		}
		rows = append(rows, sources)
	}
	alignments, rules := make([]blocks.Alignment, len(widths)), make([]string, len(widths))
	for i := range widths {
		alignments[i] = w.columnAlignment(b.Rows, i)
		rules[i] = ruleOf(alignments[i], widths[i])
	}
	var lines []string
	for _, row := range slices.Insert(rows, 1, rules) {
		for i, source := range row {
			row[i] = padded(source, alignments[i], widths[i])
		}
		lines = append(lines, "| "+strings.Join(row, " | ")+" |")
	}
	return lines
}

// columnAlignment returns that of a column's last cell with words, since a header often has its own.
func (w *writer) columnAlignment(rows [][]blocks.Cell, column int) blocks.Alignment {
	chosen, found := rows[0][column][0].Effective.Alignment(), false
	isLeft := func(a blocks.Alignment) bool { return a == "" || a == schema.Left }
	for _, row := range slices.Backward(rows) {
		for _, b := range row[column] {
			if len(b.Spans) == 0 {
				continue
			}
			own := b.Effective.Alignment()
			if !found {
				chosen, found = own, true
			}
			if own == schema.Justify || own != chosen && (!isLeft(own) || !isLeft(chosen)) {
				w.lost.Add("alignment")
			}
		}
	}
	return chosen
}

func ruleOf(alignment blocks.Alignment, width int) string {
	rule := []byte(strings.Repeat("-", width))
	if alignment == schema.Left || alignment == schema.Centre {
		rule[0] = ':'
	}
	if alignment == schema.Right || alignment == schema.Centre {
		rule[width-1] = ':'
	}
	return string(rule)
}

func padded(source string, alignment blocks.Alignment, width int) string {
	spare, before := max(0, width-layout.Width(source)), 0
	switch alignment {
	case schema.Right:
		before = spare
	case schema.Centre:
		before = spare / 2
	}
	return strings.Repeat(" ", before) + source + strings.Repeat(" ", spare-before)
}

// cell returns the source of a cell, on one line. Two breaks part its paragraphs.
func (w *writer) cell(cell blocks.Cell) string {
	var source strings.Builder
	for i, b := range cell {
		if i > 0 && b.Item {
			source.WriteString("<br>")
		} else if i > 0 {
			source.WriteString("<br><br>")
		}
		if b.Item || b.IsDelimited() || b.Effective.IsQuoted() || b.Effective.Indent() > 0 {
			w.lost.Add("lists, headings, quotations and code blocks inside tables (their words are kept)")
		}
		source.WriteString(markerInCell(b))
		from := 0
		for to := 0; to <= len(b.Spans); to++ {
			if to < len(b.Spans) && b.Spans[to].Text != blocks.LineBreak {
				continue
			}
			if from > 0 {
				source.WriteString("<br>")
			}
			source.WriteString(w.lineInCell(b.Spans[from:to], b.Style == schema.CodeBlock))
			from = to + 1
		}
	}
	return strings.ReplaceAll(source.String(), "|", `\|`)
}

func (w *writer) lineInCell(spans []blocks.Span, isCode bool) string {
	for i := 0; isCode && i < len(spans); i++ {
		spans[i].Props = spans[i].Props.With(schema.Code, schema.On)
	}
	return inlineSource(w.syntax, spans, spelling{inCell: true})
}

func markerInCell(b blocks.Block) string {
	switch {
	case !b.Item:
		return ""
	case b.Effective.Task() != "":
		return replacementFor(boxOf(b.Effective.Task()))
	case b.List().Numbered:
		return strconv.Itoa(b.Number) + ". "
	}
	return "• "
}
