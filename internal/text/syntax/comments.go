package syntax

import (
	"path/filepath"
	"slices"
	"strings"

	"quire/piece"
)

// commentReach is how far back to look for the start of one language inside another.
const commentReach = 128 << 10

// CommentMarks returns what makes a comment of the line that starts at pos. Most
// languages that it does not know take #.
func CommentMarks(path string, text piece.Text, pos int) (open, shut string) {
	read := func(from, to int) string {
		b, _ := text.Bytes(max(0, from), min(text.Len(), to)) // what cannot be read opens nothing
		return strings.ToLower(string(b))
	}
	language := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if language == "" {
		language = interpreter(read(0, 100))
	}
	line, _, _ := strings.Cut(read(pos, pos+256), "\n")
	line = strings.TrimSpace(line)
	switch language {
	case "htm", "html", "xhtml", "svg", "vue", "svelte", "astro":
		language = inMarkup(read(pos-commentReach, pos), line)
	case "php", "phtml":
		language = inPHP(read(pos-commentReach, pos), line, pos <= commentReach)
	case "md", "markdown":
		language = inMarkdown(read(pos-commentReach, pos), line, pos <= commentReach)
	}
	return marksOf(language)
}

// marksOf takes a file's ending, or a language's name.
func marksOf(language string) (open, shut string) {
	for _, family := range []struct{ open, shut, names string }{
		{"//", "", "c c# c++ cc cjs cpp cs csharp cts cu cxx d dart deno fs glsl go golang gradle groovy h hh hpp hxx ino java javascript js " +
			"json json5 jsonc jsonnet jsx kotlin kt kts less m mjs mm mod mts node objc php proto rs rust sass scala scss sol sv swift ts tsx typescript v zig"},
		{"--", "", "ada adb ads elm haskell hs lua sql vhd vhdl"},
		{";", "", "asm clj cljs clojure el ini lisp rkt s scheme scm"},
		{"%", "", "cls erl erlang hrl latex sty tex"},
		{"!", "", "f90 f95 fortran"},
		{"\"", "", "vim vimrc"},
		{"REM", "", "bat cmd"},
		{"/*", "*/", "css"},
		{"(*", "*)", "ml mli ocaml"},
		{"<!--", "-->", "csproj htm html markdown md plist svelte svg vue xaml xhtml xml xsd xsl xslt"},
	} {
		if slices.Contains(strings.Fields(family.names), language) {
			return family.open, family.shut
		}
	}
	return "#", ""
}
