// Package search finds text in a snapshot, in flat memory and on every core.
//
// The matches of a pattern are the leftmost ones that do not overlap. A text is
// searched in chunks, each with enough of its neighbours to hold any match of up
// to 64 KiB, so the result does not depend on where pieces or chunks end. A
// regular expression reads CRLF as LF.
package search

import (
	"bytes"
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Query says what to find. Case matters if Case is set or Text has a capital.
type Query struct {
	Text               string `scrub:"words"`
	Regexp, Word, Case bool   `json:",omitempty"`
}

// A Match is the bytes [From, To).
type Match struct{ From, To int }

// A Hit is a line that holds a match. Line and Column count from 1, and
// Column counts graphemes, as the editor does.
type Hit struct {
	Path         string `scrub:"path"`
	Line, Column int
	Text         string `scrub:"words"`
}

// Skipped counts the files that a search of a folder left out.
type Skipped struct {
	Binary, Unreadable int  `json:",omitempty"`
	Rest               bool `json:",omitempty"` // it stopped at its limit of files or of hits
}

// A Pattern is a compiled Query. Any goroutine may use it.
type Pattern struct {
	literal []byte
	re      *regexp.Regexp
	after   *regexp.Regexp // any character, and then re as a group
	seesCR  bool           // re spells out CRLF, which is otherwise read as LF
	fold    bool
	word    bool
}

// Compile returns a query's pattern, or says in a few words what is wrong with it.
func Compile(q Query) (*Pattern, error) {
	if q.Text == "" {
		return nil, errors.New("nothing to find")
	}
	if !q.Regexp {
		return &Pattern{literal: []byte(q.Text), fold: !q.Case && !strings.ContainsFunc(q.Text, unicode.IsUpper) && utf8.ValidString(q.Text), word: q.Word}, nil
	}
	flags := syntax.Perl &^ syntax.OneLine
	if !q.Case && !hasCapital(q.Text) {
		flags |= syntax.FoldCase
	}
	tree, err := syntax.Parse(q.Text, flags)
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, errors.New(bad.Code.String())
	}
	p := &Pattern{word: q.Word, seesCR: strings.Contains(q.Text, `\r\n`)}
	p.re, err = regexp.Compile(tree.String())
	if err != nil {
		return nil, err
	}
	p.after, err = regexp.Compile("(?s:.)(" + tree.String() + ")")
	if err != nil {
		return nil, err
	}
	if q.Word && !isLazy(tree) { // otherwise cat|cats would stop inside "cats"
		p.re.Longest()
		p.after.Longest()
	}
	return p, nil
}

// isLazy reports whether any part of an expression asks for the shortest match.
func isLazy(tree *syntax.Regexp) bool {
	return tree.Flags&syntax.NonGreedy != 0 || slices.ContainsFunc(tree.Sub, isLazy)
}

// hasCapital leaves out the letters of escapes, such as \W.
func hasCapital(pattern string) bool {
	escaped := false
	for _, r := range pattern {
		if !escaped && unicode.IsUpper(r) {
			return true
		}
		escaped = !escaped && r == '\\'
	}
	return false
}

// each reports the matches in data that start in [from, to), with the offsets
// of their groups. Unless exact is set, a regular expression starts at the head
// of from's line, and reach is the end of a match that it found lying across from.
func (p *Pattern) each(data []byte, from, to int, exact bool, found func(groups []int)) (reach int) {
	accept := func(groups []int) bool {
		switch {
		case p.word && (inWord(data, groups[0]) || inWord(data, groups[1])):
			return false
		case groups[0] < from:
			reach = groups[1]
		case groups[0] < to:
			found(groups)
		}
		return true
	}
	if p.re == nil {
		p.eachLiteral(data, from, to, accept)
	} else {
		p.eachRegexp(data, from, exact, accept)
	}
	return reach
}

func inWord(data []byte, at int) bool {
	isWord := func(r rune, _ int) bool {
		return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
	}
	return isWord(utf8.DecodeLastRune(data[:at])) && isWord(utf8.DecodeRune(data[at:]))
}

// eachLiteral looks for whichever of the literal's bytes is rarest here, which
// the processor does many bytes at a time, and checks each place that has it.
func (p *Pattern) eachLiteral(data []byte, from, to int, accept func([]int) bool) {
	offset, targets := p.rarest(data[from:min(len(data), from+16<<10)])
	next, groups := make([]int, len(targets)), make([]int, 2)
	for i := range next {
		next[i] = -1
	}
	for at := from + offset; at < len(data); {
		hit := len(data)
		for i, target := range targets {
			if next[i] < at {
				next[i] = bytes.IndexByte(data[at:], target)
				if next[i] < 0 {
					next[i] = len(data) - at
				}
				next[i] += at
			}
			hit = min(hit, next[i])
		}
		start, end := hit-offset, hit-offset+len(p.literal)
		if start >= to || end > len(data) {
			return
		}
		at, groups[0], groups[1] = hit+1, start, end
		if (p.fold && bytes.EqualFold(data[start:end], p.literal) || bytes.Equal(data[start:end], p.literal)) && accept(groups) {
			at = end + offset
		}
	}
}

// rarest returns an offset in the literal, and the bytes that a match may have there.
func (p *Pattern) rarest(sample []byte) (offset int, targets []byte) {
	var counts [256]int
	for _, b := range sample {
		counts[b]++
	}
	least := len(sample) + 1
	for at := 0; at < len(p.literal); {
		r, size := utf8.DecodeRune(p.literal[at:])
		at += size
		ends, count := []byte{p.literal[at-1]}, counts[p.literal[at-1]]
		for other := unicode.SimpleFold(r); p.fold && other != r; other = unicode.SimpleFold(other) {
			if b := utf8.AppendRune(nil, other); len(b) == size {
				ends, count = append(ends, b[size-1]), count+counts[b[size-1]]
			}
		}
		if count < least || targets == nil {
			least, offset, targets = count, at-1, ends
		}
	}
	return offset, targets
}

// expander returns what replaces a match. For a regular expression, $1, ${name}
// and \1 stand for groups, and \n and \t for a line end and a tab.
func (p *Pattern) expander(template, lineEnd string) func(data []byte, groups []int) string {
	if p.re == nil {
		return func([]byte, []int) string { return template }
	}
	escapes := []string{`\\`, `\`, `\n`, lineEnd, `\t`, "\t", "$$", "$$"}
	for digit := '0'; digit <= '9'; digit++ {
		group := "${" + string(digit) + "}"
		escapes = append(escapes, `\`+string(digit), group, "$"+string(digit), group)
	}
	expanded := []byte(strings.NewReplacer(escapes...).Replace(template))
	return func(data []byte, groups []int) string { return string(p.re.Expand(nil, expanded, data, groups)) }
}

// IsRegexp reports whether the query was a regular expression, which is slower to search for.
func (p *Pattern) IsRegexp() bool { return p.re != nil }
