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
		v.prose.notes = map[string]int{}
		for _, o := range v.prose.index.Objects(v.Shown()) {
			if id := o.Props.Get(schema.NoteMark); id != "" && v.prose.notes[id] == 0 {
				v.prose.notes[id] = len(v.prose.notes) + 1
			}
		}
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
	for run, end := range runsOfHeadings(text) {
		if len(all) == mostContents {
			all = append(all, Heading{1, "…"})
			break
		}
		all = append(all, Heading{schema.HeadingLevel(run.Props.Get(schema.Style)), text.Slice(run.From, min(end, run.From+4*ProseWidth)).String()})
	}
	v.prose.headings = all
	return all
}

// runsOfHeadings yields the first run of each heading that a table of contents lists, and where its words end.
func runsOfHeadings(text piece.Text) func(func(piece.Run, int) bool) {
	return func(yield func(piece.Run, int) bool) {
		done := 0
		for run := range text.Runs(0, text.Len()) {
			level := schema.HeadingLevel(run.Props.Get(schema.Style))
			for level > 0 && level <= 3 && done < run.To {
				run.From = max(run.From, done)
				p := schema.ParagraphAt(text, run.From)
				done = p.To + 1
				if p.From == run.From && p.From < p.To && p.Place() == (schema.Place{}) && !yield(run, p.To) {
					return
				}
			}
		}
	}
}
