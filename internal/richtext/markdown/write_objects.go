package markdown

import (
	"slices"
	"strconv"
	"strings"

	"github.com/yuin/goldmark/util"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// pageBreakSource is a page break as browsers print it. Markdown has none of its own.
const pageBreakSource = `<div style="page-break-after: always"></div>`

// A labeller gives labels to footnotes or pictures, in the order of their first use.
type labeller struct {
	prefix string
	taken  map[string]bool   // in normal form
	labels map[string]string // by id
	ids    []string
	number int
}

// label returns the label of an id. A new id gets own, or if that is "", the next free number.
func (l *labeller) label(id, own string) string {
	if l.labels[id] == "" {
		for own == "" {
			l.number++
			if numbered := l.prefix + strconv.Itoa(l.number); !l.taken[numbered] {
				own = numbered
			}
		}
		l.labels[id], l.ids = own, append(l.ids, id)
	}
	return l.labels[id]
}

// ownLabel returns the label that a footnote had in Markdown, or "".
func ownLabel(id string) string {
	name, found := strings.CutPrefix(id, notePrefix)
	if !found || strings.TrimSpace(name) == "" || strings.ContainsAny(name, "[]\\|`\r\n") {
		return ""
	}
	return id
}

// takenLabels returns those that kept source and footnotes from Markdown already use.
func takenLabels(d blocks.Document) map[string]bool {
	taken := map[string]bool{}
	for _, b := range d.Blocks {
		if label := ownLabel(b.Direct.Place().Note); label != "" {
			taken[util.ToLinkReference([]byte(label))] = true
		}
		if b.Style == schema.SourceStyle {
			for label := range labelsIn(b.Text()) {
				taken[label] = true
			}
		}
	}
	return taken
}

// object returns the source of a footnote's mark or a picture. Its text is empty if there is nothing to write.
func (r *reducer) object(s blocks.Span) blocks.Span {
	id, hash, description := s.Props.Get(schema.NoteMark), s.Props.Get(schema.Picture), s.Props.Get(schema.Description)
	props := schema.WithoutObject(s.Props)
	source := props.With(schema.Source, schema.On).With(schema.Code, "")
	switch {
	case id != "" && r.notes[id] == nil:
		r.lost.Add("the marks of footnotes that have been deleted")
	case id != "":
		return blocks.Span{Text: "[" + r.noteOrder.label(id, ownLabel(id)) + "]", Props: source.With(schema.Script, "")}
	case hash != "" && r.document.Pictures[hash] == nil:
		r.lost.Add("pictures whose bytes are not on this machine (their descriptions are kept)")
		return blocks.Span{Text: strings.Join(strings.Fields(description), " "), Props: props}
	case hash != "":
		if s.Props.Get(schema.PictureWidth) != "" {
			r.lost.Add("the sizes of pictures")
		}
		return blocks.Span{Text: "![" + escape(description) + "][" + r.imageOrder.label(hash, "") + "]", Props: source}
	case isField(s):
		r.lost.Add("page breaks and contents inside tables, footnotes and code")
	default:
		r.lost.Add(blocks.LostUnknown)
	}
	return blocks.Span{}
}

func isField(s blocks.Span) bool { return s.Field() != "" }

// appendAroundFields appends a paragraph in parts, since in Markdown each field is a block.
func (r *reducer) appendAroundFields(out []blocks.Block, b blocks.Block) []blocks.Block {
	for rest := b.Spans; len(rest) > 0; {
		n := slices.IndexFunc(rest, isField)
		switch {
		case n == 0 && rest[0].Field() == schema.Contents:
			out, rest = append(out, r.contents()...), rest[1:]
		case n == 0:
			var source blocks.Builder
			source.AddSource(blocks.Container{}, pageBreakSource)
			pageBreak := source.Document().Blocks[0]
			pageBreak.Effective = pageBreak.Effective.With(schema.Group, "break"+strconv.Itoa(len(out))) // it joins no other source
			out, rest = append(out, pageBreak), rest[1:]
		default:
			if n < 0 {
				n = len(rest)
			}
			b.Spans, rest = rest[:n], rest[n:]
			out = append(out, r.paragraph(b))
			b.Effective = b.Effective.With(schema.List, "").With(schema.Indent, "")
		}
	}
	return out
}

// contents returns a list of links to the headings. It does so only once, or many
// fields and many headings would make a huge file.
func (r *reducer) contents() (items []blocks.Block) {
	if r.hasContents {
		r.lost.Add("further tables of contents")
		return nil
	}
	r.hasContents = true
	r.lost.Add("a table of contents that keeps itself up to date (it is a list of links)")
	var open []int // the levels of the headings above
	for _, heading := range Page(r.document).Contents() {
		level := schema.HeadingLevel(heading.Style)
		for len(open) > 0 && open[len(open)-1] >= level {
			open = open[:len(open)-1]
		}
		format := blocks.Format{}.With(schema.List, schema.Bullet).With(schema.Indent, strconv.Itoa(len(open))).With(schema.Group, schema.Contents)
		link := blocks.Span{Text: strings.Join(strings.Fields(heading.Text()), " "), Props: piece.Props{}.With(schema.Link, "#"+heading.Anchor)}
		items = append(items, blocks.Block{Style: schema.Body, Direct: format, Effective: format, Spans: trimSpace([]blocks.Span{link})})
		open = append(open, level)
	}
	return items
}
