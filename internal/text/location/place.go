// Package location reads FILE:LINE:COL, as compilers and grep write it.
package location

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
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
	for _, form := range []string{
		`^\s*File "(.+?)", line (\d+)()`,                // Python
		`^\s*([^:]+?|.:[^:]+?)\((\d+),(\d+)\)(?::|$)`,   // TypeScript and C#
		`^\s*([^:]+?|.:[^:]+?)\((\d+)()\): `,            // Visual C++
		`^\s*(?:--> )?(.+?):(\d+)(?::(\d+))?(?:[: ]|$)`, // most compilers, and grep
	} {
		if m := regexp.MustCompile(form).FindStringSubmatch(text); m != nil && !endsInHour(m[1]) {
			line, err := strconv.Atoi(m[2])
			column, _ := strconv.Atoi(m[3]) // there may be none
			return m[1], line, column, err == nil
		}
	}
	return "", 0, 0, false
}

// endsInHour reports whether a colon after path is more likely that of a time of
// day, as in "notes 10:30:00.txt", than the end of a name such as a.f90.
func endsInHour(path string) bool {
	last, ending := path[len(path)-1], filepath.Ext(path)
	return '0' <= last && last <= '9' && (ending == "" || len(ending) > len(".f90"))
}

// A Place is a line and column, counted from 1. Zero means wherever.
type Place struct{ Line, Column int }
