package search

import (
	"bytes"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"
)

// clues returns literals of which every match holds one, or nil if none are known.
// Package regexp is many times slower than a search for those.
func (p *Pattern) clues() []*literal {
	if p.re == nil {
		return []*literal{p.literal}
	}
	tree, err := syntax.Parse(p.re.String(), syntax.Perl)
	if err != nil || p.seesMarks { // a literal would not match a part of a letter
		return nil
	}
	return cluesOf(tree)
}

// Screen returns a quick test that every text with a match passes. Any goroutine may call it.
func (p *Pattern) Screen() func(data []byte) bool {
	clues := p.clues()
	if slices.ContainsFunc(clues, func(clue *literal) bool { return bytes.ContainsAny(clue.text, "\r\n") }) {
		clues = nil // it may be spelt another way there
	}
	if clues != nil && p.re != nil && p.withinLines() {
		return func(data []byte) bool {
			return slices.ContainsFunc(candidates(nil, data, clues), func(at int) bool { return p.inLine(data[at:lineEnd(data, at)]) })
		}
	}
	return func(data []byte) bool {
		found := clues == nil
		for _, clue := range clues {
			clue.each(data, 0, len(data), func([]int) bool {
				found = true
				return true
			})
		}
		return found
	}
}

// withinLines reports whether a line alone tells if the expression matches in it.
func (p *Pattern) withinLines() bool {
	tree, err := syntax.Parse(p.re.String(), syntax.Perl)
	return err == nil && !p.seesCR && !crossesLines(tree)
}

func crossesLines(tree *syntax.Regexp) bool {
	switch tree.Op {
	case syntax.OpAnyChar, syntax.OpBeginText, syntax.OpEndText:
		return true
	case syntax.OpLiteral:
		return slices.Contains(tree.Rune, '\n')
	case syntax.OpCharClass:
		for bounds := range slices.Chunk(tree.Rune, 2) {
			if bounds[0] <= '\n' && '\n' <= bounds[1] {
				return true
			}
		}
	}
	return slices.ContainsFunc(tree.Sub, crossesLines)
}

func cluesOf(tree *syntax.Regexp) (clues []*literal) {
	switch {
	case tree.Op == syntax.OpLiteral && !slices.Contains(tree.Rune, utf8.RuneError): // which matches any stray byte
		if tree.Flags&syntax.FoldCase != 0 {
			return []*literal{newLiteral(strings.ToLower(string(tree.Rune)), true)}
		}
		return []*literal{newLiteral(string(tree.Rune), false)}
	case tree.Op == syntax.OpCapture, tree.Op == syntax.OpPlus, tree.Op == syntax.OpRepeat && tree.Min > 0:
		return cluesOf(tree.Sub[0])
	case tree.Op == syntax.OpConcat:
		for _, part := range tree.Sub {
			if found := cluesOf(part); shortest(found) > shortest(clues) {
				clues = found
			}
		}
	case tree.Op == syntax.OpAlternate:
		for _, choice := range tree.Sub {
			found := cluesOf(choice)
			if found == nil {
				return nil
			}
			clues = append(clues, found...)
		}
	}
	return clues
}

// shortest returns the length of the weakest clue, or 0 if there are none.
func shortest(clues []*literal) (n int) {
	for i, clue := range clues {
		if i == 0 || len(clue.text) < n {
			n = len(clue.text)
		}
	}
	return n
}
