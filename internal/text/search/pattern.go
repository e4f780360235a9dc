// Package search finds text in a snapshot, in flat memory and on every core.
//
// The matches of a pattern are the leftmost ones that do not overlap. A text is
// searched in chunks, each with enough of its neighbours to hold any match of up
// to 64 KiB, so the result does not depend on where pieces or chunks end. A
// regular expression reads CRLF as LF. Spellings that Unicode holds to be the same match
// each other, and words are those of any script.
package search

import (
	"errors"
	"regexp"
	"regexp/syntax"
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
	literal *literal // unless there is re
	word    bool

	re          *regexp.Regexp
	after       *regexp.Regexp      // any character, and then re as a group
	beyondASCII func() *syntax.Prog // if set, takes re's place in a text that is not all ASCII
	aboutWords  bool                // if not, only a text with ß needs that
	longest     bool
	seesStart   bool // re has \A, so the head of a line must not pass for the start of the text
	seesCR      bool // re spells out CRLF, which is otherwise read as LF
	seesMarks   bool // re may name a combining mark or a code point, so the text is not composed
}

// Compile returns a query's pattern, or says in a few words what is wrong with it.
func Compile(q Query) (*Pattern, error) {
	if q.Text == "" {
		return nil, errors.New("nothing to find")
	}
	p := &Pattern{word: q.Word}
	if !q.Regexp {
		p.literal = newLiteral(q.Text, !q.Case && !strings.ContainsFunc(q.Text, unicode.IsUpper) && utf8.ValidString(q.Text))
	} else if err := p.compileExpression(q); err != nil {
		return nil, err
	}
	return p, nil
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
		p.literal.each(data, from, to, accept)
	} else {
		p.eachRegexp(data, from, exact, accept)
	}
	return reach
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
