package markdown

import (
	"fmt"
	"strings"
	"testing"

	"quire/internal/richtext/schema"
)

// excessiveBlocks returns blocks that exceed a limit, each made of about n parts.
func excessiveBlocks(n int) map[string]string {
	r := strings.Repeat
	return map[string]string{
		"quotations":       r(">", n) + " a",
		"lazy lines":       r(">", n) + " a" + r("\na", n),
		"emphasis":         r("*a_ ", n) + "a",
		"brackets":         r("[", n) + "a" + r("]", n),
		"unclosed links":   r("[a](", n),
		"unclosed tags":    r("a <!--", n),
		"code spans":       r("` `` ", n) + "a",
		"a heading":        "# " + r("*a_ ", n) + "a",
		"definitions":      r("[a]: b\n", n) + "[a]: b",
		"short rows":       r("x|", n) + "\n" + r("-|", n) + r("\nx", n),
		"a long address":   "[" + r("a\\\n", n) + "a](" + r("b", n) + ")",
		"a long language":  "```" + r("b", n) + r("\na", n) + "\n```",
		"a long reference": r("[a] ", 500) + "a\n\n[a]: " + r("b", 20*n),
	}
}

func TestABlockOverALimitIsKeptAsSource(t *testing.T) {
	for name, block := range excessiveBlocks(maxLines + 1) {
		source := "*before*\n\n" + block + "\n\n*after*\n"
		d := Read([]byte(source))
		text := d.Text()
		if style := text.PropsAt(len("before\n")).Get(schema.Style); style != schema.SourceStyle {
			t.Errorf("%s: its style is %q", name, style)
		}
		if text.PropsAt(text.Len()-2).Get(schema.Italic) == "" {
			t.Errorf("%s: the paragraph after it was not read", name)
		}
		if back, _ := Write(d); string(back) != source {
			t.Errorf("%s: %d bytes came back as %d others", name, len(source), len(back))
		}
	}
}

func TestLimitsAreExact(t *testing.T) {
	if keepsSource(Read([]byte(strings.Repeat("*a* ", maxTriggers/2)))) {
		t.Errorf("a paragraph of %d marks was kept as source", maxTriggers)
	}
	for depth, want := range map[int]int{maxNesting: 1, maxNesting + 1: 0} {
		for _, source := range []string{strings.Repeat(">", depth), strings.Repeat("- ", (depth+1)/2)} {
			if got := len(Headings(source + "# a")); got != want {
				t.Errorf("%q has %d headings, want %d", source, got, want)
			}
		}
	}
}

// The rate should not fall as the size grows.
func BenchmarkExcessiveBlocks(b *testing.B) {
	for _, n := range []int{20_000, 80_000} {
		for name, block := range excessiveBlocks(n) {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				b.SetBytes(int64(len(block)))
				for b.Loop() {
					Read([]byte(block))
				}
			})
		}
	}
}

// The rate should not fall as the size grows.
func BenchmarkManyObjects(b *testing.B) {
	r := strings.Repeat
	for _, n := range []int{10_000, 40_000} {
		for name, source := range map[string]string{
			"rows":        "| a | b |\n|---|---|\n" + r("| `c\\|` | *d* |\n", n),
			"tables":      r("| a |\n|---|\n\n", n),
			"tasks":       r("- [x] a\n", n),
			"marks":       r("a[^b]\n\n", n) + "[^b]: c",
			"definitions": r("[^b]: c\n", n),
			"nested":      r("[^b]: ", n),
			"dollars":     r("$a ", n) + r("\\$", n),
			"comments":    r("<!-- a -->", n),
			"pictures":    r("![a][b]\n\n", n) + "[b]: " + dotAddress,
		} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				b.SetBytes(int64(len(source)))
				for b.Loop() {
					d := Read([]byte(source))
					Page(d)
					Write(d)
				}
			})
		}
	}
}
