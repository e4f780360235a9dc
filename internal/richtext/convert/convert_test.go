package convert

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"os/exec"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/internal/storage/textfile"
	"quire/piece"
)

const sample = `# Tides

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

func converted(t *testing.T, from, to string, text piece.Text) (data, loss string) {
	t.Helper()
	out, loss, err := render(Job{From: from, To: to, Text: text})
	if err != nil {
		t.Fatal(err)
	}
	return string(out), loss
}

func pandoc(t *testing.T, from, input string, flags ...string) string {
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

func wantAll(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func TestPandocReadsItBack(t *testing.T) {
	for _, kind := range []string{"docx", "html"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			data, loss := converted(t, "a.md", "a."+kind, piece.FromString(sample))
			if loss != "" {
				t.Errorf("lost: %s", loss)
			}
			read := strings.Join(strings.Fields(pandoc(t, kind, data, "--to=html")), " ")
			read = strings.NewReplacer("<p>", "", "</p>", "", ` type="1"`, "").Replace(read)
			wantAll(t, strings.NewReplacer("> <", "><", " <ul", "<ul", " <ol", "<ol").Replace(read),
				">Tides</h1>", ">Lists</h2>", "<strong>bold</strong>", "<em>slanted</em>", "<del>struck</del>", "<code>coded</code>",
				`<a href="https://example.org/?a=1&amp;b=2">a <strong>firm</strong> link</a>`,
				"<ol><li>one<ul><li>inner<ol><li>deep</li></ol></li><li>again</li></ul></li><li>two</li></ol>",
				"<ol><li>afresh</li><li>onward</li></ol>", "<blockquote> Quoted. </blockquote>",
				">Port</th>", "># Dover</td>", "<strong>6.7</strong></td>")
		})
	}
}

// styled returns one paragraph in a style of its own.
func styled(words, style string, definition, props piece.Props) piece.Text {
	text, _ := piece.FromRuns(words, []piece.Run{
		{From: 0, To: len(words), Props: props.With(schema.Style, style)},
		{From: len(words), To: len(words) + 1, Props: piece.Props{}.With(schema.StylePrefix+style, schema.Definition(definition))},
	})
	return text
}

func TestOwnStyles(t *testing.T) {
	text := styled("Mind the gap", "Side note", piece.Props{}.With(schema.Colour, "red"), piece.Props{})
	page, _ := converted(t, "a.quire", "a.html", text)
	wantAll(t, page, "p.style-Side_20note { color: #c62828; }", `<p class="style-Side_20note">Mind the gap</p>`)
	word, _ := converted(t, "a.quire", "a.docx", text)
	wantAll(t, pandoc(t, "docx+styles", word, "--to=markdown"), `custom-style="Side note"`)
}

// elements returns the names of the elements in a document, which must be well formed.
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

func TestTextStaysText(t *testing.T) {
	odd := rapid.Map(rapid.SliceOfN(rapid.SampledFrom([]string{
		"<stray>", `" stray="`, "</style><stray>", "&", "]]>", "\x00", "\x1b", "\xff", "\uffff", "\t", "é", "}", "'",
	}), 1, 5), func(parts []string) string { return strings.Join(parts, "") })
	rapid.Check(t, func(t *rapid.T) {
		props := piece.Props{}.With(schema.Colour, odd.Draw(t, "colour")).With(schema.Align, odd.Draw(t, "align")).
			With(schema.Link, "https://example.org/"+odd.Draw(t, "address"))
		text := styled(odd.Draw(t, "words"), odd.Draw(t, "style"), props, props)
		page, _ := writeHTML(text, odd.Draw(t, "title"))
		names := elements(t, bytes.NewReader(page), false)
		word, _ := writeWord(text, "")
		archive, err := zip.NewReader(bytes.NewReader(word), int64(len(word)))
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.File {
			r, _ := file.Open()
			names = append(names, elements(t, r, true)...)
		}
		if strings.Contains(strings.Join(names, " "), "stray") {
			t.Fatalf("text became markup: %v", names)
		}
	})
}

func TestNothingUnsafeIsLive(t *testing.T) {
	source := "[a](javascript:f()) <b>b</b> ![c](javascript:f()) ![d](d.png)\n\n<script>f()</script>\n\n| x |\n| - |\n| [e](javascript:f()) <i>f</i> |\n"
	page, loss := converted(t, "a.md", "a.html", piece.FromString(source))
	for _, live := range []string{`="javascript`, "<b>", "<i>", "<script"} {
		if strings.Contains(page, live) {
			t.Errorf("%s is live in:\n%s", live, page)
		}
	}
	wantAll(t, page, "&lt;script&gt;f()", `<img src="d.png" alt="d">`)
	wantAll(t, loss, "unsafe addresses", "raw HTML")
	word, loss := converted(t, "a.md", "a.docx", piece.FromString(source))
	wantAll(t, loss, "unsafe addresses", "images")
	if read := pandoc(t, "docx", word, "--to=html"); strings.Contains(read, `="javascript`) {
		t.Errorf("a script address is live in:\n%s", read)
	}
}

func TestPlainText(t *testing.T) {
	got, loss := converted(t, "a.quire", "a.txt", markdown.Read([]byte(sample)))
	wantAll(t, got, "Tides\n", "a firm link <https://example.org/?a=1&b=2>.\n",
		"1. one\n    - inner\n        1. deep\n    - again\n2. two\nBetween.\n1. afresh\n", "> Quoted.\n", "# Dover\t6.7\n")
	wantAll(t, loss, "Plain text cannot hold: styles, bold, italic")
	if got, loss := converted(t, "a.go", "a.txt", piece.FromString("a\r\n*b*")); got != "a\r\n*b*" || loss != "" {
		t.Errorf("plain text became %q, and lost %q", got, loss)
	}
}

func TestFailureLeavesTheOldOutput(t *testing.T) {
	for failAt := 1; ; failAt++ {
		disk, calls := &textfile.Memory{}, 0
		disk.WriteFile("/home/a.txt", []byte("old"))
		disk.Fail = func(string, string) error {
			if calls++; calls == failAt {
				return errors.New("the disk is full")
			}
			return nil
		}
		_, err := Run(disk, Job{From: "/home/a.md", To: "/home/a.txt", Text: piece.FromString("new words\n"), Overwrite: true})
		if got, _ := disk.ReadFile("/home/a.txt"); string(got) != "new words\n" && (err == nil || string(got) != "old") {
			t.Fatalf("with call %d failing: %v, and the file holds %q", failAt, err, got)
		}
		if calls < failAt {
			if err != nil {
				t.Fatal(err)
			}
			return
		}
	}
}

func TestATableKeepsItsLinksByReference(t *testing.T) {
	const source = "| [Dover] | ![tide][chart] | `[Dover]` |\n| - | - | - |\n\n[dover]: https://example.org/d\n[chart]: c.png\n"
	page, _ := converted(t, "a.md", "a.html", piece.FromString(source))
	wantAll(t, page, `<th><a href="https://example.org/d">Dover</a></th>`, `<th><img src="c.png" alt="tide"></th>`, "<th><code>[Dover]</code></th>")
}

func TestWhatMarkdownAloneHoldsIsNamed(t *testing.T) {
	for source, want := range map[string]string{
		"> a\n> > b\n":        "HTML cannot hold: nested quotations",
		"> # a\n> b\n":        "",
		"![a](b.png \"c\")\n": "HTML cannot hold: the titles of links and images",
	} {
		if _, loss := converted(t, "a.md", "a.html", piece.FromString(source)); loss != want {
			t.Errorf("%q: got %q, want %q", source, loss, want)
		}
	}
}

func TestOutputStaysInProportion(t *testing.T) {
	definition := "[a]: " + strings.Repeat("b", 20_000) + "\n\n"
	for name, source := range map[string]string{
		"quotations":          strings.Repeat(">", 50_000) + " a",
		"lists":               strings.Repeat("- ", 50_000) + "a",
		"references":          definition + strings.Repeat("[a]\n\n", 2_000),
		"references in cells": definition + "a|b\n-|-\n" + strings.Repeat("[a]|\n", 2_000),
		"marks in a cell":     "a|b\n-|-\n" + strings.Repeat("*a_ ", 5_000),
		"short rows":          strings.Repeat("x|", 2_000) + "\n" + strings.Repeat("-|", 2_000) + strings.Repeat("\nx", 2_000),
	} {
		page, loss := converted(t, "a.md", "a.html", piece.FromString(source))
		if len(page) > 4<<20 || !strings.Contains(loss, shownAsSource) {
			t.Errorf("%s: %d bytes became %d, with the message %q", name, len(source), len(page), loss)
		}
	}
}
