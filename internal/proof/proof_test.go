package proof

import (
	"slices"
	"strings"
	"testing"

	"quire/internal/richtext/schema"
	"quire/piece"
)

func whole(path, text string) Passage {
	return Passage{Path: path, Text: piece.FromString(text), To: len(text)}
}

func listed(t *testing.T, p Passage, words []Word) string {
	t.Helper()
	var all []string
	for _, w := range words {
		if got := p.Text.Slice(w.From, w.To).String(); got != w.Text {
			t.Errorf("%q is said to be where %q is", w.Text, got)
		}
		all = append(all, w.Text)
	}
	return strings.Join(all, " ")
}

func TestOnlyProseIsTaken(t *testing.T) {
	for _, c := range []struct{ path, text, want string }{
		{"a.txt", "It’s 'quoted', well-known; l'Europe—and/or so...on.", "It’s quoted well known l'Europe and or so on"},
		{"a.txt", "see https://exampel.com/x (www.foo.org) me@hom.net main.go /usr/locl ~/binn --flagg", "see"},
		{"a.txt", "utf8 3rd camelCase HTTPServer snake_case a `cod e` NASA caf\xe9", "NASA"},
		{"a.md", "---\ntitle: frnt\n---\n# Head\n\n_one_ `cde` [two](http://x/yy) [six][lbl]&nbsp;<span clas=x>\n\n```go\nfnc\n```\n\n    indnt\n\n- item\n\n    more\n", "Head one two six item more"},
		{"a.md", "---\nruled\n\n---\n", "ruled"},
		{"/r/.git/COMMIT_EDITMSG", "Mend it\n\nSigned-off-by: Xy Zz\n# commnt\nbody\n# ---- >8 ----\ndiff --git a b\n+addd\n", "Mend it body"},
	} {
		p := whole(c.path, c.text)
		if got := listed(t, p, p.Words()); got != c.want || !p.IsProse() {
			t.Errorf("%q gives %q, want %q", c.text, got, c.want)
		}
	}
	for _, path := range []string{"a.go", "Makefile", "CMakeLists.txt"} {
		if whole(path, "").IsProse() {
			t.Errorf("%s is taken for prose", path)
		}
	}
}

func TestWhatOpensFarAboveStillHides(t *testing.T) {
	filling := strings.Repeat("hiddn\n\n", 5000)
	for path, text := range map[string]string{"a.md": "```\n" + filling + "```\n\nlast", "MERGE_MSG": "diff --git a b\n" + filling} {
		p := whole(path, text)
		p.From = len(text) - 100
		if got := listed(t, p, p.Words()); strings.Contains(got, "hiddn") || strings.HasSuffix(text, "last") != (got == "last") {
			t.Errorf("%s gives %q", path, got)
		}
	}
}

func TestFormatsChooseTheWords(t *testing.T) {
	table := piece.NewTable(piece.FromString("one cde\nblck\ntwo"))
	for _, e := range []piece.Edit{
		{From: 4, To: 7, Key: schema.Code, Value: schema.On}, {From: 8, To: 13, Key: schema.Style, Value: schema.CodeBlock},
		{From: 13, To: 17, Key: schema.Align, Value: schema.Justify}, {From: 16, To: 17, Key: schema.LanguageKey, Value: "fr-CA"},
	} {
		if err := table.Apply(e); err != nil {
			t.Fatal(err)
		}
	}
	p := Passage{Text: table.Snapshot(), Rich: true, To: table.Len(), Setting: "de"}
	if all, justified := listed(t, p, p.Words()), listed(t, p, p.JustifiedWords()); all != "one two" || justified != "two" || !p.HasJustified() {
		t.Errorf("the words are %q, and the justified ones %q", all, justified)
	}
	p.To = 12
	if p.HasJustified() || p.Language("").String() != "fr_CA" {
		t.Errorf("justified: %v; language: %v", p.HasJustified(), p.Language(""))
	}
}

func TestLanguage(t *testing.T) {
	for _, c := range []struct{ text, setting, locale, want string }{
		{"---\nlang: \"fr-FR\" # note\n---\n", "de", "es", "fr_FR"}, {"+++\r\nlang = 'it'\r\n+++\r\n", "", "", "it"},
		{"lang: fr", "de", "es", "de"}, {"", "", "pt_BR.UTF-8", "pt_BR"}, {"", "", "C.UTF-8", "en"}, {"", "sr-Latn-RS", "", "sr_RS"},
		{"---\nlang: ../../words\n---\n", "", "", "en"}, {"---\nlang: /tmp/words\n---\n", "", "", ""}, {"", "en-a/", "", "en"},
	} {
		p := whole("a.md", c.text)
		p.Setting = c.setting
		if got := p.Language(c.locale).String(); got != c.want {
			t.Errorf("%+v gives %q", c, got)
		}
	}
	english, russian := ParseLanguage("en").Writes(), ParseLanguage("ru").Writes()
	if !english("café’s") || english("日本語") || english("שלום") || !russian("привет") || russian("word") {
		t.Error("a word is put in the wrong script")
	}
}

func TestPatchHoldsOnlyWhatDiffers(t *testing.T) {
	old, fresh := []Span{{1, 3}, {5, 9}, {20, 22}}, []Span{{1, 3}, {5, 8}, {12, 14}, {20, 22}}
	if p := Diff(old, fresh); len(p) != 6 || !slices.Equal(p.Apply(old, 22), fresh) || Diff(old, old) != nil {
		t.Errorf("%v gives %v", p, p.Apply(old, 22))
	}
}

func FuzzWordsAndPatchesStayInTheText(f *testing.F) {
	f.Add("---\na: b\n---\n> *one* `x`\n```\n", 3, 20)
	f.Add("\xff\xff\xff\xff\x0f’’a’ b-\tc", 0, 99)
	f.Fuzz(func(t *testing.T, text string, from, to int) {
		for _, path := range []string{"a.md", "a.txt", "MERGE_MSG", "a.quire"} {
			p := whole(path, text)
			p.To = min(max(to, 0), len(text))
			p.From, p.Rich = min(max(from, 0), p.To), path == "a.quire"
			listed(t, p, p.Words())
		}
		for _, s := range Patch(text).Apply(nil, 50) {
			if s.From < 0 || s.To < s.From || s.To > 50 {
				t.Errorf("a patch gives %v", s)
			}
		}
	})
}

// goldmark would take minutes over each of these.
func TestTheEndOfALongLineIsCheckedInTime(t *testing.T) {
	for _, mark := range []string{"[a](", ">", "+ ", "*a _b* "} {
		p := whole("a.md", strings.Repeat(mark, (reach-100)/len(mark)-4*padding)+strings.Repeat("word ", padding)+"last")
		p.From = p.To - len("last")
		if got := listed(t, p, p.Words()); got != "last" {
			t.Errorf("after %q, got %q", mark, got)
		}
	}
}
