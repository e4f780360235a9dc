package fromdocx

import (
	"strconv"
	"strings"
	"unicode"

	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// openLists has the list of Quire's that is open at each depth. Word's lists run on past other
// paragraphs and Quire's do not, so a list that resumes is a new one that starts at its next number.
// Only the numbers tell where a list ends, since LibreOffice gives the first item of one an id of its own.
type openLists [levels]openList

type openList struct {
	kind, start, group string
	next               int
}

// enter returns a paragraph's properties with those that number it, and ends the lists that it is outside.
func (r *reader) enter(props piece.Props, it item) piece.Props {
	depth, kind := schema.IndentOf(props), props.Get(schema.List)
	if kind == "" {
		clear(r.story.lists[depth:])
		return props
	}
	clear(r.story.lists[depth+1:])
	open, n := &r.story.lists[depth], 1
	if kind == schema.Number {
		n = it.next()
		if strings.ContainsFunc(it.list.levels[it.level].marker, unicode.IsLetter) {
			r.lost.Add("words in the markers of lists (each item has its own number alone)")
		}
		if !strings.HasPrefix(it.list.levels[it.level].format, "decimal") {
			r.lost.Add(foreign.LostLetters)
		} else if strings.Count(it.list.levels[it.level].marker, "%") > 1 {
			r.lost.Add("numbers such as 1.2 in lists (each item has its own number alone)")
		}
	}
	if open.kind != kind || kind == schema.Number && n != open.next {
		fresh := openList{kind: kind}
		if open.kind == kind && open.group == "" {
			fresh.group = "2"
		}
		if n != 1 {
			fresh.start = strconv.Itoa(n)
		}
		*open = fresh
	}
	open.next = n + 1
	return props.With(schema.Start, open.start).With(schema.Group, open.group)
}
