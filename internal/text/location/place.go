// Package location reads FILE:LINE:COL, as compilers and grep write it.
package location

import (
	"iter"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Cut takes a line and a column off the end of a name, with any message that
// follows them. What is missing is 0.
func Cut(name string) (path string, line, column int) {
	if path, line, column, found := cutMessage(name); found {
		return path, line, column
	}
	path = name
	for rest, n := strings.TrimSuffix(name, ":"), 0; n < 2; n++ {
		i := strings.LastIndexByte(rest, ':')
		number, err := strconv.Atoi(rest[i+1:])
		if i <= 0 || err != nil || number < 0 {
			break
		}
		rest = rest[:i]
		path, line, column = rest, number, line
	}
	return path, line, column
}

// cutMessage reads a whole line of a tool's output.
func cutMessage(text string) (path string, line, column int, found bool) {
	if !strings.ContainsAny(strings.TrimRight(text, ":0123456789"), ":( \t") {
		return "", 0, 0, false // a name and its numbers, which need not wait for the expressions to compile
	}
	for path, place := range Mentions(text, false) {
		if !endsInHour(path) {
			return path, place.Line, place.Column, true
		}
	}
	return "", 0, 0, false
}

// forms has those that start a line, and last the one that may stand anywhere in it.
var forms = sync.OnceValue(func() []*regexp.Regexp {
	return []*regexp.Regexp{
		regexp.MustCompile(`^\s*File "(.+?)", line (\d+)()`),                // Python
		regexp.MustCompile(`^\s*([^:]+?|.:[^:]+?)\((\d+),(\d+)\)(?::|$)`),   // TypeScript and C#
		regexp.MustCompile(`^\s*([^:]+?|.:[^:]+?)\((\d+)()\): `),            // Visual C++
		regexp.MustCompile(`^\s*(?:--> )?(.+?):(\d+)(?::(\d+))?(?:[: ]|$)`), // most compilers, and grep
		regexp.MustCompile(`((?:[A-Z]:)?[^\s:"'()]+):(\d+)(?::(\d+))?`),
	}
})

// Mentions yields what may be places in a line of a tool's output, the likeliest first.
// Those anywhere in it are too often something else, unless the caller checks that the file exists.
func Mentions(line string, anywhere bool) iter.Seq2[string, Place] {
	return func(yield func(string, Place) bool) {
		all := forms()
		if !anywhere {
			all = all[:len(all)-1]
		}
		for _, form := range all {
			for _, m := range form.FindAllStringSubmatch(line, 3) {
				number, err := strconv.Atoi(m[2])
				column, _ := strconv.Atoi(m[3]) // there may be none
				if err == nil && !yield(m[1], Place{number, column}) {
					return
				}
			}
		}
	}
}

// endsInHour reports whether a colon after path is more likely that of a time of
// day, as in "notes 10:30:00.txt", than the end of a name such as a.f90.
func endsInHour(path string) bool {
	last, ending := path[len(path)-1], filepath.Ext(path)
	return '0' <= last && last <= '9' && (ending == "" || len(ending) > len(".f90"))
}

// A Place is a line and column, counted from 1. Zero means wherever.
type Place struct{ Line, Column int }
