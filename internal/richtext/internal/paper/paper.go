// Package paper has what the writers of Word and HTML must agree on: the margins, the sizes of
// pictures, the title, and what a printed page leaves out. It keeps no state.
package paper

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
)

// The losses that both writers report.
const (
	LostContents = "further tables of contents"
	LostImages   = "pictures that are only addresses (their descriptions are kept)"
	LostRelative = "links to files (their words are kept)"
	LostComments = "comments, and who suggested each change"
)

// Margin returns the margin on each side, in points: an inch, or less on small paper.
func Margin(p schema.Paper) float64 { return min(72, float64(int(p.Width/8))) }

// PictureSize returns the size in points that a span's picture asks for.
func PictureSize(s blocks.Span) (width, height float64) {
	const pointsPerPixel, widest = 0.75, 10_000
	width, err := strconv.ParseFloat(s.Props.Get(schema.PictureWidth), 64)
	if usable := err == nil && width >= 1 && width <= widest; !usable {
		width = float64(s.Picture.Width) * pointsPerPixel
	}
	return width, width * float64(s.Picture.Height) / float64(s.Picture.Width)
}

// Title returns a page's own title, or else its first top-level heading, or else defaultTitle.
func Title(page *blocks.Page, defaultTitle string) string {
	if page.About.Title != "" {
		return page.About.Title
	}
	for _, b := range page.Blocks {
		if blocks.HeadingLevel(b.Style) == 1 && Words(b) != "" {
			return Words(b)
		}
	}
	return defaultTitle
}

// Words returns a heading's text on one line, without the words that are marked as deleted.
func Words(heading blocks.Block) string {
	kept := slices.DeleteFunc(slices.Clone(heading.Spans), func(s blocks.Span) bool { return s.Props.Get(blocks.Deleted) != "" })
	return strings.Join(strings.Fields(blocks.TextOf(kept)), " ")
}

// Printable returns a copy of spans that names no file, and has nothing to fetch. A picture by
// address becomes its description. A relative link goes, as it would lead into a temporary folder.
func Printable(spans []blocks.Span, lost *blocks.Losses) []blocks.Span {
	spans = slices.Clone(spans)
	for i, s := range spans {
		if s.Image != "" {
			lost.Add(LostImages)
			spans[i].Image = ""
			if s.Text == "" && !strings.HasPrefix(s.Image, "data:") {
				spans[i].Text = s.Image
			}
		}
		if isFile(s.Link()) {
			lost.Add(LostRelative)
			spans[i].Props = s.Props.With(schema.Link, "")
		}
	}
	return spans
}

func isFile(link string) bool {
	if link == "" || link[0] == '#' {
		return false
	}
	scheme, _, found := strings.Cut(strings.TrimSpace(link), ":")
	return !found || len(scheme) < 2 || strings.ContainsAny(scheme, `/\?#`) || strings.EqualFold(scheme, "file")
}

// Paragraphs yields the paragraphs among some blocks, and in their tables.
func Paragraphs(all []blocks.Block) iter.Seq[*blocks.Block] {
	return func(yield func(*blocks.Block) bool) { walk(all, yield) }
}

// AllParagraphs yields those of a page's body, and then those of its footnotes.
func AllParagraphs(page *blocks.Page) iter.Seq[*blocks.Block] {
	return func(yield func(*blocks.Block) bool) {
		more := walk(page.Blocks, yield)
		for _, note := range page.Notes {
			more = more && walk(note.Blocks, yield)
		}
	}
}

func walk(all []blocks.Block, yield func(*blocks.Block) bool) bool {
	for i := range all {
		if all[i].Kind == blocks.Paragraph && !yield(&all[i]) {
			return false
		}
		for _, row := range all[i].Rows {
			for _, cell := range row {
				if !walk(cell, yield) {
					return false
				}
			}
		}
	}
	return true
}

// ContentsIn returns the index of the span that is a table of contents, or -1.
func ContentsIn(spans []blocks.Span) int {
	return slices.IndexFunc(spans, func(s blocks.Span) bool { return s.Text == "" && s.Field() == schema.Contents })
}
