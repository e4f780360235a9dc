package config

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const (
	longestGlob   = 4096
	longestNumber = 20 // characters of an int64
)

// What can be wrong with a glob.
var (
	errLongGlob    = fmt.Errorf("it has over %d characters", longestGlob)
	errOpenBracket = errors.New(`a [ is not closed; write \[ for a bracket`)
	errOpenBrace   = errors.New(`a { is not closed; write \{ for a brace`)
	errBackwards   = errors.New("a range runs backwards")
)

// A glob is the name of a section of an .editorconfig. It is matched by carrying
// the set of places that it may have reached through the path, so nothing is
// expanded or tried twice: the cost is its length times the path's.
type glob []part

// A part marks each place in a path where it may end, given those where it may start.
type part func(path []rune, from, to places)

// places has a flag for each position in a path, and for its end.
type places []bool

func (g glob) matches(path string) bool {
	runes := []rune(path)
	start := make(places, len(runes)+1)
	start[0] = true
	return g.advance(runes, start)[len(runes)]
}

func (g glob) advance(path []rune, from places) places {
	for _, p := range g {
		if !slices.Contains(from, true) {
			break
		}
		to := make(places, len(from))
		p(path, from, to)
		from = to
	}
	return from
}

func character(fits func(rune) bool) part {
	return func(path []rune, from, to places) {
		for i, r := range path {
			to[i+1] = from[i] && fits(r)
		}
	}
}

func literal(want rune) part { return character(func(r rune) bool { return r == want }) }

func star(crossesFolders bool) part {
	return func(path []rune, from, to places) {
		to[0] = from[0]
		for i, r := range path {
			to[i+1] = from[i+1] || to[i] && (crossesFolders || r != '/')
		}
	}
}

func anyOf(choices ...glob) part {
	return func(path []rune, from, to places) {
		for _, choice := range choices {
			for i, reached := range choice.advance(path, from) {
				to[i] = to[i] || reached
			}
		}
	}
}

// number matches the integers from low to high, written with no leading zero.
func number(low, high int) part {
	return func(path []rune, from, to places) {
		for i := range path {
			for end := i + 1; from[i] && end <= min(i+longestNumber, len(path)) && strings.ContainsRune("-0123456789", path[end-1]); end++ {
				text := string(path[i:end])
				n, _ := strconv.Atoi(text) // what is no number is not written as n is
				to[end] = to[end] || low <= n && n <= high && strconv.Itoa(n) == text
			}
		}
	}
}

// parseGlob returns a glob for paths that start with a slash, at the folder of
// the .editorconfig. A name with no slash is matched at any depth.
func parseGlob(name string) (glob, error) {
	switch {
	case len(name) > longestGlob:
		return nil, errLongGlob
	case !strings.Contains(name, "/"):
		name = "/**/" + name
	case name[0] != '/':
		name = "/" + name
	}
	p := globParser{rest: name}
	return p.sequence("")
}

type globParser struct{ rest string }

func (p *globParser) skip(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

// letter takes one character, and the backslash that may escape it.
func (p *globParser) letter() rune {
	if len(p.rest) > 1 {
		p.skip(`\`)
	}
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return r
}

// sequence takes parts up to the end, or to one of the given characters.
func (p *globParser) sequence(ends string) (g glob, err error) {
	for err == nil && p.rest != "" && strings.IndexByte(ends, p.rest[0]) < 0 {
		var next part
		switch {
		case p.skip("/**/"):
			next = anyOf(glob{literal('/')}, glob{literal('/'), star(true), literal('/')})
		case p.skip("**"):
			next = star(true)
		case p.skip("*"):
			next = star(false)
		case p.skip("?"):
			next = character(func(r rune) bool { return r != '/' })
		case p.skip("["):
			next, err = p.class()
		case p.skip("{"):
			next, err = p.braces()
		default:
			next = literal(p.letter())
		}
		g = append(g, next)
	}
	return g, err
}

// class takes what follows a [. With a slash inside, that is only a bracket.
func (p *globParser) class() (part, error) {
	if at := strings.IndexAny(p.rest, "/]"); at >= 0 && p.rest[at] == '/' {
		return literal('['), nil
	}
	type span struct{ low, high rune }
	var spans []span
	negated := p.skip("!") || p.skip("^")
	for len(spans) == 0 || !p.skip("]") {
		if p.rest == "" {
			return nil, errOpenBracket
		}
		low := p.letter()
		high := low
		if !strings.HasPrefix(p.rest, "-]") && p.skip("-") {
			high = p.letter()
		}
		if high < low {
			return nil, errBackwards
		}
		spans = append(spans, span{low, high})
	}
	return character(func(r rune) bool {
		return r != '/' && negated != slices.ContainsFunc(spans, func(s span) bool { return s.low <= r && r <= s.high })
	}), nil
}

// braces takes what follows a {: a range of numbers, or choices. With only one
// choice, the braces stand for themselves.
func (p *globParser) braces() (part, error) {
	inside, after, closed := strings.Cut(p.rest, "}")
	first, last, _ := strings.Cut(inside[:min(len(inside), 3*longestNumber)], "..")
	low, lowErr := strconv.Atoi(first)
	high, highErr := strconv.Atoi(last)
	if closed && !errors.Is(lowErr, strconv.ErrSyntax) && !errors.Is(highErr, strconv.ErrSyntax) { // too great a number is the greatest
		if high < low {
			return nil, errBackwards
		}
		p.rest = after
		return number(low, high), nil
	}
	var choices []glob
	for more := true; more; more = p.skip(",") {
		choice, err := p.sequence(",}")
		if err != nil {
			return nil, err
		}
		choices = append(choices, choice)
	}
	if !p.skip("}") {
		return nil, errOpenBrace
	}
	if len(choices) == 1 {
		choices[0] = slices.Concat(glob{literal('{')}, choices[0], glob{literal('}')})
	}
	return anyOf(choices...), nil
}
