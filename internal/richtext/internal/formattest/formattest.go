// Package formattest has the samples and checks that the tests of several writers share.
// Only tests import it.
package formattest

import (
	"encoding/xml"
	"errors"
	"io"
	"os/exec"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// Sample is Markdown with each common kind of block and span.
const Sample = `# Tides

Some **bold**, *slanted*, ~~struck~~ and ` + "`coded`" + ` words, and [a **firm** link](https://example.org/?a=1&b=2).

## Lists

1. one
   - inner
     1. deep
   - again
2. two

Between.

1. afresh
2. onward

> Quoted.

| Port | Height |
| --- | --: |
| # Dover | **6.7** |
`

// Unsafe is Markdown with raw HTML and script addresses.
const Unsafe = "[a](javascript:f()) <b>b</b> ![c](javascript:f()) ![d](d.png)\n\n<script>f()</script>\n\n| x |\n| - |\n| [e](javascript:f()) <i>f</i> |\n"

// Page returns the page of a Markdown source.
func Page(source string) *blocks.Page { return markdown.Page(markdown.Read([]byte(source))) }

// Pandoc returns what pandoc makes of an input. It skips the test if pandoc is missing.
func Pandoc(t *testing.T, from, input string, flags ...string) string {
	t.Helper()
	if _, err := exec.LookPath("pandoc"); err != nil {
		t.Skip("pandoc is not installed")
	}
	cmd := exec.Command("pandoc", append([]string{"--from", from, "--wrap=none"}, flags...)...)
	cmd.Stdin = strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("pandoc: %v: %s", err, out)
	}
	return string(out)
}

// WantAll checks that got contains each of wants.
func WantAll(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

// CheckSample checks that pandoc finds all of Sample in a file of the given format.
func CheckSample(t *testing.T, format string, data []byte) {
	t.Helper()
	read := strings.Join(strings.Fields(Pandoc(t, format, string(data), "--to=html")), " ")
	read = strings.NewReplacer("<p>", "", "</p>", "", ` type="1"`, "").Replace(read)
	WantAll(t, strings.NewReplacer("> <", "><", " <ul", "<ul", " <ol", "<ol").Replace(read),
		">Tides</h1>", ">Lists</h2>", "<strong>bold</strong>", "<em>slanted</em>", "<del>struck</del>", "<code>coded</code>",
		`<a href="https://example.org/?a=1&amp;b=2">a <strong>firm</strong> link</a>`,
		"<ol><li>one<ul><li>inner<ol><li>deep</li></ol></li><li>again</li></ul></li><li>two</li></ol>",
		"<ol><li>afresh</li><li>onward</li></ol>", "<blockquote> Quoted. </blockquote>",
		">Port</th>", "># Dover</td>", "<strong>6.7</strong></td>")
}

// Styled returns a page of one paragraph, in a style that the document defines.
func Styled(text, style string, definition, props piece.Props) *blocks.Page {
	formatted, _ := piece.FromRuns(text, []piece.Run{
		{From: 0, To: len(text), Props: props.With(schema.Style, style)},
		{From: len(text), To: len(text) + 1, Props: piece.Props{}.With(schema.StylePrefix+style, schema.Definition(definition))},
	})
	return markdown.Page(blocks.Of(formatted))
}

// DrawString returns a string that becomes an element or attribute named "stray", or
// breaks the markup around it, if it is not escaped.
func DrawString(t *rapid.T, label string) string {
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom([]string{
		"<stray>", `" stray="`, "</style><stray>", "&", "]]>", "\x00", "\x1b", "\xff", "\uffff", "\t", "é", "}", "'",
	}), 1, 5).Draw(t, label), "")
}

// DrawPage returns a page whose text, style name and property values come from DrawString.
func DrawPage(t *rapid.T) *blocks.Page {
	props := piece.Props{}.With(schema.Colour, DrawString(t, "colour")).With(schema.Align, DrawString(t, "align")).
		With(schema.Link, "https://example.org/"+DrawString(t, "address"))
	return Styled(DrawString(t, "text"), DrawString(t, "style"), props, props)
}

// CheckMarkup checks that HTML, or XML if strict is set, is well formed, and that
// no string from DrawString became markup.
func CheckMarkup(t *rapid.T, r io.Reader, strict bool) {
	if names := elements(t, r, strict); strings.Contains(strings.Join(names, " "), "stray") {
		t.Fatalf("text became markup: %v", names)
	}
}

// elements returns the names of the elements and attributes in a document, which must be well formed.
func elements(t *rapid.T, r io.Reader, strict bool) (names []string) {
	decoder := xml.NewDecoder(r)
	decoder.Strict = strict
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return names
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok {
			names = append(names, start.Name.Local)
			for _, attribute := range start.Attr {
				names = append(names, attribute.Name.Local)
			}
		}
	}
}
