package main

import (
	"fmt"
	"strconv"
	"strings"

	"quire/internal/richtext/formatdiff"
	"quire/internal/text/history"
)

// formatsInLine is how many changes of format a line of the log spells out, without --all.
const formatsInLine = 3

// A logRow is one or more changes, to a file or to a folder.
type logRow struct {
	first, last       int // the versions that they made
	by                history.Stamp
	what              string // what they did, but for the rest of these fields
	inserted, deleted int
	names             []string
	formats           []formatdiff.Change
	found             *history.Sighting // in a search
}

type logEntry struct {
	N int `json:"n"`
	credit
	Inserted int           `json:"inserted"`
	Deleted  int           `json:"deleted"`
	Names    []string      `json:"names,omitempty"`
	Formats  []formatEntry `json:"formats,omitempty"`
	Found    *foundEntry   `json:"found,omitempty"`
}

type formatEntry struct {
	Key     string `json:"key"`
	Old     string `json:"old"`
	New     string `json:"new"`
	Line    int    `json:"line,omitempty"`
	Text    string `json:"text,omitempty"`
	Summary string `json:"summary"`
}

type foundEntry struct {
	Gain  int    `json:"gain"`
	Count int    `json:"count"`
	Text  string `json:"text"`
}

func (r *logRow) entry() logEntry {
	e := logEntry{N: r.last, credit: creditOf(r.by), Inserted: r.inserted, Deleted: r.deleted, Names: r.names}
	for _, c := range r.formats {
		e.Formats = append(e.Formats, formatEntry{c.Key, c.Old, c.New, c.Line, c.Words, c.String()})
	}
	if r.found != nil {
		e.Found = &foundEntry{r.found.Gain, r.found.Count, r.found.Context}
	}
	return e
}

func (r *logRow) sizes() string { return fmt.Sprintf("+%d -%d", r.inserted, r.deleted) }

// line returns the row as text, with its numbers in so many columns.
func (r *logRow) line(width int, o logOptions) string {
	numbers, what := strconv.Itoa(r.last), r.what
	if r.first < r.last {
		numbers = numberRange(r.first, r.last)
	}
	for _, name := range r.names {
		what += `  "` + printable(name) + `"`
	}
	if r.found != nil {
		what += "  " + r.found.Verb() + ": " + printable(r.found.Context)
	} else if len(r.formats) > 0 {
		what += "  " + printable(sayFormats(r.formats, o.all))
	}
	return fmt.Sprintf("%*s  %s  %s  %s", width, numbers, clockTime(r.by.Time), printable(r.by.Author.Name), what)
}

func sayFormats(changes []formatdiff.Change, all bool) string {
	var said []string
	for i, c := range changes {
		if i == formatsInLine && !all {
			said = append(said, fmt.Sprintf("and %d more", len(changes)-i))
			break
		}
		said = append(said, c.String())
	}
	return strings.Join(said, "; ")
}

// numberRange avoids a dash between numbers that have signs.
func numberRange(first, last int) string {
	if first < 0 {
		return fmt.Sprintf("%d..%d", first, last)
	}
	return fmt.Sprintf("%d-%d", first, last)
}
