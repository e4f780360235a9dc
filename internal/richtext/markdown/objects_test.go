package markdown

import (
	"slices"
	"strings"
	"testing"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

func pageOf(source string) *blocks.Page { return Page(Read([]byte(source))) }

// outline returns the text of each block, with slashes between them. A table is its cells in brackets, and code has backticks.
func outline(all []blocks.Block) string {
	var parts []string
	for _, b := range all {
		text := b.Text()
		for _, row := range b.Rows {
			for _, cell := range row {
				text += "[" + outline(cell) + "]"
			}
		}
		if b.Style == schema.CodeBlock {
			text = "`" + text + "`"
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "/")
}

func wantSource(t *testing.T, d blocks.Document, want string, wantLost ...string) {
	t.Helper()
	got, lost := Write(d)
	if string(got) != want || !slices.EqualFunc(lost, wantLost, strings.HasPrefix) {
		t.Errorf("got %q, losing %q\nwant %q, losing %q", got, lost, want, wantLost)
	}
}

func spansOf(words string) []blocks.Span { return []blocks.Span{{Text: words}} }

func TestWhatAPageShows(t *testing.T) {
	for source, want := range map[string]string{
		"<!-- note -->\n\na <!-- b\nc --> d":     "a  d",
		"<!--\nnote\n\nmore\n--> *words*":        "words",
		"--- \ntitle: x\n--- \nwords":            "words",
		"> [!WARNING]\n> Hot.":                   "Warning\nHot.",
		"[[Other note]]":                         "[[Other note]]",
		"- a\n\n  | b<br>c |\n  |---|":           "a/[b\nc]",
		"- a\n\n  | [b] |\n  |---|\n\n[b]: /u":   "a/[b]",
		"| a |\n|---|\n| b | surplus |":          "[a][b | surplus]",
		"| `a\\|b` | c\\|d |\n|-|-|\n| short |":  "[a|b][c|d][short][]",
		"[a]\n\n[a]: /u\n\n[b]: /v\n\n[b] [^no]": "a/b [^no]",
	} {
		if p := pageOf(source); outline(p.Blocks) != want || len(p.Lost) > 0 {
			t.Errorf("%q shows %q, losing %q", source, outline(p.Blocks), p.Lost)
		}
	}
}

func TestAFootnoteIsRead(t *testing.T) {
	p := pageOf("[^A]: Ibid.\n\nTea.[^a]")
	if spans := p.Blocks[0].Spans; len(p.Notes) != 1 || len(spans) != 2 || spans[1].Note != p.Notes[0] || outline(p.Notes[0].Blocks) != "Ibid." {
		t.Errorf("got %v with the notes %v", p.Blocks, p.Notes)
	}
}

func TestATaskHasABoxAndNoSource(t *testing.T) {
	old := documentOf(paragraph{props(schema.List, schema.Bullet), []blocks.Span{{Text: "[x] ", Props: props(schema.Source, schema.On)}, {Text: "wash"}}})
	for _, d := range []blocks.Document{Read([]byte("- [x] wash")), old} {
		if b := Page(d).Blocks[0]; b.Text() != "wash" || b.Effective.Task() != schema.Done {
			t.Errorf("got %v", b)
		}
		wantSource(t, d, "- [x] wash\n")
	}
}

func TestALinkFindsItsHeading(t *testing.T) {
	p := pageOf("[down](#last-part)\n\n## Last part\n\n## בוקר טוב!")
	if link := p.Blocks[0].Spans[0].Link(); link != "#"+p.Blocks[1].Anchor || p.Blocks[2].Text() != "בוקר טוב!" {
		t.Errorf("the link is %q, in %v", link, p.Blocks)
	}
}

func TestOnlyADataAddressIsAPicture(t *testing.T) {
	d := Read([]byte("![A *dot*](" + dotAddress + ") ![b](b.png) ![c](data:image/png;base64,AAAA) ![d](" + dotAddress + ` "title")`))
	spans := slices.DeleteFunc(Page(d).Blocks[0].Spans, func(s blocks.Span) bool { return s.Text == " " })
	if len(d.Pictures) != 1 || len(spans) != 4 || spans[0].Picture == nil || spans[0].Text != "A dot" ||
		spans[1].Image != "b.png" || spans[2].Picture != nil || spans[2].Text != "c" || spans[3].Picture == nil {
		t.Errorf("got %v", spans)
	}
	d = Read([]byte("![A dot](" + dotAddress + ")"))
	d.Pictures = nil
	wantSource(t, d, "A dot\n", "pictures whose bytes")
}

func TestFrontMatterSaysWhatADocumentIs(t *testing.T) {
	want := schema.About{Title: "Tides: it's 1", Author: "Ann, Bo", Language: "en-GB"}
	for _, front := range []string{
		"--- \ntitle: \"Tides: it's 1\"\nauthor: [Ann, \"Bo\"]\nlang: en-GB # British\n---",
		"---\nmeta:\n  title: no\ntitle: 'Tides: it''s 1'\nauthor:\n- Ann\n- name: Bo\n  email: b@c\nlang: en-GB\n...",
		"---\ntitle: >-\n  Tides: it's\n  1\nauthor: Ann, Bo\nlang: en-GB\n---",
		"+++\ntitle = \"Tides: it's 1\"\nauthor = [\"Ann\", \"Bo\"]\nlang = \"en-GB\"\n[extra]\npapersize = \"a5\"\n+++",
	} {
		d := throughQuire(t, front+"\n\nwords\n")
		if d.About != want {
			t.Errorf("%q says %+v", front, d.About)
		}
		wantSource(t, d, front+"\n\nwords\n")
		d.About = schema.About{} // as Quire 1.0 read it
		if p := Page(d); p.About != want || outline(p.Blocks) != "words" {
			t.Errorf("%q has the page %+v", front, p)
		}
	}
}

func TestAboutIsWrittenAsFrontMatter(t *testing.T) {
	d := Read([]byte("words"))
	d.About = schema.About{Title: `A "b": c`, Language: "fr", Paper: "Letter"}
	const want = "---\ntitle: \"A \\\"b\\\": c\"\nlang: \"fr\"\npapersize: \"letter\"\n---\n\nwords\n"
	wantSource(t, d, want)
	if got := Read([]byte(want)).About; got != d.About {
		t.Errorf("it came back as %+v", got)
	}
	d = Read([]byte("---\ntitle: Old\ntags: [a]\n---\nwords"))
	d.About.Title = "New"
	wantSource(t, d, "---\ntitle: \"New\"\ntags: [a]\n---\n\nwords\n")
}

// sourceTable returns a table as Quire 1.0 kept it, with further lines in the same style.
func sourceTable(last []blocks.Span, further ...string) blocks.Document {
	style := props(schema.Style, schema.SourceStyle)
	paragraphs := []paragraph{{style, spansOf("| a | b |")}, {style, spansOf("|---|--:|")}, {style, last}}
	for _, line := range further {
		paragraphs = append(paragraphs, paragraph{style, spansOf(line)})
	}
	return documentOf(paragraphs...)
}

func TestWordsAfterASourceTableAreParagraphs(t *testing.T) {
	const table = "| a | b |\n|---|--:|\n| 1 | 2 |\n"
	for _, c := range []struct {
		further      []string
		page, source string
	}{
		{nil, "", ""},
		{[]string{""}, "/", ""},
		{[]string{"", "So *far*,", "so | good."}, "//So *far*,/so | good.", "\nSo \\*far\\*,\n\nso | good.\n"},
		{[]string{"Words."}, "/Words.", "\nWords.\n"},
		{[]string{"", "| c |", "|---|"}, "//[c]", "\n| c |\n|---|\n"},
	} {
		d := sourceTable(spansOf("| 1 | 2 |"), c.further...)
		if p := Page(d); outline(p.Blocks) != "[a][b][1][2]"+c.page || len(p.Lost) > 0 {
			t.Errorf("%q shows %q, losing %q", c.further, outline(p.Blocks), p.Lost)
		}
		wantSource(t, d, table+c.source)
	}
}

func TestFormatsOnASourceTableAreKept(t *testing.T) {
	bold := props(schema.Bold, schema.On)
	d := sourceTable([]blocks.Span{{Text: "| *so "}, {Text: "high* | `2` |", Props: bold}})
	cells := Page(d).Blocks[0].Rows[1]
	if high := cells[0][0].Spans[1]; high.Text != "high" || high.Props != bold.With(schema.Italic, schema.On) {
		t.Errorf("got %v", cells[0])
	}
	wantSource(t, d, "| a             |       b |\n| ------------- | ------: |\n| *so **high*** | **`2`** |\n")
}

func TestEveryWordOfACellIsWritten(t *testing.T) {
	var b blocks.Builder
	table, _ := b.Table(blocks.Container{}, false)
	table.Row()
	table.Cell("", func(in blocks.Container) {
		b.AddParagraph(in, schema.Heading(1), spansOf("a"))
		b.AddCode(in, "", "b|\nc")
		list, _ := b.List(in, blocks.List{Numbered: true, Start: 1})
		b.StartItem(list)
		b.AddParagraph(list, "", spansOf("d"))
	})
	source, lost := Write(b.Document())
	if got := pageOf(string(source)).Blocks; outline(got) != "[a/b|\nc\n1. d]" || got[0].Header || len(lost) != 1 {
		t.Errorf("%q shows %q, losing %q", source, outline(got), lost)
	}
}

func TestFieldsAreWrittenAsBlocks(t *testing.T) {
	field := func(name string) blocks.Span { return blocks.Object(schema.Field, name, piece.Props{}) }
	d := documentOf(
		paragraph{props(), []blocks.Span{field(schema.Contents)}},
		paragraph{props(schema.List, schema.Bullet), spansOf("item")},
		paragraph{props(schema.Style, schema.Heading(1)), spansOf("A*")},
		paragraph{props(), []blocks.Span{{Text: "b"}, field(schema.PageBreak), field(schema.PageBreak), {Text: "c"}}},
		paragraph{props(schema.Style, schema.Heading(3)), spansOf("Last part")},
	)
	wantSource(t, d, "- [A\\*](#a)\n  - [Last part](#last-part)\n\n* item\n\n# A\\*\n\nb\n\n"+
		pageBreakSource+"\n\n"+pageBreakSource+"\n\nc\n\n### Last part\n", "a table of contents")
}

func TestNotesGetLabelsThatAreFree(t *testing.T) {
	mark := func(id string) blocks.Span { return blocks.Object(schema.NoteMark, id, piece.Props{}) }
	d := documentOf(
		paragraph{props(), []blocks.Span{mark("x7"), {Text: ": a"}, mark("^1"), mark("gone")}},
		paragraph{props(schema.InNote, "^1"), spansOf("Old.")},
		paragraph{props(schema.InNote, "x7"), spansOf("New.")},
		paragraph{props(schema.InNote, "x8"), spansOf("Unmarked.")},
	)
	wantSource(t, d, "[^2]\\: a[^1]\n\n[^2]: New.\n\n[^1]: Old.\n", blocks.LostNotes, "the marks of footnotes")
}

func TestTypedDollarsAndBracketsStayWords(t *testing.T) {
	for _, words := range []string{`$a*b$ and $\c$`, "[[a]] [^b]", "$5 or $6"} {
		if source, _ := Write(documentOf(paragraph{props(), spansOf(words)})); Read(source).Text().String() != words {
			t.Errorf("%q became %q", words, source)
		}
	}
}

func TestADescriptionKeepsWhatOtherDialectsRead(t *testing.T) {
	page := Page(Read([]byte("![area $x_1$ in [[Wiki]][^1]](a.png)\n\n[^1]: n")))
	if got := page.Blocks[0].Text(); got != "area $x_1$ in [[Wiki]][^1]" {
		t.Errorf("got %q", got)
	}
}
