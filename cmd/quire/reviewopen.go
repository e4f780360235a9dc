package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"quire/internal/document"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
)

func (f *reviewFlags) open(d *document.Document) (*threads.Thread, error) {
	if d.Huge() {
		return d.Review().Comment(0, 0, "-") // it says why not
	}
	from, to, err := f.find(d)
	same := slices.IndexFunc(d.Review().In(from, to), func(t *threads.Thread) bool {
		return t.From == from && t.To == to && d.Review().Mine(t.Opener) && string(t.Opener.Text) == f.comment &&
			t.Replacement() == inLineEnds(d, f.suggest) && f.given("suggest") == (t.Kind() == remark.Suggestion)
	})
	switch {
	case err != nil:
		return nil, err
	case same >= 0: // so that a linter can be run twice
		return d.Review().In(from, to)[same], nil
	case !f.given("suggest"):
		return d.Review().Comment(from, to, f.comment)
	}
	return d.Review().Propose(from, to, inLineEnds(d, f.suggest), f.comment)
}

func inLineEnds(d *document.Document, words string) string {
	if end, mixed := d.Encoding().LineEnd(); !mixed && !strings.Contains(words, "\r") {
		return strings.ReplaceAll(words, "\n", end)
	}
	return words
}

// find returns the one range that --on and --line name.
func (f *reviewFlags) find(d *document.Document) (from, to int, err error) {
	text, words := d.Text().String(), inLineEnds(d, f.on)
	if words == "" {
		return wholeLine(d.Text(), f.line, d.Name())
	}
	var lines []string
	var here []int
	for at, line := 0, 1; len(here) < 100; at++ {
		i := strings.Index(text[at:], words)
		if i < 0 {
			break
		}
		at, line = at+i, line+strings.Count(text[max(0, at-1):at+i], "\n")
		lines = append(lines, strconv.Itoa(line))
		if f.line == 0 || f.line == line {
			here = append(here, at)
		}
	}
	quoted, where := strconv.Quote(string(remark.Prefix(f.on, 60))), remark.List(slices.Compact(lines))
	switch {
	case len(here) == 1:
		return here[0], here[0] + len(words), nil
	case len(lines) == 0:
		return 0, 0, fmt.Errorf("%s is not in %s", quoted, d.Name())
	case len(here) == 0:
		return 0, 0, fmt.Errorf("%s is not in line %d of %s; it is in line %s", quoted, f.line, d.Name(), where)
	case f.line > 0 || !strings.Contains(where, " "):
		return 0, 0, fmt.Errorf("%s is repeated in line %s of %s; give more words", quoted, cmp.Or(strings.TrimPrefix(strconv.Itoa(f.line), "0"), where), d.Name())
	}
	return 0, 0, fmt.Errorf("%s is repeated in %s, in lines %s; add --line N, or give more words", quoted, d.Name(), where)
}

func wholeLine(text piece.Text, n int, name string) (from, to int, err error) {
	from, found := text.LineStart(n - 1)
	to, more := text.LineStart(n)
	if !more {
		to = text.Len()
	}
	if !found || from == to {
		return 0, 0, fmt.Errorf("%s has no line %d", name, n)
	}
	if words := strings.TrimRight(text.Slice(from, to).String(), "\r\n"); words != "" {
		to = from + len(words)
	}
	return from, to, nil
}
