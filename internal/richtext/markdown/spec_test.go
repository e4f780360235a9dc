package markdown

import (
	"bytes"
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	renderer "github.com/yuin/goldmark/renderer/html"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
)

func toHTML(source []byte) string {
	var b bytes.Buffer
	// Its own block parsers misread some empty items; see listParser.
	p := parser.NewParser(parser.WithBlockParsers(blockParsers()...), parser.WithInlineParsers(parser.DefaultInlineParsers()...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...))
	m := goldmark.New(goldmark.WithParser(p), goldmark.WithExtensions(extension.Strikethrough, extension.Table, extension.TaskList),
		goldmark.WithRendererOptions(renderer.WithUnsafe(), renderer.WithXHTML()))
	_ = m.Convert(source, &b) // a Buffer cannot fail
	return b.String()
}

// collapse makes one space of each run of spaces, tabs and newlines, except
// inside <pre> and <code>.
func collapse(page string) string {
	return regexp.MustCompile(`(?s)<pre.*?</pre>|<code.*?</code>|[ \t\n]+`).ReplaceAllStringFunc(page, func(s string) string {
		if s[0] == '<' {
			return s
		}
		return " "
	})
}

func wordsOf(page string) []string {
	return strings.Fields(html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, "")))
}

func keepsSource(d blocks.Document) bool {
	return slices.ContainsFunc(d.Blocks, func(b blocks.Block) bool {
		return b.Style == schema.SourceStyle || slices.ContainsFunc(b.Spans, blocks.Span.IsSource)
	})
}

// throughQuire returns the blocks of a source that has been saved as a .quire file.
func throughQuire(t *testing.T, source string) blocks.Document {
	t.Helper()
	text, err := quirefile.Decode(quirefile.Encode(Read([]byte(source)).Text()))
	if err != nil {
		t.Fatalf("%q: %v", source, err)
	}
	return blocks.Of(text)
}

// An example is the same if goldmark, with GitHub's extensions, renders it alike before and after.
func TestGitHubExamples(t *testing.T) {
	const wantSame = 669
	data := os.Getenv("QUIRE_DATA")
	if data == "" {
		t.Skip("set QUIRE_DATA to a directory that holds gfm/spec.txt")
	}
	file, err := os.ReadFile(filepath.Join(data, "gfm", "spec.txt"))
	if err != nil {
		t.Fatal(err)
	}
	render := func(source []byte, section string) string {
		if section != "autolink" { // goldmark's bare links would change the other examples
			return collapse(toHTML(source))
		}
		var b bytes.Buffer
		_ = goldmark.New(goldmark.WithExtensions(extension.GFM)).Convert(source, &b) // a Buffer cannot fail
		return collapse(b.String())
	}
	examples := regexp.MustCompile("(?ms)^`{32} example ?(\\w*)\n(.*?)^\\.\n").FindAllStringSubmatch(string(file), -1)
	same := 0
	for i, e := range examples {
		before := strings.ReplaceAll(e[2], "→", "\t")
		after, lost := Write(throughQuire(t, before))
		got, want := render(after, e[1]), render([]byte(before), e[1])
		if !slices.Equal(wordsOf(got), wordsOf(want)) || len(lost) > 0 {
			t.Errorf("example %d: %q became %q, with other words or losing %q", i+1, before, after, lost)
		}
		if got == want {
			same++
		} else {
			t.Logf("example %d %s differs: %q became %q", i+1, e[1], before, after)
		}
	}
	t.Logf("%d of %d are the same", same, len(examples))
	if same < wantSame {
		t.Errorf("want at least %d", wantSame)
	}
}

// Each example goes to a .quire file and back. It is the same if goldmark then
// renders the specification's HTML, byte for byte once both are collapsed.
func TestCommonMarkExamples(t *testing.T) {
	const wantSame, wantModelled = 649, 477
	data := os.Getenv("QUIRE_DATA")
	if data == "" {
		t.Skip("set QUIRE_DATA to a directory that holds commonmark/commonmark-spec.json")
	}
	file, err := os.ReadFile(filepath.Join(data, "commonmark", "commonmark-spec.json"))
	if err != nil {
		t.Fatal(err)
	}
	var examples []struct {
		Markdown, HTML string
		Example        int
	}
	if err := json.Unmarshal(file, &examples); err != nil {
		t.Fatal(err)
	}
	same, modelled := 0, 0
	for _, e := range examples {
		d := throughQuire(t, e.Markdown)
		source, lost := Write(d)
		got := toHTML(source)
		if !slices.Equal(wordsOf(got), wordsOf(e.HTML)) || len(lost) > 0 {
			t.Errorf("example %d: %q became %q, with other words or losing %q", e.Example, e.Markdown, source, lost)
		}
		if collapse(got) != collapse(e.HTML) {
			t.Logf("example %d differs: %q became %q", e.Example, e.Markdown, source)
			continue
		}
		same++
		if !keepsSource(d) {
			modelled++
		}
	}
	t.Logf("%d of %d are the same, %d of them with no kept source", same, len(examples), modelled)
	if same < wantSame || modelled < wantModelled {
		t.Errorf("want at least %d and %d", wantSame, wantModelled)
	}
}
