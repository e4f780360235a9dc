package markdown

import (
	"fmt"
	"html"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

func props(pairs ...string) (p piece.Props) {
	for i := 0; i < len(pairs); i += 2 {
		p = p.With(pairs[i], pairs[i+1])
	}
	return p
}

// A paragraph is some spans with their paragraph properties.
type paragraph struct {
	props piece.Props
	spans []blocks.Span
}

// documentOf returns the blocks of a text that has these paragraphs.
func documentOf(paragraphs ...paragraph) blocks.Document {
	table := piece.NewTable(piece.Text{})
	for _, p := range paragraphs {
		for _, s := range append(slices.Clip(p.spans), blocks.Span{Text: "\n"}) {
			_ = table.Apply(piece.Edit{From: table.Len(), To: table.Len(), Text: s.Text, Props: schema.Over(s.Props, p.props)}) // the end always fits
		}
	}
	return blocks.Of(table.Snapshot())
}

// dotAddress holds a GIF of one pixel.
const dotAddress = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7"

func tidySources() []string {
	return []string{
		"# Title\n\nSome *light*, **heavy**, ***both***, ~~gone~~, `code`, <u>under</u> and <mark>lit</mark> snake_case & co.\n",
		"[a **b**](http://example.com/a \"title\") <http://example.com> <me@example.com>\n\nhttps://example.com/~a/_b <https://example.com/_c>\n",
		"- a\n  1. b\n  2. c\n- d\n\n* other\n\n7. loose\n\n   more\n\n8. items\n",
		"> one\n>\n> > two\n>\n> - item\n\n> apart\n",
		"```go\na\n\nb\n```\n\n```go\nc\n```\n",
		"- a\n  ```\n  code\n  ```\n- b\\\n  c\n",
		"- [ ] to do\n- [x] *done*\n- [x](/link)\n- [ ]\n\nH<sub>2</sub>O and x<sup>2</sup>\n",
		"| a      |    b |  c  |\n| :----- | ---: | :-: |\n| 1<br>2 | 日本 | \\|  |\n| `\\|`   |   -5 | # x |\n",
		"|              |\n| ------------ |\n| a<br><br>*b* |\n",
		"Tea![^a] and[^2]\\(so)[^a]\n\n[^a]: Ibid.[^in]\n\n    More.\n\n[^2]:\n    - one\n    - two\n\n[^in]: Inner.\n",
		"a\n\n" + pageBreakSource + "\n\n![A dot][picture-1] ![Again][picture-1]\n\n[picture-1]: " + dotAddress + "\n",
		"---\ntitle: x\n---\n\nwords\n\n---\n\n![alt](a.png) <kbd>x</kbd>\n",
		"1. a\n   > b\n   > c\n2. d\n\n- e\n\n  | f |\n  |---|\n\n- g\n",
		"> | [a] |\n> |---|\n\n[a]: /needed\n",
		"| a |\n|---|\n| b | surplus |\n",
		"> [!WARNING]\n> Hot.\n\n> [!note] Its title\n> Words.\n\nSee [[Other note]], [[a_b|c]] and ![[d.png]].\n",
		"If $a_1 * b_{2} < \\alpha$ or $$\\sum_i x_i$$, pay $5 or *$6*.\n\n$$\n\\frac{a_1}{b_1} \\\\\nc\n$$\n",
		"[^unused]: Its [words].\n\n[words]: /needed\n\nA [words](/needed) <!-- b -->\n",
		"A[^t]\n\n[^t]: A table.\n\n    | a |\n    |---|\n",
	}
}

func TestTidySourceComesBackAsItWas(t *testing.T) {
	for i, source := range tidySources() {
		d := Read([]byte(source))
		if got, lost := Write(d); string(got) != source || len(lost) > 0 {
			t.Errorf("%q became %q, losing %q", source, got, lost)
		}
		if want := i >= 11; keepsSource(d) != want {
			t.Errorf("%q: keeps source is not %v", source, want)
		}
	}
}

func TestReadGivesRealProperties(t *testing.T) {
	text := Read([]byte("\ufeff## A\r\n\r\nb\n**c** [d]\n\n[d]: /u\n\n- e\n  1. f\n\n> g\n\n    h\n")).Text()
	if want := "A\nb c d\ne\nf\ng\nh"; text.String() != want {
		t.Fatalf("got %q, want %q", text, want)
	}
	for at, want := range map[int]piece.Props{
		1:  props(schema.Style, "heading2"),
		2:  props(),
		4:  props(schema.Bold, schema.On),
		6:  props(schema.Link, "/u"),
		8:  props(schema.List, schema.Bullet),
		10: props(schema.List, schema.Number, schema.Indent, "1"),
		12: props(schema.Style, schema.Quotation),
		15: props(schema.Style, schema.CodeBlock),
	} {
		if got := text.PropsAt(at); got != want {
			t.Errorf("at %d: got %v, want %v", at, got, want)
		}
	}
}

func TestOnlyTheBlockThatNeedsItIsKept(t *testing.T) {
	text := Read([]byte("- a\n\n  | b |\n  |---|\n- c\n")).Text()
	if want := "a\n| b |\n|---|\nc"; text.String() != want {
		t.Errorf("got %q, want %q", text, want)
	}
}

func TestWriteNamesWhatIsLost(t *testing.T) {
	source, lost := Write(documentOf(paragraph{props(schema.Align, schema.Centre, schema.Indent, "1"), []blocks.Span{
		{Text: "red ", Props: props(schema.Colour, "red")}, {Text: "script", Props: props(schema.Link, "javascript:x")},
	}}))
	if want := []string{"alignment", "colours", "indents", "links to scripts"}; string(source) != "red script\n" || !slices.Equal(lost, want) {
		t.Errorf("got %q, losing %q", source, lost)
	}
}

// shown lists each character that is not white space, with its formatting.
func shown(words string, p piece.Props) (all []string) {
	for _, r := range words {
		if !unicode.IsSpace(r) {
			all = append(all, fmt.Sprintf("%c %v", r, p))
		}
	}
	return all
}

func shownBy(page string) (all []string) {
	keys := map[string]string{"strong": schema.Bold, "em": schema.Italic, "del": schema.Strike, "u": schema.Underline, "code": schema.Code, "a": schema.Link}
	var p piece.Props
	for _, m := range regexp.MustCompile(`<(/?)(\w+)(?: href="([^"]*)")?[^>]*>|[^<]+`).FindAllStringSubmatch(page, -1) {
		switch key := keys[m[2]]; {
		case m[2] == "":
			all = append(all, shown(html.UnescapeString(m[0]), p)...)
		case key == "":
		case m[1] == "/":
			p = p.With(key, "")
		case key == schema.Link:
			address, _ := url.PathUnescape(html.UnescapeString(m[3]))
			p = p.With(key, address)
		default:
			p = p.With(key, schema.On)
		}
	}
	return all
}

func drawSpan(t *rapid.T) (s blocks.Span) {
	bits := []string{"a", "b", "é", " ", " ", "\t", "\r", "\u00a0", "<script>", "1.", "1", "&amp;", "amp;", "---", "```", "[x] ", "]:", "http://a.b", "    "}
	bits = append(bits, strings.Split("*_#`~[]()<>!&\\-+=|:.$^\"“", "")...)
	s.Text = strings.Join(rapid.SliceOfN(rapid.SampledFrom(bits), 1, 3).Draw(t, "text"), "")
	for _, key := range []string{schema.Bold, schema.Italic, schema.Strike, schema.Underline, schema.Code} {
		s.Props = s.Props.With(key, rapid.SampledFrom([]string{"", "", schema.On}).Draw(t, key))
	}
	links := []string{"", "", "", "", "http://a.b", "/a (b", `<\&amp;`, "&#106;avascript:x"}
	s.Props = s.Props.With(schema.Link, rapid.SampledFrom(links).Draw(t, "link"))
	return s
}

func drawParagraph(t *rapid.T) paragraph {
	one := func(values ...string) string { return rapid.SampledFrom(values).Draw(t, "value") }
	return paragraph{props(
		schema.Style, one("", "", "heading2", schema.Quotation, schema.CodeBlock), schema.List, one("", "", schema.Bullet, schema.Number),
		schema.Indent, one("", "1", "2"), schema.LineBreak, one("", schema.On), schema.Start, one("", "", "9"), schema.Loose, one("", "", schema.On),
	), rapid.SliceOfN(rapid.Custom(drawSpan), 0, 5).Draw(t, "spans")}
}

func TestWrittenTextShowsTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		paragraphs := rapid.SliceOfN(rapid.Custom(drawParagraph), 1, 5).Draw(t, "paragraphs")
		var want []string
		var words strings.Builder
		for _, p := range paragraphs {
			for _, s := range p.spans {
				if p.props.Get(schema.Style) == schema.CodeBlock {
					s.Props = props(schema.Code, schema.On)
				}
				want = append(want, shown(s.Text, s.Props)...)
				words.WriteString(s.Text)
			}
			words.WriteByte(' ')
		}
		source, _ := Write(documentOf(paragraphs...))
		page := toHTML(source)
		if got := shownBy(page); !slices.Equal(got, want) {
			t.Fatalf("%q shows %q, want %q", source, got, want)
		}
		if got := wordsOf(page); !slices.Equal(got, strings.Fields(words.String())) {
			t.Fatalf("%q shows %q, want %q", source, got, words.String())
		}
	})
}

// Any bytes can be read and written, and as plain text they stay those words.
func FuzzMarkdown(f *testing.F) {
	for _, source := range tidySources() {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, s string) {
		d := Read([]byte(s))
		if back := blocks.Of(d.Text()); !reflect.DeepEqual(d.Blocks, back.Blocks) || d.About != back.About {
			t.Errorf("the blocks of %q differ from those of their text", s)
		}
		Page(d)
		if source, _ := Write(d); len(source) == 0 && strings.TrimSpace(d.Text().String()) != "" {
			t.Errorf("%q became nothing", s)
		}
		s = strings.ReplaceAll(strings.ToValidUTF8(s, ""), "\x00", "")
		if source, _ := Write(blocks.Of(piece.FromString(s))); !slices.Equal(wordsOf(toHTML(source)), strings.Fields(s)) {
			t.Errorf("the words %q became %q", s, source)
		}
	})
}

func TestFrontMatterIsNoHeading(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", " \n"} {
		source := strings.ReplaceAll("---\n# a comment\ntitle: x\n---\n## Tides\n", "\n", end)
		if got, want := Headings(source), []Heading{{2, strings.Index(source, "## "), "Tides"}}; !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", source, got, want)
		}
	}
}

func TestEmptyItemsEndNoOuterList(t *testing.T) {
	for source, want := range map[string]string{
		"1.\n   -\n   a\n2.\n":             "1. -\n   a\n2.\n",
		"> -\n>   1. a\n> - b\n":           "> - 1. a\n> - b\n",
		"-\n  -\n    -\n":                  "-\n  -\n    -\n",
		"- a\n\n  - b\n\n    -\n\n    c\n": "- a\n\n  - b\n\n    -\n\n    c\n",
		"1.\n\n   - a\n":                   "1.\n\n- a\n",
	} {
		if got, _ := Write(Read([]byte(source))); string(got) != want {
			t.Errorf("%q became %q, want %q", source, got, want)
		}
	}
}
