// Package fold compares paths as a disk that ignores case does. It has no state. Its tables are large, and package tree does without them.
package fold

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Path returns the same text for paths that a disk which ignores case cannot tell apart.
func Path(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(name)
	}
	return norm.NFC.String(cases.Fold().String(name))
}
