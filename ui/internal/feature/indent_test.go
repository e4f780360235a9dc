package feature_test

import (
	"strings"
	"testing"
)

// writeLines types a text without its indents.
func (b *bench) writeLines(text string) {
	for i, line := range strings.Split(text, "\n") {
		if i > 0 {
			b.press("Enter")
		}
		b.write(strings.TrimLeft(line, " \t"))
	}
}

func TestIndentingKnowsALanguagesWords(t *testing.T) {
	for _, c := range []struct{ name, text string }{
		{"a.sh", "if a; then\n\tfor x in y; do # each\n\t\tfile x\n\tdone\nelif b\nthen\n\techo what to do\n\t# and then\nelse\n\techo '; do'\nfi\nx"},
		{"a.sh", "if a; then\n\tif b; then\n\t\tdone=1\n\tfi\nfi\ncase $x in\n\ta) b ;;\nesac\nx"},
		{"script", "#!/usr/bin/env bash\nwhile a; do\n\tb\ndone\nx"},
		{"a.lua", "function f()\n\tif a then\n\t\tif b then c() end\n\telse\n\t\tendless()\n\tend\nend\nx"},
		{"a.rb", "def f\n  a.each do |x|\n    p x if x\n  end\nrescue\n  y.then\nend\nx"},
		{"a.ex", "if a do\n  b\nelse\n  c\nend\nx"},
		{"a.py", "if a:  # why\n    b = x[1:]\n    # note:\n    b\nelif c:\n    with d:\n        e\nelse:\n    try:\n        f\n    except E:\n        g"},
		{"a.py", "if z:\n    if a:\n        return f(1,\n        2)\n        pass\n    else:\n        raise E\n    returned = 1\n    x"},
		{"a.yml", "it's:\n  else:\n    b"},
		{"a.txt", "and then\nwhat to do\nelse:\nx"},
		{"Makefile", "A := b:c\nB = $(A:b=c)\n.PHONY: all\n# note: this\nall: X = 1\n$(B:.c=.o) all: b\n\techo a: b\n\tc"},
		{"rules.mk", "clean:\n\trm x"},
	} {
		b := newBench(t, c.name, "")
		b.writeLines(c.text)
		if b.text() != c.text {
			t.Errorf("%s is indented as\n%s\nwant\n%s", c.name, b.text(), c.text)
		}
	}
}

func TestALineThatTheUserPlacedStays(t *testing.T) {
	b := newBench(t, "a.py", "if a:\n    if b:\n        c")
	b.keys("Ctrl+End Enter Backspace 'else:")
	b.holds("if a:\n    if b:\n        c\n    else:")
	b = newBench(t, "a.sh", "if a; then\n\tb\n\tfi")
	b.keys("Ctrl+End Enter")
	b.holds("if a; then\n\tb\n\tfi\n\t")
}

func TestRealigningIsUndoneWithItsWord(t *testing.T) {
	b := newBench(t, "a.sh", "if a; then\r\n\tb\r\n\t")
	b.keys("Ctrl+End 'fi Enter")
	b.holds("if a; then\r\n\tb\r\nfi\r\n")
	b.press("Ctrl+Z")
	b.holds("if a; then\r\n\tb\r\n\t")
}

func TestARecipeGetsATabWhateverTheProjectSays(t *testing.T) {
	b := newBench(t, "Makefile", "A = a \\\n  b\nall:")
	b.View().Style.Spaces, b.View().Style.IndentSize = true, 2
	b.keys("Ctrl+End Enter 'x Enter Backspace Tab")
	b.holds("A = a \\\n  b\nall:\n\tx\n\t")
}
