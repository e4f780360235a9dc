package syntax

import (
	"slices"
	"strings"
	"testing"
	"time"

	"quire/piece"
)

func lex(t *testing.T, path, text string, start int) Result {
	t.Helper()
	h := Highlighter{Timeout: time.Hour}
	return h.Highlight(t.Context(), Window{Path: path, Text: piece.FromString(text), Start: start, From: start, To: len(text)})
}

// kindOfWord returns the kind of a span that holds all of the word's last use.
func kindOfWord(r Result, text, word string) Kind {
	at := strings.LastIndex(text, word)
	for _, s := range r.Spans {
		if s.From <= at && at+len(word) <= s.To {
			return s.Kind
		}
	}
	return Plain
}

func TestLanguagesWithEachLineEnd(t *testing.T) {
	for _, c := range []struct {
		path, text string
		want       map[string]Kind
	}{
		{"a.go", "// \xff\xfe é\nvar s = `a\nb\xc3`\nfunc f() int\n", map[string]Kind{"é": Comment, "b\xc3": String, "func": Keyword, "int": Type}},
		{"a.go", "var s = \"" + strings.Repeat("x", longestLine) + "\"\nfunc f()\n", map[string]Kind{"xx": Plain, "func": Keyword}},
		{"a.go", "var s = \"open\nfunc f() { g(\"a\\\"b\", '\"', 12) }\n", map[string]Kind{"open": String, "func": Keyword, `b"`: String, "12": Constant}},
		{"a.md", "# Top\n\n```go\nfunc f()\n```\n\nsome **loud** words\n\n## End\n", map[string]Kind{"Top": Heading, "func": Keyword, "**loud**": Strong, "words": Plain, "## End": Heading}},
		{"a.html", "<script>\nreturn 12\n</script>\n<!-- a\nnote -->\n<div>words</div>\n", map[string]Kind{"return": Keyword, "note": Comment, "div": Keyword, "words": Plain}},
		{"run", "#!/bin/sh\ncat <<END\nwhile\nEND\nif true; then :; fi\n", map[string]Kind{"while": String, "then": Keyword}},
		{"tool", "#!/usr/bin/env python3\n'''a\nclass\n'''\ndef f(): pass\n", map[string]Kind{"class": String, "def": Keyword}},
		{".git/COMMIT_EDITMSG", "Mend #1\n\n- item\n# Please\ndiff --git a b\n-old\n+new\n", map[string]Kind{"#1": Plain, "item": Plain, "Please": Comment, "old": Removed, "new": Added}},
	} {
		for _, end := range []string{"\n", "\r\n"} {
			text := strings.ReplaceAll(c.text, "\n", end)
			r := lex(t, c.path, text, 0)
			for word, want := range c.want {
				if got := kindOfWord(r, text, word); got != want {
					t.Errorf("%s with %q: %q is of kind %d, want %d", c.path, end, word, got, want)
				}
			}
		}
	}
}

func TestRestartsGiveTheSameSpans(t *testing.T) {
	for path, part := range map[string]string{
		"a.go": "/*\nfunc no()\n*/\nfunc f() string {\n\treturn `\nvar x\n`\n}\n",
		"a.py": "def f():\n    '''\nclass no\n'''\n    return 1\n",
		"a.md": "# Top\n\nwords\n\n```sh\n# no heading\nls\n```\n\n",
	} {
		text := strings.Repeat(part, 70)
		whole := lex(t, path, text, 0)
		if len(whole.Restarts) == 0 {
			t.Errorf("%s has no restarts", path)
		}
		for _, at := range whole.Restarts {
			if got := lex(t, path, text, at).Spans; len(got) == 0 || !slices.Equal(got, whole.Spans[max(0, len(whole.Spans)-len(got)):]) {
				t.Errorf("%s differs when lexed from %d", path, at)
			}
		}
	}
}

func TestPlainTextIsUnknown(t *testing.T) {
	if !lex(t, "a.txt", "words\n", 0).Unknown {
		t.Error("a.txt has a language")
	}
}
