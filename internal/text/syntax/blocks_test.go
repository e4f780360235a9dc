package syntax

import "testing"

func TestGuess(t *testing.T) {
	for code, want := range map[string]string{
		"x := 1": "go", "def f(x):\n  pass": "python", "const a = () => 1": "javascript", "#!/bin/sh\nls": "sh", "$ make": "bash",
		"{\n  \"a\": [1]\n}": "json", "SELECT a FROM b": "sql", "<p>a</p>": "html", "#include <a.h>": "c", "fn main() {}": "rust",
		"@@ -1 +1 @@": "diff", "a { color: red }\nb { top: 1px; }": "css", "public class A {}": "java", "only some words": "",
	} {
		if got := guess(code); got != want || want != "" && new(Highlighter).named(got) == nil {
			t.Errorf("%q is taken for %q, want %q with a lexer", code, got, want)
		}
	}
}
