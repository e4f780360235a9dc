package search

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"quire/layout"
	"quire/piece"
)

func TestSearchFollowsUnicode(t *testing.T) {
	for _, c := range []struct {
		query Query
		want  string // the text, with the matches marked
	}{
		{Query{Text: "purée"}, "«pure\u0301e» «PURÉE» puree"},
		{Query{Text: "pure\u0301e", Case: true}, "«purée» Purée"},
		{Query{Text: "pure"}, "pure\u0301e «pure»"},
		{Query{Text: "한"}, "«\u1112\u1161\u11ab» \u1112\u1161"},
		{Query{Text: "\u1ec7"}, "«e\u0302\u0323» «e\u0323\u0302» e\u0302"},
		{Query{Text: "strasse"}, "«Straße» «STRASSE» «STRAẞE»"},
		{Query{Text: "fuß"}, "«FUSS» «Fuß» fus"},
		{Query{Text: "fus"}, "fuß «FUS»"},
		{Query{Text: "office"}, "«oﬃce» «ofﬁce»"},
		{Query{Text: "φως"}, "«ΦΩΣ» «φωσ»"},
		{Query{Text: "é"}, "\xff«e\u0301»\xc3 «é»\xe2\x82"},
		{Query{Text: "\xffe"}, "«\xffe» \xffE"},
		{Query{Text: "東京", Word: true}, "«東京»都"},
		{Query{Text: "go", Word: true}, "«Go»言語 gö goé"},
		{Query{Text: `\bété\b`, Regexp: true}, "«été» sociétés «e\u0301te\u0301»"},
		{Query{Text: `\Bét`, Regexp: true}, "été soci«ét»és"},
		{Query{Text: `\w+`, Regexp: true}, "«crème», «мир»—«a_1»"},
		{Query{Text: `[\w-.]+`, Regexp: true}, "«é-a.ß» ^"},
		{Query{Text: `[^\W\d]+`, Regexp: true}, "«éa»1 «я»"},
		{Query{Text: `\W`, Regexp: true}, "é«—»я"},
		{Query{Text: `[]\w]+|\\w|\Q\w.\E`, Regexp: true}, `«é]» «\w»`},
		{Query{Text: `pur[éè].$`, Regexp: true}, "«pure\u0301e»\r\n«purèe»"},
		{Query{Text: `e\x{301}`, Regexp: true}, "«e\u0301» é"},
		{Query{Text: `fuß|strasse`, Regexp: true}, "«FUSS» «fuß» «Straße» fus"},
		{Query{Text: `\w|\w\w`, Regexp: true, Word: true}, "«éé» ééé"},
	} {
		text := strings.NewReplacer("«", "", "»", "").Replace(c.want)
		p := compiled(t, c.query)
		rapid.Check(t, func(t *rapid.T) {
			got := text
			for _, r := range slices.Backward(inChunks(t, p, piece.FromString(text), "")) {
				got = got[:r.From] + "«" + got[r.From:r.To] + "»" + got[r.To:]
			}
			if got != c.want {
				t.Fatalf("%+v: got %+q, want %+q", c.query, got, c.want)
			}
		})
	}
}

func TestGroupsKeepTheirSpelling(t *testing.T) {
	text := piece.FromString("e\u0301te\u0301 crème")
	got, err := compiled(t, Query{Text: `(\w+) (?P<b>\w+)(x)?`, Regexp: true}).Replacements(t.Context(), text, 0, text.Len(), "${b} $1$3", "\n")
	if err != nil || len(got) != 1 || got[0].Text != "crème e\u0301te\u0301" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestLiteralsAgainstCanonicalCaselessMatching(t *testing.T) {
	letters := rapid.SampledFrom([]string{"s", "s", "S", "ß", "ſ", "a", "a", "k", "\u212a", "f", "i", "ﬁ", "é", "e\u0301", "E\u0301", "e", "ɐ", "Ɐ", " "})
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(letters, 0, 30).Draw(t, "text"), "")
		query, pieces := strings.Join(rapid.SliceOfN(letters, 1, 3).Draw(t, "query"), ""), piece.FromString(text)
		key := norm.NFD.String
		if query == strings.ToLower(query) {
			key = func(s string) string { return norm.NFD.String(cases.Fold().String(s)) }
		}
		edge := func(at int) bool { return at == len(text) || utf8.RuneStart(text[at]) && layout.Snap(pieces, at) == at }
		var want []Replacement
		for at := 0; at < len(text); at++ {
			for end := at + 1; end <= min(len(text), at+20) && edge(at); end++ {
				if edge(end) && key(text[at:end]) == key(query) {
					want, at = append(want, Replacement{Match: Match{at, end}}), end-1
					break
				}
			}
		}
		if got := inChunks(t, compiled(t, Query{Text: query}), pieces, ""); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// Package regexp is the model, on a text in which an ASCII letter stands for the other.
func TestWordsAgainstPackageRegexp(t *testing.T) {
	atoms := []string{"a", "(a|é)+", "(é)?", "é*?", ".", "(.*)", "^", "$", `\n`, `\b`, `\B`, `\w`, `(\w+)`, `\W*`, `[^\w]`, "(a|aé)", "(|a)+", "|"}
	plain := strings.NewReplacer("é", "x", "É", "X", "\r\n", "\n").Replace
	rapid.Check(t, func(t *rapid.T) {
		text, pieces := drawText(t)
		query := strings.Join(rapid.SliceOfN(rapid.SampledFrom(atoms), 1, 4).Draw(t, "query"), "")
		want := regexp.MustCompile("(?im)"+plain(query)).ReplaceAllString(plain(text), "<${0},${1}>")
		for _, r := range slices.Backward(inChunks(t, compiled(t, Query{Text: query, Regexp: true}), pieces, "<$0,$1>")) {
			text = text[:r.From] + r.Text + text[r.To:]
		}
		if plain(text) != want {
			t.Fatalf("got %q, want %q", text, want)
		}
	})
}

func TestEveryStandInForASCIIIsKnown(t *testing.T) {
	for r := rune(utf8.RuneSelf); r < 0x20000; r++ {
		char := []byte(string(r))
		for _, fold := range []bool{false, true} {
			form := composed(char).text
			if fold {
				form = cases.Fold().Bytes(form)
			}
			if isASCII(form) && (!newLiteral(string(form), fold).hasStandIn(char, 0, len(char)) || len(char) < len(form)) {
				t.Errorf("%U stands for %q", r, form)
			}
		}
	}
}

func TestComposingAgainstPackageNorm(t *testing.T) {
	for r := rune(0); r <= utf8.MaxRune; r++ {
		if char := []byte(string(r)); isUnsettled(char) != (unsettled().next(char, 0) == 0) {
			t.Errorf("%U is outside the spans that are looked at", r)
		}
	}
	parts := []string{"e", "é", "\u0301", "\u0323", "\u212b", "\u1112", "\u1161", "\u11ab", "하", "\u0958", "か", "\u3099", "\U0002f800", "яяяяя", "\xff"}
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(rapid.SampledFrom(parts), 0, 12).Draw(t, "text"), "")
		if got, want := string(composed([]byte(text)).text), norm.NFC.String(text); got != want {
			t.Fatalf("got %+q, want %+q", got, want)
		}
	})
}
