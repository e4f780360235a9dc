// Package plain writes blocks as plain text. It keeps no state between calls, and
// does no I/O. Plain text needs no reader of its own: blocks.Of gives its blocks.
package plain

import (
	"bytes"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

const indentStep = "    "

type writer struct {
	styles schema.Sheet
	out    bytes.Buffer
	lost   blocks.Losses
}

// Write returns a page as one line for each paragraph, with list markers and indents,
// and names what that cannot hold. The address of a link or an image follows its text.
func Write(page *blocks.Page) ([]byte, blocks.Losses) {
	w := writer{styles: page.Styles, lost: page.Lost}
	for _, b := range page.Blocks {
		prefix := prefixOf(b)
		if b.Kind == blocks.Table {
			w.table(prefix, b.Rows)
		} else {
			w.out.WriteString(prefix + strings.ReplaceAll(w.text(b), "\n", "\n"+strings.Repeat(" ", len(prefix))) + "\n")
		}
	}
	return w.out.Bytes(), w.lost
}

// prefixOf returns what comes before a block's text: its indent and its markers.
func prefixOf(b blocks.Block) string {
	prefix := strings.Repeat(indentStep, b.Effective.Indent())
	switch {
	case b.Item && b.List().Numbered:
		prefix += strconv.Itoa(b.Number) + ". "
	case b.Item:
		prefix += "- "
	case b.Kind == blocks.Rule:
		prefix += "* * *"
	case b.IsEmpty():
		prefix = ""
	}
	if b.Direct.IsQuoted() {
		prefix += "> "
	}
	return prefix
}

func (w *writer) table(prefix string, rows [][]blocks.Cell) {
	w.lost.Add("tables")
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = w.text(cell[0])
		}
		w.out.WriteString(prefix + strings.Join(cells, "\t") + "\n")
	}
}

// text returns the text of a block, and records the formatting that is lost.
func (w *writer) text(b blocks.Block) string {
	if b.Style != schema.Body && b.Style != schema.Quotation || w.styles.Style(b.Style) != (piece.Props{}) {
		w.lost.Add("styles")
	}
	switch b.Direct.Alignment() {
	case schema.Centre, schema.Right, schema.Justify:
		w.lost.Add("alignment")
	}
	var text strings.Builder
	for link, group := range blocks.ByLink(b.Spans) {
		for _, s := range group {
			text.WriteString(s.Text)
			if s.Image != "" {
				w.lost.Add("images")
				text.WriteString(" <" + s.Image + ">")
			}
			for _, key := range blocks.AppearanceKeys() {
				if value := s.Props.Get(key); value != "" && value != schema.Off {
					w.lost.Add(key)
				}
			}
		}
		if link != "" && strings.TrimPrefix(link, "mailto:") != blocks.TextOf(group) {
			text.WriteString(" <" + link + ">")
		}
	}
	return text.String()
}
