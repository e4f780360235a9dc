package search

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// compileExpression sets the parts of a pattern that are for a regular expression.
func (p *Pattern) compileExpression(q Query) error {
	flags := syntax.Perl &^ syntax.OneLine
	if !q.Case && !hasCapital(q.Text) {
		flags |= syntax.FoldCase
	}
	source := norm.NFC.String(q.Text)
	tree, err := parse(source, flags)
	if err != nil {
		return err
	}
	p.seesStart = hasStartOfText(tree)
	p.seesCR = strings.Contains(source, `\r\n`)
	p.seesMarks = slices.ContainsFunc([]string{`\x`, `\pM`, `\p{M`, "ascii:]"}, func(s string) bool { return strings.Contains(source, s) })
	p.re, err = regexp.Compile(tree.String())
	if err != nil {
		return err
	}
	p.after, err = regexp.Compile("(?s:.)(" + tree.String() + ")")
	if err != nil {
		return err
	}
	p.longest = q.Word && !isLazy(tree) // otherwise cat|cats would stop inside "cats"
	if p.longest {
		p.re.Longest()
		p.after.Longest()
	}
	wider, aboutWords := withUnicodeWords(source)
	p.aboutWords = aboutWords
	if aboutWords || withSharpS(tree) {
		p.beyondASCII = sync.OnceValue(func() *syntax.Prog { return program(wider, flags) })
	}
	return nil
}

func parse(source string, flags syntax.Flags) (*syntax.Regexp, error) {
	tree, err := syntax.Parse(source, flags)
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, errors.New(bad.Code.String())
	}
	respell(tree, "ß")
	return tree, nil
}

// program compiles an expression for a machine. It returns nil if that is too large.
func program(source string, flags syntax.Flags) *syntax.Prog {
	tree, err := parse(source, flags)
	if err != nil {
		return nil
	}
	withSharpS(tree)
	compiled, _ := syntax.Compile(tree.Simplify()) // it has no errors of its own
	return compiled
}

// withSharpS lets ss match ß, which a text in ASCII need not pay for.
func withSharpS(tree *syntax.Regexp) bool { return respell(tree, "ss") }

// respell turns each ß, or each ss, whose case does not matter into a choice of the
// two, and reports whether there was one. Package regexp folds only letter for letter.
func respell(tree *syntax.Regexp, spelling string) (changed bool) {
	for _, sub := range tree.Sub {
		changed = respell(sub, spelling) || changed
	}
	if tree.Op != syntax.OpLiteral || tree.Flags&syntax.FoldCase == 0 {
		return changed
	}
	// The parser leaves the lowest rune of each letter's cases.
	parts := strings.Split(string(tree.Rune), strings.ReplaceAll(spelling, "s", "S"))
	if len(parts) == 1 {
		return false
	}
	word := func(text string) *syntax.Regexp {
		return &syntax.Regexp{Op: syntax.OpLiteral, Flags: tree.Flags, Rune: []rune(text)}
	}
	var all []*syntax.Regexp
	for i, part := range parts {
		if i > 0 {
			all = append(all, &syntax.Regexp{Op: syntax.OpAlternate, Sub: []*syntax.Regexp{word("SS"), word("ß")}})
		}
		if part != "" {
			all = append(all, word(part))
		}
	}
	*tree = syntax.Regexp{Op: syntax.OpConcat, Sub: all}
	return true
}

// isLazy reports whether any part of an expression asks for the shortest match.
func isLazy(tree *syntax.Regexp) bool {
	return tree.Flags&syntax.NonGreedy != 0 || slices.ContainsFunc(tree.Sub, isLazy)
}

// hasStartOfText reports whether any part of an expression is \A.
func hasStartOfText(tree *syntax.Regexp) bool {
	return tree.Op == syntax.OpBeginText || slices.ContainsFunc(tree.Sub, hasStartOfText)
}

// hasCapital leaves out the letters of escapes, such as \W, and of the heads of groups, such as (?P<Name>.
func hasCapital(pattern string) bool {
	escaped, inHead := false, false
	for i, r := range pattern {
		if !escaped && !inHead && unicode.IsUpper(r) {
			return true
		}
		inHead = !escaped && strings.HasPrefix(pattern[i:], "(?") || inHead && !strings.ContainsRune(">:)]", r)
		escaped = !escaped && r == '\\'
	}
	return false
}
