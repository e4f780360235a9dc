package view

import (
	"cmp"
	"strconv"
	"strings"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/stored"
	"quire/layout"
	"quire/piece"
)

// mostContents is how many headings a table of contents shows. An export has them all.
const mostContents = 12

// label returns what stands for an object in its line.
func (v Prose) label(props piece.Props) string {
	switch {
	case props.Get(schema.NoteMark) != "":
		return v.NoteNumber(props.Get(schema.NoteMark))
	case props.Get(schema.Picture) != "":
		return "▣ " + cmp.Or(props.Get(schema.Description), "Picture")
	case props.Get(schema.Field) == schema.Contents:
		return "Contents"
	case props.Get(schema.Field) == schema.PageBreak:
		rule := strings.Repeat("╌", max(0, v.Options.Width-14)/2)
		return rule + " page break " + rule
	}
	return ""
}

// NoteNumber returns a footnote's, in raised digits, or a sign that it has no mark.
func (v Prose) NoteNumber(id string) string {
	if v.prose.notes == nil {
		v.prose.notes = schema.NoteNumbers(v.prose.index.Objects(v.Shown()))
	}
	if v.prose.notes[id] == 0 {
		return "–"
	}
	return strings.Map(func(r rune) rune { return []rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[r-'0'] }, strconv.Itoa(v.prose.notes[id]))
}

// Beneath is what an object shows in the rows below its line.
type Beneath struct {
	Preview  stored.Preview
	Headings []Heading
}

// A Heading is an entry of a table of contents.
type Heading struct {
	Level int
	Words string
}

// Rows returns how many that takes.
func (b Beneath) Rows() int { return (b.Preview.Height()+1)/2 + len(b.Headings) }

// Beneath returns that for a cell of a line.
func (v Prose) Beneath(c *layout.Cell) (b Beneath) {
	switch {
	case c.Kind != layout.Label:
	case c.Props.Get(schema.Picture) != "":
		b.Preview = v.Doc.Review().Pictures().Preview(c.Props.Get(schema.Picture))
	case c.Props.Get(schema.Field) == schema.Contents:
		b.Headings = v.headings()
	}
	return b
}

// rowsBeneath stacks them, since a preview is often wider than its label.
func (v Prose) rowsBeneath(line *layout.Line) (rows int) {
	if line == nil || len(v.prose.index.Objects(v.Shown())) == 0 {
		return 0
	}
	for i := range line.Cells {
		if c := &line.Cells[i]; c.Kind == layout.Label {
			rows += v.Beneath(c).Rows()
		}
	}
	return rows
}

func (v Prose) headings() []Heading {
	if v.prose.headings != nil {
		return v.prose.headings
	}
	text, all := v.Shown(), []Heading{}
	for level, p := range schema.Headings(text) {
		if len(all) == mostContents {
			all = append(all, Heading{1, "…"})
			break
		}
		all = append(all, Heading{level, text.Slice(p.From, min(p.To, p.From+4*ProseWidth)).String()})
	}
	v.prose.headings = all
	return all
}
