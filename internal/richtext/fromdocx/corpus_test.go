package fromdocx

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/net/html"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/docx"
	"quire/internal/richtext/internal/foreign"
	"quire/internal/richtext/internal/formattest"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
)

// A tally is how many of each word, and of each kind of thing in angle brackets, a document has.
type tally map[string]int

func (t tally) addWords(text string) {
	for word := range strings.FieldsFuncSeq(text, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsNumber(c) }) {
		t[word]++
	}
}

// tallyOf counts a document without the spans and newlines that have a key.
func tallyOf(d blocks.Document, without string) tally {
	all, tables := tally{}, map[string]bool{"": true}
	var text strings.Builder
	for _, b := range d.Blocks {
		tables[b.Direct.Place().Table] = true
		// Pandoc does not see that a whole row or cell is tracked, and finds its words both ways.
		inTrackedCell := b.Direct.Place().Table != "" && b.End.Get(without) != ""
		for _, s := range b.Spans {
			switch {
			case s.Props.Get(without) != "" && !inTrackedCell:
				continue
			case s.Props.Get(schema.NoteMark) != "":
				all["<note>"]++
			case s.Props.Get(schema.Picture) != "":
				all["<img>"]++
			}
			text.WriteString(s.Text)
		}
		if b.End.Get(without) == "" || b.Direct.Place().Table != "" {
			text.WriteString("\n")
		}
	}
	all.addWords(text.String())
	all["<table>"] = len(tables) - 1
	return all
}

// tallyOfPandoc counts pandoc's HTML, but for its equations, which it writes in TeX.
func tallyOfPandoc(t *testing.T, page string) tally {
	root, err := html.Parse(strings.NewReader(page))
	if err != nil {
		t.Fatal(err)
	}
	all := tally{}
	var text strings.Builder
	var walk func(*html.Node)
	walk = func(n *html.Node) {
		has := func(class string) bool {
			return slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Key == "class" && strings.HasPrefix(a.Val, class) })
		}
		switch {
		case n.Type == html.TextNode:
			text.WriteString(n.Data)
		case has("footnote-ref"), has("math"):
			text.WriteString(" ")
			if has("footnote-ref") {
				all["<note>"]++
			}
			return
		case n.Data == "table" || n.Data == "img":
			all["<"+n.Data+">"]++
		}
		for child := range n.ChildNodes() {
			walk(child)
		}
	}
	walk(root)
	all.addWords(text.String())
	return all
}

func checkAgainstPandoc(t *testing.T, data []byte, result Result) {
	lost := strings.Join(result.Lost, "; ")
	for mode, without := range map[string]string{"accept": blocks.Deleted, "reject": blocks.Inserted} {
		ours := tallyOf(result.Document, without)
		for thing, want := range tallyOfPandoc(t, formattest.Pandoc(t, "docx", string(data), "--to=html", "--mathjax", "--quiet", "--track-changes="+mode)) {
			named := thing == "<img>" && strings.Contains(lost, "descriptio") || thing == "<table>" && strings.Contains(lost, foreign.LostNested)
			if ours[thing] < want && !named {
				t.Errorf("%s: pandoc finds %q %d times, and we find it %d times", mode, thing, want, ours[thing])
			}
		}
	}
}

func TestCorpus(t *testing.T) {
	if os.Getenv("QUIRE_DATA") == "" {
		t.Skip("QUIRE_DATA is not set")
	}
	names, _ := filepath.Glob(filepath.Join(os.Getenv("QUIRE_DATA"), "docx", "*", "*.docx"))
	if len(names) == 0 {
		t.Fatal("QUIRE_DATA has no Word files")
	}
	for _, name := range names {
		t.Run(filepath.Base(name), func(t *testing.T) {
			data, err := os.ReadFile(name)
			if err != nil {
				t.Fatal(err)
			}
			result := read(t, data)
			t.Logf("%s\nlost: %q", formattest.Outline(result.Document), result.Lost)
			if pandocReads(name) {
				checkAgainstPandoc(t, data, result)
			} else {
				t.Log("pandoc is missing, or does not read it")
			}
		})
	}
}

func pandocReads(name string) bool { return exec.Command("pandoc", "--to=plain", name).Run() == nil }

const sample = formattest.Sample + "\n___\n\n```\nx := 1\n\n\ty()\n```\n\n7. seven\\\n   broken\n\nSee [lists](#lists).\n"

func TestWhatPandocWrites(t *testing.T) {
	source := sample + "\nTea.[^a]\n\n- [x] wash\n\n[^a]: *Ibid.*\n"
	data := []byte(formattest.Pandoc(t, "markdown", source, "--to=docx", "--output=-", "--toc"))
	result := read(t, data)
	checkAgainstPandoc(t, data, result)
	formattest.WantAll(t, formattest.Outline(result.Document), "{field=contents|}\n{style=heading1}Tides", "{code=on|coded}",
		"{list=number}one\n{indent=1 list=bullet}inner\n{indent=2 list=number}deep", "{list=number}afresh", "{style=quotation}Quoted.", "header=on}Port",
		"{style=markdown}___\n{style=code}x := 1\n{style=code}\n", "start=7}seven\n{break=on indent=1}broken", "{link=#lists|lists}",
		"Tea.{note=n1|}", "task=done}wash", "{note=n1}{italic=on|Ibid.}")
}

func TestWhatQuireWritesReadsBack(t *testing.T) {
	page := formattest.Page(sample)
	for range 2 { // the first time, a table that was source becomes a real one
		data, _ := docx.Write(page, "")
		result := read(t, data)
		if len(result.Lost) > 0 || result.Document.Styles != (schema.Sheet{}) {
			t.Errorf("lost %q, and defined %v", result.Lost, result.Document.Styles.Definitions())
		}
		formattest.WantAll(t, formattest.Outline(result.Document), "{style=heading1}Tides\nSome {bold=on|bold}, {italic=on|slanted}, {strike=on|struck} and {code=on|coded}",
			"{list=number}one\n{indent=1 list=bullet}inner\n{indent=2 list=number}deep\n{indent=1 list=bullet}again\n{list=number}two\nBetween.",
			"{style=quotation}Quoted.\n{cell=t1.1.11 header=on}Port", "{align=right cell=t1.2.12}{bold=on|6.7}\n{style=markdown}___\n"+
				"{style=code}x := 1\n{style=code}\n{style=code}\ty()\n{list=number start=7}seven\n{break=on indent=1}broken\nSee {link=#lists|lists}.")
		page = markdown.Page(result.Document)
	}
}
