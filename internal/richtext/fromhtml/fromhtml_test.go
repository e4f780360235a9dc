package fromhtml

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"image"
	"image/png"
	"strings"
	"testing"

	parser "golang.org/x/net/html"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/html"
	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/schema"
	"quire/piece"
)

func read(t *testing.T, page string) (blocks.Document, string) {
	t.Helper()
	d, lost, err := Read([]byte(page))
	if err != nil {
		t.Fatal(err)
	}
	formattest.CheckDocument(t, d)
	return d, strings.Join(lost, "; ")
}

type example struct{ name, page, want, lost string }

func examples() []example {
	var dot bytes.Buffer
	_ = png.Encode(&dot, image.NewGray(image.Rect(0, 0, 4, 4)))
	const note = "a{note=n1|}\n{note=n1}b"
	return []example{
		{"spaces", "<p> a\n <b>b </b> c<br> d </p><!-- e --><script>f</script><style>g{}</style>h", "a {bold=on|b }c\n{break=on}d\nh", ""},
		{"formats", `<p align=center><del>a</del><ins>b</ins><span style="color: rgb(198,40,40); vertical-align: super">c</span>`,
			"{align=centre}{strike=on|a}{underline=on|b}{colour=red script=super|c}", ""},
		{"lists", "<ol start=3><li>a<ul><li><input type=checkbox checked> b</ul><li>c</ol>", "{list=number start=3}a\n{indent=1 list=bullet task=done}b\n{list=number start=3}c", ""},
		{"code", `<blockquote>a</blockquote><pre><code class="language-go">b` + "\n\n\tc\n</code></pre><hr>",
			"{style=quotation}a\n{language=go style=code}b\n{language=go style=code}\n{language=go style=code}\tc\n{style=markdown}___", ""},
		{"items of code", "<ol><li><pre>a</pre><li><pre>b</pre><pre>c</pre></ol>", "{list=number style=code}a\n{list=number style=code}b\n{group=2 indent=1 style=code}c", ""},
		{"merged", "<table><tr><th rowspan=2>a<th>b<tr><td align=right>c</table>",
			"{cell=t1.1.11 header=on}a\n{cell=t1.1.12 header=on}b\n{cell=t1.2.11}\n{align=right cell=t1.2.12}c", "merged cells"},
		{"nested", "<table><tr><td><table><tr><td>a<td>b</table></table>", "{cell=t1.1.11}a\n{cell=t1.1.11}b", "tables inside"},
		{"links", `<a href="#x">a</a><a href="javascript:f()">b</a><h2 id=x>Last part</h2>`, "{link=#last-part|a}b\n{style=heading2}Last part", "unsafe"},
		{"pictures", `<img alt=dot width=40 src="data:image/png;base64,` + base64.StdEncoding.EncodeToString(dot.Bytes()) + `"><img alt="a]" src="b (1).png">`,
			`{picture=… picture.text=dot picture.width=30|}{markdown=on|![a\]](b%20\(1\).png)}`, ""},
		{"bad picture", `<img alt=a src="data:image/png;base64,AAAA">`, "a", "a picture, since"},
		{"face", `<font face=Arial color=red>a</font>`, "{colour=#ff0000|a}", "fonts"},
		{"size", `<font size=7>a</font>`, "a", "fonts"},
		{"face of code", `<font face=Courier>a</font>`, "{code=on|a}", ""},
		{"font in short", `<span style="font: italic 700 12px/1.5 Menlo, monospace">a</span><b style="font: 1em 'Bold Sans'">b</b>`, "{bold=on code=on italic=on|a}b", "fonts"},
		{"hidden", `a <span hidden>b</span>`, "a b", "hiding"},
		{"not displayed", `<p style="display:none">a`, "a", "hiding"},
		{"displayed as a block", `<p>a<span style="display:block">b</span>c<span style="display:inline-block">d</span>`, "a b cd", ""},
		{"white words", `<p style="background:navy;color:white">a<span style="background:navy">b</span>`, "a{colour=#ffffff highlight=#000080|b}", "pale"},
		{"a note in its anchor", `<p>a<a href="#x" role=doc-noteref>1</a><p><a id="x"/>b`, note, ""},
		{"Latin-1", "<meta charset=iso-8859-1>caf\xe9", "café", ""},
		{"UTF-16", "\xff\xfea\x00", "a", ""},
		{"GitHub's note", `a<sup><a href="#user-content-fn-1" data-footnote-ref>1</a></sup><section data-footnotes><h2 class="sr-only">Footnotes</h2>` +
			`<ol><li id="user-content-fn-1"><p>b <a href="#r" data-footnote-backref>↩</a></p></ol></section>`, note, ""},
		{"Word's note", `<p>a<a href="#_ftn1" name="_ftnref1">[1]</a></p><div style="mso-element:footnote-list"><hr>` +
			`<div id=ftn1><p><a href="#_ftnref1" name="_ftn1">[1]</a> b</p></div></div>`, note, ""},
		{"Google's note", `<p>a<sup><a href="#ftnt1" id="ftnt_ref1">[1]</a></sup></p><hr><div><p><a href="#ftnt_ref1" id="ftnt1">[1]</a>&nbsp;b</p></div>`, note, ""},
		{"Word's list", `<p style="margin-left:1in;mso-list:l0 level2 lfo1"><![if !supportLists]><span style="mso-list:Ignore">2.<span>&nbsp;</span></span><![endif]>a<o:p></o:p></p>`,
			"{indent=1 list=number start=2}a", ""},
		{"Google's clipboard", `<b style="font-weight:normal"><p><span style="font-size:11pt;color:#000000;background-color:transparent;font-weight:700;white-space:pre-wrap">a  b</span>c</p></b>`,
			"{bold=on|a  b}c", "fonts"},
		{"Google's export", `<style>@import url(x);.c1{font-style:italic}</style><ul class="lst-kix_a-1"><li><span class=c1><a href="https://www.google.com/url?q=https://example.org&sa=D">a</a></span></ul>`,
			"{indent=1 list=bullet}{italic=on link=https://example.org|a}", ""},
	}
}

func TestExamples(t *testing.T) {
	for _, e := range examples() {
		t.Run(e.name, func(t *testing.T) {
			d, lost := read(t, e.page)
			if got := formattest.Outline(d); got != e.want {
				t.Errorf("got:\n%s\nwant:\n%s", got, e.want)
			}
			if !strings.Contains(lost, e.lost) || e.lost == "" && lost != "" {
				t.Errorf("lost %q, want %q", lost, e.lost)
			}
		})
	}
}

func TestWhatPandocWrites(t *testing.T) {
	source := "---\ntitle: Sea\nauthor: Ann\nlang: fr\n---\n" + formattest.Sample + "\nTea.[^a]\n\n- [x] wash\n\n```go\nx := 1\n```\n\n[^a]: *Ibid.*\n"
	d, _ := read(t, formattest.Pandoc(t, "markdown", source, "--to=html", "--standalone", "--toc"))
	formattest.WantAll(t, formattest.Outline(d), "{style=title}Sea\nAnn\n{field=contents|}\n{style=heading1}Tides", "header=on}Port",
		"Tea.{note=n1|}\n{list=bullet task=done}wash\n{language=go style=code}x := 1\n{note=n1}{italic=on|Ibid.}")
	if want := (schema.About{Title: "Sea", Author: "Ann", Language: "fr"}); d.About != want {
		t.Errorf("got %+v", d.About)
	}
}

func TestWhatQuireWritesReadsBack(t *testing.T) {
	page, _ := html.Write(formattest.Page(formattest.Sample), "a")
	d, lost := read(t, string(page))
	formattest.WantAll(t, formattest.Outline(d), "{style=heading1}Tides\nSome {bold=on|bold}, {italic=on|slanted}, {strike=on|struck} and {code=on|coded}",
		"{list=number}one\n{indent=1 list=bullet}inner\n{indent=2 list=number}deep\n{indent=1 list=bullet}again\n{list=number}two\nBetween.",
		"{style=quotation}Quoted.\n{cell=t1.1.11 header=on}Port", "{align=right cell=t1.2.12}{bold=on|6.7}")
	if lost != "" || d.Styles != (schema.Sheet{}) {
		t.Errorf("lost %q, and defined %v", lost, d.Styles.Definitions())
	}
	red := piece.Props{}.With(schema.Colour, "red")
	page, _ = html.Write(formattest.Styled("Mind  it", "Side note", red, piece.Props{}), "a")
	d, _ = read(t, string(page))
	if got := formattest.Outline(d); got != "{style=Side note}Mind  it" || d.Styles.Style("Side note") != red {
		t.Errorf("got %s, in %v", got, d.Styles.Definitions())
	}
}

func TestRefusals(t *testing.T) {
	for name, c := range map[string]struct {
		page string
		want error
	}{
		"binary":    {"PK\x03\x04\x00", ErrNotHTML},
		"deep":      {strings.Repeat("<div>", MaxNesting+1), ErrLimit},
		"many tags": {strings.Repeat("<", MaxTags+1), ErrLimit},
	} {
		if _, _, err := Read([]byte(c.page)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestFormatsThatAreNeverClosedCannotFillTheMemory(t *testing.T) {
	page := "<p>"
	for i := range 400 {
		page += fmt.Sprintf("<b id=%d>", i)
	}
	if _, err := parser.Parse(newMeter([]byte(page+strings.Repeat("<p>x", 1000)), 8<<20)); !errors.Is(err, ErrLimit) {
		t.Errorf("got %v", err)
	}
}

// With a search back through all for each list, this would take minutes.
func TestManyListsAreReadInTime(t *testing.T) {
	const n = 50_000
	if d, _, err := Read([]byte(strings.Repeat("<ul><ul><li>a</ul></ul>", n))); err != nil || len(d.Blocks) != n {
		t.Errorf("got %d blocks, and %v", len(d.Blocks), err)
	}
}

func FuzzRead(f *testing.F) {
	for _, e := range examples() {
		f.Add([]byte(e.page))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, _, err := Read(data); err == nil {
			formattest.CheckDocument(t, d)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	section := "<h2>Tides</h2><p>" + strings.Repeat("Some words. ", 20) + "<b>bold</b></p><ul><li>item</ul><table><tr><td>Dover<td>6.7</table>"
	for _, sections := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(sections), func(b *testing.B) {
			data := []byte(strings.Repeat(section, sections))
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := Read(data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
