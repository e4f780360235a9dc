// Package location reads FILE:LINE:COL, as compilers and grep write it.
package location

import (
	"strconv"
	"strings"
)

// Cut takes a line and a column off the end of a name. What is missing is 0.
func Cut(name string) (path string, line, column int) {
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

// A Place is a line and column, counted from 1. Zero means wherever.
type Place struct{ Line, Column int }
