package syntax

import (
	"path/filepath"
	"slices"
	"strings"
)

// CommentMarks returns what makes a line of a file a comment. Most languages
// that it does not know take #.
func CommentMarks(path string) (open, shut string) {
	ending := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	for _, language := range []struct{ open, shut, endings string }{
		{"//", "", "c cc cpp cs cxx d dart go gradle groovy h hh hpp java js jsonc jsx kt kts less m mjs mm mod php proto rs scala scss swift ts tsx v zig"},
		{"--", "", "ada adb elm hs lua sql vhd"},
		{";", "", "asm clj cljs el ini lisp rkt s scm"},
		{"%", "", "erl hrl sty tex"},
		{"!", "", "f90 f95"},
		{"\"", "", "vim vimrc"},
		{"REM", "", "bat cmd"},
		{"/*", "*/", "css"},
		{"(*", "*)", "ml mli"},
		{"<!--", "-->", "htm html markdown md svg vue xml"},
	} {
		if slices.Contains(strings.Fields(language.endings), ending) {
			return language.open, language.shut
		}
	}
	return "#", ""
}
