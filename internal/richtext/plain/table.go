package plain

import (
	"bytes"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/layout"
)

// maxColumnWidth keeps one long cell from filling every row with spaces.
const maxColumnWidth = 80

type cell struct {
	lines     []string
	alignment blocks.Alignment
}

// table returns a table's lines, with a rule under its header.
func (w *writer) table(b blocks.Block) string {
	widths, rows := make([]int, len(b.Rows[0])), make([][]cell, len(b.Rows))
	for r, row := range b.Rows {
		for c, paragraphs := range row {
			var own bytes.Buffer
			w.blocks(&own, paragraphs)
			lines := strings.Split(strings.ReplaceAll(strings.TrimSuffix(own.String(), "\n"), "\t", " "), "\n")
			for _, line := range lines {
				widths[c] = max(widths[c], min(layout.Width(line), maxColumnWidth))
			}
			rows[r] = append(rows[r], cell{lines, paragraphs[0].Effective.Alignment()})
		}
	}
	var lines []string
	for r, row := range rows {
		lines = appendRow(lines, row, widths)
		if r == 0 && b.Header {
			rules := make([]cell, len(widths))
			for c, width := range widths {
				rules[c].lines = []string{strings.Repeat("-", width)}
			}
			lines = appendRow(lines, rules, widths)
		}
	}
	return strings.Join(lines, "\n")
}

func appendRow(lines []string, row []cell, widths []int) []string {
	height := 0
	for _, c := range row {
		height = max(height, len(c.lines))
	}
	parts := make([]string, len(row))
	for n := range height {
		for i, c := range row {
			parts[i] = c.line(n, widths[i])
		}
		lines = append(lines, strings.TrimRight(strings.Join(parts, "  "), " "))
	}
	return lines
}

// line returns one of a cell's, filled up to a width.
func (c cell) line(n, width int) string {
	var text string
	if n < len(c.lines) {
		text = c.lines[n]
	}
	spare, before := max(0, width-layout.Width(text)), 0
	switch c.alignment {
	case schema.Right:
		before = spare
	case schema.Centre:
		before = spare / 2
	}
	return strings.Repeat(" ", before) + text + strings.Repeat(" ", spare-before)
}
