package foreign

import (
	"slices"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// SetStyles gives a document its styles. A Builder knows only the built-in ones, so the
// effective formats are worked out again.
func SetStyles(d *blocks.Document, sheet schema.Sheet) {
	d.Styles = sheet
	if sheet == (schema.Sheet{}) {
		return
	}
	known := map[blocks.Format]blocks.Format{}
	styles := map[string]piece.Props{}
	for i := range d.Blocks {
		b := &d.Blocks[i]
		if _, found := styles[b.Style]; !found {
			styles[b.Style] = sheet.Style(b.Style)
		}
		if _, found := known[b.Direct]; !found {
			known[b.Direct] = effective(b.Direct, styles[b.Style])
		}
		b.Effective = known[b.Direct]
	}
}

func effective(direct blocks.Format, style piece.Props) blocks.Format {
	format := direct
	for key, value := range style.All() {
		isSet := direct.With(key, "") != direct
		if !isSet {
			format = format.With(key, value)
		}
	}
	return format
}

// LinkHeadings rewrites the links inside a document to the names that Quire gives headings. Targets has the
// number of the block that each of the file's own names is in. A link to any other block is removed, and named.
func LinkHeadings(d *blocks.Document, targets map[string]int, lost *blocks.Losses) {
	var anchors map[int]string
	for i := range d.Blocks {
		spans, changed := d.Blocks[i].Spans, false
		for j, s := range spans {
			name, inside := strings.CutPrefix(s.Link(), "#")
			block, known := targets[name]
			if !inside || !known {
				continue
			}
			if anchors == nil {
				anchors = anchorsOf(*d)
			}
			if anchors[block] == "" {
				lost.Add(LostTargets)
			}
			spans[j].Props, changed = s.Props.With(schema.Link, anchors[block]), true
		}
		if changed {
			d.Blocks[i].Spans = blocks.Merge(spans)
		}
	}
}

// anchorsOf returns the address of each heading, by the number of its block. It asks a page of
// the headings alone, so that there is one rule for their names.
func anchorsOf(d blocks.Document) map[int]string {
	var headings blocks.Document
	numbers := map[int]int{}
	for i, b := range d.Blocks {
		if blocks.HeadingLevel(b.Style) == 0 || b.Direct.Place() != (schema.Place{}) {
			continue
		}
		var words []blocks.Span
		for _, s := range b.Spans {
			if s.IsObject() {
				s.Text = s.Props.Get(schema.Description)
			}
			words = append(words, blocks.Span{Text: s.Text})
		}
		last := len(headings.Blocks) - 1
		if last >= 0 && b.Direct.With(schema.LineBreak, "") != b.Direct {
			headings.Blocks[last].Spans = append(headings.Blocks[last].Spans, words...)
		} else {
			headings.Blocks = append(headings.Blocks, blocks.Block{Style: b.Style, Spans: slices.Clip(words)})
		}
		numbers[i] = len(headings.Blocks) - 1
	}
	shown, anchors := headings.Page(nil).Blocks, map[int]string{}
	for i, n := range numbers {
		if n < len(shown) && shown[n].Anchor != "" {
			anchors[i] = "#" + shown[n].Anchor
		}
	}
	return anchors
}
