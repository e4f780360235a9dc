// Package script finds the directions and the writing systems of a page's text, which Word needs
// to be told run by run, and a browser needs to choose its fonts. It keeps no state.
//
// A document has one language. The language of words in another script is a guess from that script.
package script

import (
	"slices"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/unicode/bidi"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/paper"
	"quire/internal/richtext/schema"
)

// A Kind is a group of scripts that Word treats alike.
type Kind uint8

// The kinds.
const (
	Simple Kind = iota
	RightToLeft
	Complex // shaped, and written from left to right
	EastAsian
)

// A system is an index of systems, or one of the constants.
type system uint8

const (
	simple system = iota
	neutral
	digit
	otherRightToLeft
	han
	kana
	hangul
	hebrew
	arabic
)

// A description has the block of Unicode that a script's letters are in, if one block is enough.
type description struct {
	kind     Kind
	code     string // of ISO 15924
	language string // the commonest
	from, to rune
}

var systems = [...]description{
	otherRightToLeft: {kind: RightToLeft},
	han:              {kind: EastAsian},
	kana:             {EastAsian, "Jpan", "ja-JP", 0x3040, 0x30ff},
	hangul:           {EastAsian, "Kore", "ko-KR", 0xac00, 0xd7ff},
	hebrew:           {RightToLeft, "Hebr", "he-IL", 0x590, 0x5ff},
	arabic:           {RightToLeft, "Arab", "ar-SA", 0x600, 0x6ff},
	{Complex, "Deva", "hi-IN", 0x900, 0x97f}, {Complex, "Beng", "bn-BD", 0x980, 0x9ff},
	{Complex, "Guru", "pa-IN", 0xa00, 0xa7f}, {Complex, "Gujr", "gu-IN", 0xa80, 0xaff},
	{Complex, "Orya", "or-IN", 0xb00, 0xb7f}, {Complex, "Taml", "ta-IN", 0xb80, 0xbff},
	{Complex, "Telu", "te-IN", 0xc00, 0xc7f}, {Complex, "Knda", "kn-IN", 0xc80, 0xcff},
	{Complex, "Mlym", "ml-IN", 0xd00, 0xd7f}, {Complex, "Sinh", "si-LK", 0xd80, 0xdff},
	{Complex, "Thai", "th-TH", 0xe00, 0xe7f}, {Complex, "Laoo", "lo-LA", 0xe80, 0xeff},
	{Complex, "Tibt", "bo-CN", 0xf00, 0xfff}, {Complex, "Mymr", "my-MM", 0x1000, 0x109f},
	{Complex, "Khmr", "km-KH", 0x1780, 0x17ff},
}

// firstSpecial is below every character of those systems.
const firstSpecial = 0x590

func systemOf(r rune) system {
	if r >= firstSpecial {
		for s := kana; int(s) < len(systems); s++ {
			if systems[s].from <= r && r <= systems[s].to {
				return s
			}
		}
		if 0x3000 <= r && r <= 0x303f || 0xff00 <= r && r <= 0xffef || unicode.Is(unicode.Han, r) {
			return han
		}
	}
	props, _ := bidi.LookupRune(r)
	switch props.Class() {
	case bidi.L:
		return simple
	case bidi.R:
		return otherRightToLeft
	case bidi.AL:
		return arabic
	case bidi.EN:
		return digit
	}
	return neutral
}

// A Page is what is known of a whole page's languages.
type Page struct {
	Language       string // the document's, or "" if it has none that is well formed
	EastAsian      string // of Chinese characters where nothing near them says more
	RightToLeft    bool   // the document's language is written so
	HasRightToLeft bool   // it is, or some of the text is

	code string // of the script of Language
}

// Survey reads all of a page.
func Survey(page *blocks.Page) Page {
	var p Page
	if tag, err := language.Parse(page.About.Language); err == nil && !tag.IsRoot() {
		code, _ := tag.Script()
		p.Language, p.code = tag.String(), code.String()
	}
	switch p.code {
	case "Hebr", "Arab", "Thaa", "Syrc", "Nkoo", "Adlm":
		p.RightToLeft, p.HasRightToLeft = true, true
	case "Jpan", "Kore", "Hans", "Hant":
		p.EastAsian = p.Language
	}
	for b := range paper.AllParagraphs(page) {
		found := systemsIn(b.Spans)
		p.HasRightToLeft = p.HasRightToLeft || found.has(hebrew) || found.has(arabic) || found.has(otherRightToLeft)
		if p.EastAsian == "" {
			p.EastAsian = p.eastAsianIn(found)
		}
	}
	if p.EastAsian == "" {
		p.EastAsian = "zh-CN"
	}
	return p
}

// A set has a bit for each system that is not simple.
type set uint32

func (s set) has(one system) bool { return s&(1<<one) != 0 }

func systemsIn(spans []blocks.Span) (found set) {
	for i := range spans {
		for _, r := range spans[i].Text {
			if r >= firstSpecial {
				found |= 1 << systemOf(r)
			}
		}
	}
	return found &^ (1<<simple | 1<<neutral | 1<<digit)
}

func (p Page) eastAsianIn(found set) string {
	switch {
	case found.has(kana):
		return p.languageOf(kana)
	case found.has(hangul):
		return p.languageOf(hangul)
	}
	return p.EastAsian
}

func (p Page) languageOf(s system) string {
	if p.code != "" && systems[s].code == p.code {
		return p.Language
	}
	return systems[s].language
}

// direction returns that of the first letter, and whether there is one.
func direction(spans []blocks.Span) (rightToLeft, known bool) {
	for i := range spans {
		for _, r := range spans[i].Text {
			if s := systemOf(r); s != neutral && s != digit {
				return systems[s].kind == RightToLeft, true
			}
		}
	}
	return false, false
}

// IsRightToLeft reports whether a block starts at the right. A paragraph goes by its first letter, and
// a table by its first row. With no letters, they go by the document's language. Code never does.
func (p Page) IsRightToLeft(b *blocks.Block) bool {
	if !p.HasRightToLeft || b.IsVerbatim() {
		return false
	}
	if b.Kind != blocks.Table {
		rightToLeft, known := direction(b.Spans)
		return rightToLeft || !known && p.RightToLeft
	}
	some, all := false, true
	for _, cell := range b.Rows[0] {
		rightToLeft, known := direction(cell[0].Spans)
		some, all = some || rightToLeft, all && (rightToLeft || !known)
	}
	return some && (all || p.RightToLeft) || all && p.RightToLeft
}

// LinedUp returns a cell of a table's column with its figures on the side where the column's heading starts. They are
// aligned, and keep their direction: in the other, -5 would read 5-, and the groups of a telephone number would change places.
func (p Page) LinedUp(table *blocks.Block, column int, cell blocks.Cell) blocks.Cell {
	if !p.HasRightToLeft {
		return cell
	}
	rightToLeft, known := direction(table.Rows[0][column][0].Spans)
	if !known {
		rightToLeft = p.IsRightToLeft(table)
	}
	if rightToLeft == p.RightToLeft {
		return cell
	}
	side := schema.Left
	if rightToLeft {
		side = schema.Right
	}
	cell = slices.Clone(cell)
	for i := range cell {
		b := &cell[i]
		if _, known := direction(b.Spans); !known && len(b.Spans) > 0 && !b.Item && !b.IsVerbatim() && b.Effective.Alignment() == "" {
			b.Direct, b.Effective = b.Direct.With(schema.Align, side), b.Effective.With(schema.Align, side)
		}
	}
	return cell
}
