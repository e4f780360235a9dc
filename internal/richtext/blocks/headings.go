package blocks

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/bidi"

	"quire/internal/richtext/schema"
)

// anchorHeadings names the headings as GitHub does, so that links in Markdown go on working.
func (p *Page) anchorHeadings() {
	used := map[string]int{}
	for i := range p.Blocks {
		b := &p.Blocks[i]
		if HeadingLevel(b.Style) == 0 || b.Kind != Paragraph || b.Text() == "" {
			continue
		}
		name := slug(b.Text())
		for b.Anchor = name; used[b.Anchor] > 0; used[name]++ {
			b.Anchor = name + "-" + strconv.Itoa(used[name])
		}
		used[b.Anchor]++
	}
}

func slug(words string) string {
	name := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			return unicode.ToLower(r)
		}
		return -1
	}, strings.TrimSpace(words))
	if name == "" {
		return "section"
	}
	return name
}

// Contents returns the headings that a table of contents lists: those of the first three levels.
func (p *Page) Contents() (headings []Block) {
	for _, b := range p.Blocks {
		if level := schema.HeadingLevel(b.Style); b.Anchor != "" && 0 < level && level <= 3 {
			headings = append(headings, b)
		}
	}
	return headings
}

// IsRightToLeft reports whether the first letter of a text is of a script that is written so.
func IsRightToLeft(text string) bool {
	for _, r := range text {
		switch props, _ := bidi.LookupRune(r); props.Class() {
		case bidi.L:
			return false
		case bidi.R, bidi.AL:
			return true
		}
	}
	return false
}
