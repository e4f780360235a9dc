package convert

import (
	"bytes"
	"strconv"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

const plainStep = "    "

// writePlain writes a line a paragraph, with list markers and indents. The
// address of a link or an image follows its words.
func writePlain(text piece.Text, _ string) ([]byte, []string) {
	p := newPage(text)
	var out bytes.Buffer
	for _, b := range p.blocks {
		lead := strings.Repeat(plainStep, schema.IndentOf(b.force))
		switch {
		case b.item && b.lists[len(b.lists)-1].numbered:
			lead += strconv.Itoa(b.number) + ". "
		case b.item:
			lead += "- "
		case b.rule:
			lead += "* * *"
		case b.blank():
			lead = ""
		}
		if b.quoted() {
			lead += "> "
		}
		for _, row := range b.rows {
			p.lost.add("tables")
			cells := make([]string, len(row))
			for i, cell := range row {
				cells[i] = p.plainLine(cell)
			}
			out.WriteString(lead + strings.Join(cells, "\t") + "\n")
		}
		if b.rows == nil {
			out.WriteString(lead + strings.ReplaceAll(p.plainLine(b), "\n", "\n"+strings.Repeat(" ", len(lead))) + "\n")
		}
	}
	return out.Bytes(), p.lost
}

func (p *page) plainLine(b block) string {
	if b.style != schema.Body && b.style != schema.Quotation || p.sheet.Style(b.style) != (piece.Props{}) {
		p.lost.add("styles")
	}
	if side := alignment(b.own); side != "" && side != "left" {
		p.lost.add("alignment")
	}
	var line strings.Builder
	for link, group := range byLink(b.spans) {
		for _, s := range group {
			line.WriteString(s.text)
			if s.image != "" {
				p.lost.add("images")
				line.WriteString(" <" + s.image + ">")
			}
			for _, key := range characterKeys() {
				if value := s.props.Get(key); value != "" && value != schema.Off {
					p.lost.add(key)
				}
			}
		}
		if link != "" && strings.TrimPrefix(link, "mailto:") != (block{spans: group}).words() {
			line.WriteString(" <" + link + ">")
		}
	}
	return line.String()
}
