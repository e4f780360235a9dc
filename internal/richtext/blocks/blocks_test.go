package blocks_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// noExpansion makes a page show all source as code.
type noExpansion struct{}

func (noExpansion) ExpandBlock(*blocks.Page, string) ([]blocks.Block, bool)    { return nil, false }
func (noExpansion) ExpandSpan(*blocks.Page, blocks.Span) ([]blocks.Span, bool) { return nil, false }

// drawText returns a text with known and unknown properties on any ranges.
func drawText(t *rapid.T) piece.Text {
	parts := rapid.SliceOf(rapid.SampledFrom([]string{"a", "é", " ", "\n", "\n", "\r", "\xff"})).Draw(t, "text")
	table := piece.NewTable(piece.FromString(strings.Join(parts, "")))
	formats := rapid.SampledFrom([][2]string{
		{schema.Bold, schema.On}, {schema.Link, "javascript:x"}, {schema.Source, schema.On}, {"unknown", "1"},
		{schema.Style, schema.Body}, {schema.Style, schema.CodeBlock}, {schema.Style, schema.SourceStyle}, {schema.Style, "own"},
		{schema.List, schema.Bullet}, {schema.List, schema.Number}, {schema.List, "unknown"}, {schema.Start, "-1"},
		{schema.Indent, "1"}, {schema.Indent, "99"}, {schema.Quote, "2"}, {schema.LineBreak, schema.On}, {"para.unknown", "1"},
		{schema.StylePrefix + "own", "italic=on para.list=number"},
	})
	for _, format := range rapid.SliceOfN(formats, 0, 12).Draw(t, "formats") {
		from := rapid.IntRange(0, table.Len()).Draw(t, "from")
		e := piece.Edit{From: from, To: rapid.IntRange(from, table.Len()+1).Draw(t, "to"), Key: format[0], Value: format[1]}
		if err := table.Apply(e); err != nil {
			t.Fatal(err)
		}
	}
	return table.Snapshot()
}

// modelled returns the properties of each byte that blocks promise to keep.
func modelled(text piece.Text) (all []piece.Props) {
	for p := range schema.Paragraphs(text) {
		for i := p.From; i < p.To; i++ {
			all = append(all, schema.Only(text.PropsAt(i), schema.IsCharacter))
		}
		all = append(all, p.Props)
	}
	return append(all, schema.SheetOf(text).Definitions())
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := drawText(t)
		d := blocks.Of(text)
		back := d.Text()
		if back.String() != text.String() || !slices.Equal(modelled(back), modelled(text)) || d.Len() != text.Len() {
			t.Fatalf("%q came back as %q, and Len is %d", quirefile.Encode(text), quirefile.Encode(back), d.Len())
		}
	})
}

func TestViewsLeaveTheDocumentAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := drawText(t)
		d := blocks.Of(text)
		blocks.Structure(d.Blocks)
		for _, b := range d.Page(noExpansion{}).Blocks {
			if slices.ContainsFunc(b.Spans, func(s blocks.Span) bool { return s.Link() != "" }) {
				t.Fatalf("the page of %q has a script address", quirefile.Encode(text))
			}
		}
		if !reflect.DeepEqual(d, blocks.Of(text)) {
			t.Fatalf("the blocks of %q changed", quirefile.Encode(text))
		}
	})
}

// outline shows each block as a dot for each of its lists, its number if it is an item, and its text.
func outline(view []blocks.Block) string {
	var all []string
	for _, b := range view {
		lead := strings.Repeat(".", len(b.Lists))
		if b.Item {
			lead += fmt.Sprint(b.Number)
		}
		all = append(all, lead+b.Text())
	}
	return strings.Join(all, " ")
}

func TestNestingAndNumbering(t *testing.T) {
	for _, c := range []struct{ name, file, page, structure string }{
		{"nested", "{:list=number start=7}a\n{:list=bullet indent=1}b\n{:indent=1}c\n{:list=number}d", ".7a ..1b .c .8d", ".7a ..1b .c .8d"},
		{"line break", "{:list=bullet}a\n{:indent=1 break}b", ".1a\nb", ".1a\nb"},
		{"empty paragraph", "{:list=number}a\n\n{:list=number}b", ".1a  .1b", ".1a .2b"},
		{"group", "{:list=number}a\n{:list=number group=2}b", ".1a .1b", ".1a .1b"},
		{"quotation", "{:list=number}a\n{:list=number style=quotation}b", ".1a .2b", ".1a .1b"},
		{"skipped indent", "{:list=number indent=2}a\n{:list=number indent=2}b", ".1a .2b", ".1a ..1b"},
		{"unknown kind", "{:list=star}a", ".1a", "a"},
		{"code", "{:style=code}a\n{:style=code}b", "a b", "a\nb"},
	} {
		text, err := quirefile.Decode([]byte("quire 1\n" + c.file))
		if err != nil {
			t.Fatal(err)
		}
		d := blocks.Of(text)
		if got := outline(d.Page(noExpansion{}).Blocks); got != c.page {
			t.Errorf("%s: the page is %q, want %q", c.name, got, c.page)
		}
		if got := outline(blocks.Structure(d.Blocks)); got != c.structure {
			t.Errorf("%s: the structure is %q, want %q", c.name, got, c.structure)
		}
	}
}

func TestBuiltListsThatTouchStaySeparate(t *testing.T) {
	var b blocks.Builder
	for range 2 {
		list, _ := b.List(blocks.Container{}, blocks.List{Numbered: true, Start: 3})
		b.StartItem(list)
		b.AddParagraph(list, "", []blocks.Span{{Text: "a"}, {Text: blocks.LineBreak}, {Text: "b"}})
		before := b.Checkpoint()
		b.AddCode(list, "go", "removed")
		b.Rollback(before)
		b.EndItem(list)
		b.StartItem(list)
		b.EndItem(list)
	}
	if got, want := outline(blocks.Structure(blocks.Of(b.Document().Text()).Blocks)), ".3a\nb .4 .3a\nb .4"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestIsSafeAddress(t *testing.T) {
	for address, want := range map[string]bool{
		"https://example.com": true, "data": true, "a/data:b": true, "#top": true,
		"javascript:x": false, " JaVa\tScript:x": false, "\x01vbscript:x": false, "da\x00ta:text/html,x": false,
	} {
		if blocks.IsSafeAddress(address) != want {
			t.Errorf("%q: want %v", address, want)
		}
	}
}
