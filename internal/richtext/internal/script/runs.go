package script

import (
	"strings"

	"quire/internal/richtext/blocks"
)

// A Run is text of one kind and language.
type Run struct {
	Text     string
	Kind     Kind
	Language string // "" for Simple, and where there is no guess
}

// Runs returns the runs of each of a paragraph's spans, or nil if all the text is Simple.
func (p Page) Runs(spans []blocks.Span, rightToLeft bool) [][]Run {
	found := systemsIn(spans)
	if found == 0 && !rightToLeft {
		return nil
	}
	eastAsian, each := p.eastAsianIn(found), resolve(spans, rightToLeft)
	runs := make([][]Run, len(spans))
	for i, s := range spans {
		from, last := 0, simple
		add := func(to int) {
			run := Run{s.Text[from:to], systems[last].kind, p.languageOf(last)}
			if last == han {
				run.Language = eastAsian
			}
			runs[i], from = append(runs[i], run), to
		}
		for at := range s.Text {
			if at > 0 && each[0] != last {
				add(at)
			}
			last, each = each[0], each[1:]
		}
		add(len(s.Text))
	}
	return runs
}

// resolve returns the system of each character. In outline it follows Unicode's bidirectional
// algorithm: a digit goes with the letter before it, and spaces and punctuation with the letters
// round them if those agree, and otherwise with the paragraph.
func resolve(spans []blocks.Span, rightToLeft bool) (each []system) {
	base := simple
	if rightToLeft {
		base = otherRightToLeft
	}
	var characters []rune
	before, pending := base, 0
	settle := func(after system) {
		for between := neutralBetween(before, after, base); pending < len(each); pending++ {
			each[pending] = between
		}
	}
	for i := range spans {
		for _, r := range spans[i].Text {
			s := systemOf(r)
			if s == kana || s == hangul {
				s = han
			} else if s == digit && systems[before].kind == RightToLeft {
				s = before
			} else if s == digit {
				s = simple
			}
			if s != neutral {
				settle(s)
				before, pending = s, len(each)+1
			}
			each, characters = append(each, s), append(characters, r)
		}
	}
	settle(base)
	pairBrackets(characters, each)
	return each
}

func neutralBetween(before, after, base system) system {
	rightBefore, rightAfter := systems[before].kind == RightToLeft, systems[after].kind == RightToLeft
	switch {
	case before == after, rightBefore && (rightAfter || base != simple) && before != otherRightToLeft:
		return before
	case rightAfter && (rightBefore || base != simple):
		return after
	case rightBefore:
		return base
	}
	return simple
}

// pairBrackets gives a closing bracket the direction of its opening one, or one of them would face the wrong way.
func pairBrackets(characters []rune, each []system) {
	var open []system
	for i, r := range characters {
		if strings.ContainsRune("([{", r) {
			open = append(open, each[i])
		} else if last := len(open) - 1; last >= 0 && strings.ContainsRune(")]}", r) {
			each[i], open = open[last], open[:last]
		}
	}
}
