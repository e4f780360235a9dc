package html

import (
	"bytes"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// fromMarkdown returns the HTML for a Markdown source, and what it lost.
func fromMarkdown(source string) (page, loss string) {
	data, lost := Write(formattest.Page(source), "a")
	return string(data), strings.Join(lost, ", ")
}

func TestPandocReadsItBack(t *testing.T) {
	data, lost := Write(formattest.Page(formattest.Sample), "a")
	if len(lost) > 0 {
		t.Errorf("lost: %q", lost)
	}
	formattest.CheckSample(t, "html", data)
}

func TestOwnStyles(t *testing.T) {
	page, _ := Write(formattest.Styled("Mind the gap", "Side note", piece.Props{}.With(schema.Colour, "red"), piece.Props{}), "a")
	formattest.WantAll(t, string(page), "p.style-Side_20note { color: #c62828; }", `<p class="style-Side_20note">Mind the gap</p>`)
}

func TestTextStaysText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		page, _ := Write(formattest.DrawPage(t), formattest.DrawString(t, "title"))
		formattest.CheckMarkup(t, bytes.NewReader(page), false)
	})
}

func TestNothingUnsafeIsLive(t *testing.T) {
	page, loss := fromMarkdown(formattest.Unsafe)
	for _, live := range []string{`="javascript`, "<b>", "<i>", "<script"} {
		if strings.Contains(page, live) {
			t.Errorf("%s is live in:\n%s", live, page)
		}
	}
	formattest.WantAll(t, page, "&lt;script&gt;f()", `<img src="d.png" alt="d">`)
	formattest.WantAll(t, loss, "unsafe addresses", "raw HTML")
}

func TestATableKeepsItsLinksByReference(t *testing.T) {
	const source = "| [Dover] | ![tide][chart] | `[Dover]` |\n| - | - | - |\n\n[dover]: https://example.org/d\n[chart]: c.png\n"
	page, _ := fromMarkdown(source)
	formattest.WantAll(t, page, `<th><a href="https://example.org/d">Dover</a></th>`, `<th><img src="c.png" alt="tide"></th>`, "<th><code>[Dover]</code></th>")
}

func TestWhatMarkdownAloneHoldsIsNamed(t *testing.T) {
	for source, want := range map[string]string{
		"> a\n> > b\n":        "nested quotations",
		"> # a\n> b\n":        "",
		"![a](b.png \"c\")\n": "the titles of links and images",
	} {
		if _, loss := fromMarkdown(source); loss != want {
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
		page, loss := fromMarkdown(source)
		if len(page) > 4<<20 || !strings.Contains(loss, blocks.LostSource) {
			t.Errorf("%s: %d bytes became %d, with the message %q", name, len(source), len(page), loss)
		}
	}
}

func TestProposal(t *testing.T) {
	page, lost := Write(formattest.Proposal(), "a")
	if len(lost) > 0 {
		t.Errorf("lost: %q", lost)
	}
	formattest.WantAll(t, string(page), `<html lang="en-GB">`, `<meta name="author" content="Marlow &amp; Finch">`, "size: A4",
		`<h1 id="costs"`, `<li><a href="#costs"`, `<a href="#fn:2" id="fnref:2"`, `<li id="fn:2">`, `<a href="#fnref:2"`,
		`<img src="data:image/png;base64,`, `alt="Passengers by quarter"`, `checked="">Walk`, "<sub>2</sub>", "break-after: page",
		`<ol dir="rtl">`, `<span lang="ja-JP">`)
	formattest.WantAll(t, formattest.Pandoc(t, "html", string(page), "--to=plain"), "-   counts at twelve junctions", "Fees are before tax.")
}
