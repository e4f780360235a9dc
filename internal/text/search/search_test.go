package search

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/piece"
)

func compiled(t rapid.TB, q Query) *Pattern {
	p, err := Compile(q)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// drawText returns a short text, and the same in pieces of one byte.
func drawText(t *rapid.T) (string, piece.Text) {
	parts := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "a", "A", "b", "é", "É", " ", "\n", "\r\n"}), 0, 30).Draw(t, "text")
	text, table := strings.Join(parts, ""), piece.NewTable(piece.Text{})
	for i := len(text) - 1; i >= 0; i-- {
		_ = table.Apply(piece.Edit{Text: text[i : i+1]})
	}
	return text, table.Snapshot()
}

func inChunks(t *rapid.T, p *Pattern, text piece.Text, template string) (all []Replacement) {
	s := p.scan(text)
	s.chunk, s.expand = rapid.IntRange(1, 9).Draw(t, "chunk"), p.expander(template, "\n")
	if err := s.run(context.Background(), 0, text.Len()+1, func(r Replacement) error { all = append(all, r); return nil }); err != nil {
		t.Fatal(err)
	}
	return all
}

func TestLiteralsAgainstEveryOffset(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, pieces := drawText(t)
		q := Query{Text: rapid.StringMatching("[aaAbé ]{1,3}").Draw(t, "query"), Word: rapid.Bool().Draw(t, "word"), Case: rapid.Bool().Draw(t, "case")}
		edge := func(at int) bool {
			return !q.Word || at == 0 || at == len(text) || text[at-1] <= ' ' || text[at] <= ' '
		}
		var want []Replacement
		for at := 0; at+len(q.Text) <= len(text); at++ {
			end := at + len(q.Text)
			if (text[at:end] == q.Text || !q.Case && strings.ToLower(text[at:end]) == q.Text) && edge(at) && edge(end) {
				want, at = append(want, Replacement{Match{at, end}, "$1"}), end-1
			}
		}
		if got := inChunks(t, compiled(t, q), pieces, "$1"); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestExpressionsAgainstPackageRegexp(t *testing.T) {
	atoms := []string{"a", "(a)", "(a|b)+", "a*", "é", ".", "(.*)", "^", "$", `\n`, `\s+`, "[^a]", "b?", `\A`, `(\A|b)`, `\z`, "(?P<n>a)"}
	rapid.Check(t, func(t *rapid.T) {
		text, pieces := drawText(t)
		query := strings.Join(rapid.SliceOfN(rapid.SampledFrom(atoms), 1, 3).Draw(t, "query"), "")
		for _, r := range slices.Backward(inChunks(t, compiled(t, Query{Text: query, Regexp: true}), pieces, "<$0,$1>")) {
			text = text[:r.From] + r.Text + text[r.To:]
		}
		plain := strings.NewReplacer("\r\n", "\n").Replace
		if want := regexp.MustCompile("(?im)"+query).ReplaceAllString(plain(pieces.String()), "<${0},${1}>"); plain(text) != want {
			t.Fatalf("got %q, want %q", text, want)
		}
	})
}

func TestWholeWordsTakeTheLongestMatch(t *testing.T) {
	text := piece.FromString("cats cat catsup <a> <b>")
	rapid.Check(t, func(t *rapid.T) {
		for query, want := range map[string][]Replacement{
			"cat|cats": {{Match{0, 4}, "cats"}, {Match{5, 8}, "cat"}},
			"<.*?>":    {{Match{16, 19}, "<a>"}, {Match{20, 23}, "<b>"}},
		} {
			if got := inChunks(t, compiled(t, Query{Text: query, Regexp: true, Word: true}), text, "$0"); !slices.Equal(got, want) {
				t.Fatalf("%s: got %v, want %v", query, got, want)
			}
		}
	})
}

func TestFindGoesRoundAndCounts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text, pieces := drawText(t)
		query := rapid.SampledFrom([]string{"b", "a+", "^", "$"}).Draw(t, "query")
		p := compiled(t, Query{Text: query, Regexp: query != "b"})
		all, pos, backward := inChunks(t, p, pieces, ""), rapid.IntRange(0, len(text)).Draw(t, "pos"), rapid.Bool().Draw(t, "backward")
		var got Result
		if err := p.Find(context.Background(), pieces, pos, backward, func(r Result) { got = r }); err != nil || !got.Done || got.Count != len(all) {
			t.Fatalf("got %+v, %v; want %d matches", got, err, len(all))
		}
		if len(all) == 0 {
			return
		}
		i := max(0, slices.IndexFunc(all, func(r Replacement) bool { return r.From >= pos }))
		if backward {
			i = (i + len(all) - 1) % len(all)
		}
		if *got.Match != all[i].Match || got.Number != i+1 {
			t.Fatalf("got %v, number %d; want number %d of %v", got.Match, got.Number, i+1, all)
		}
	})
}

func TestTemplates(t *testing.T) {
	for _, c := range []struct{ query, template, want string }{
		{`(\w+)=(\w+)`, `$2x\1`, "Onexkey"},
		{`(?P<k>key)`, `${k}\n\t\\$$`, "key\r\n\t\\$"},
		{`\Wone`, `$0`, "=One"},
		{`One\r\n`, `x`, "x"},
	} {
		text := piece.FromString("key=One\r\n")
		got, err := compiled(t, Query{Text: c.query, Regexp: true}).Replacements(t.Context(), text, 0, text.Len(), c.template, "\r\n")
		if err != nil || len(got) != 1 || got[0].Text != c.want {
			t.Errorf("%s with %s: got %+v, %v", c.query, c.template, got, err)
		}
	}
}

func TestBrokenPatternsAndStopping(t *testing.T) {
	for _, text := range []string{"", "(", "[a", "*", `\`, "a{2000}", "\xff"} {
		if _, err := Compile(Query{Text: text, Regexp: true}); err == nil {
			t.Errorf("%q compiled", text)
		}
	}
	ctx, stop := context.WithCancel(t.Context())
	stop()
	if err := compiled(t, Query{Text: "a"}).Find(ctx, piece.FromString("a"), 0, false, func(Result) {}); !errors.Is(err, context.Canceled) {
		t.Errorf("a stopped search gave %v", err)
	}
}

// BenchmarkFile finds $QUIRE_WORD in $QUIRE_FILE, beside grep.
func BenchmarkFile(b *testing.B) {
	name, word := os.Getenv("QUIRE_FILE"), os.Getenv("QUIRE_WORD")
	file, err := os.Open(filepath.Clean(name))
	if err != nil || word == "" {
		b.Skip("set QUIRE_FILE to a large file, and QUIRE_WORD to a word in it")
	}
	defer file.Close()
	info, _ := file.Stat()
	text, p := piece.NewSource(file, int(info.Size())).Text(), compiled(b, Query{Text: word})
	b.Run("quire", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			var last Result
			if err := p.Find(b.Context(), text, 0, false, func(r Result) { last = r }); err != nil || last.Count == 0 {
				b.Fatal(last, err)
			}
		}
	})
	b.Run("grep", func(b *testing.B) {
		for b.Loop() {
			if _, err := exec.Command("grep", "-c", word, name).Output(); err != nil {
				b.Fatal(err)
			}
		}
	})
}
