package syntax

import (
	"cmp"
	"context"
	"strings"

	"github.com/alecthomas/chroma/v3"
	"github.com/alecthomas/chroma/v3/lexers"
)

// A Block is whole lines of code among prose.
type Block struct {
	Language string // as after a fence of Markdown; "" asks for a guess
	From, To int
}

// HighlightBlocks lexes the blocks that reach into a window, each by itself. One in no known language is all a String.
func (h *Highlighter) HighlightBlocks(ctx context.Context, w Window, blocks []Block) (r Result) {
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(h.Timeout, defaultTimeout))
	defer cancel()
	for _, b := range blocks {
		code := w.Text.Slice(b.From, b.To)
		name := strings.TrimLeft(b.Language, " {.")
		name = name[:strings.IndexAny(name+" ", " \t,}{")]
		if name == "" {
			name = guess(code.String())
		}
		spans := []Span{{0, code.Len(), String}}
		if lexer := h.named(name); lexer != nil {
			spans = h.lex(ctx, lexer, Window{Text: code, From: max(0, w.From-b.From), To: min(b.To, w.To) - b.From}).Spans
		}
		for _, s := range spans {
			r.Spans = append(r.Spans, Span{b.From + s.From, b.From + s.To, s.Kind})
		}
	}
	return r
}

func (h *Highlighter) named(name string) chroma.Lexer {
	if name == "" {
		return nil
	}
	return h.remembered("```"+name, func() chroma.Lexer { return lexers.Get(name) })
}

// guess names the language that has the most of its signs in some code, or none. Few of chroma's lexers can tell their own.
func guess(code string) (language string) {
	if program := interpreter(code); program != "" {
		return program
	}
	var lines strings.Builder // with no indentation, so that a sign can ask for the start of a line
	for line := range strings.Lines(code[:min(len(code), 4<<10)]) {
		lines.WriteString("\n" + strings.TrimSpace(line))
	}
	text, most := lines.String()+"\n", 0
	for _, l := range []struct{ name, signs string }{
		{"go", "\npackage |\nfunc | := |fmt.|err != nil|\nimport (| struct {"},
		{"python", "\ndef |\nimport |\nfrom |):\n|self.|\nprint(|\nelif | None| in range("},
		{"javascript", "\nconst |\nlet |function |) => |console.| === |\nexport |require(| from '| from \""},
		{"rust", "\nfn |\npub fn |let mut |\nuse std|println!|\nimpl |&self"},
		{"c", "\n#include|\n#define|int main(|printf(|\nvoid |\nint "},
		{"java", "\npublic class |public static |System.out|\nprivate |\nimport java"},
		{"sql", "SELECT |FROM |WHERE |INSERT INTO |CREATE TABLE |\nselect "},
		{"html", "</|<!DOCTYPE|/>\n"},
		{"json", "\n{\"|\": \"|\": {|\": [|\n{\n\""},
		{"diff", "\n@@ -|\n+++ |\ndiff --git"},
		{"css", "px;|\ncolor: |\nmargin: |\ndisplay: "},
		{"bash", "\n$ |\nsudo |\necho |\ncd |\nfi\n|; do\n|; then\n|\ngit |\ncurl | install "},
	} {
		count := 0
		for sign := range strings.SplitSeq(l.signs, "|") {
			if strings.Contains(text, sign) {
				count++
			}
		}
		if count > most {
			language, most = l.name, count
		}
	}
	return language
}
