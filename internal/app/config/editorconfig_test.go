package config

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/app/prefs"
)

func TestGlobs(t *testing.T) {
	as := strings.Repeat("a", 200)
	for _, c := range []struct{ glob, fit, unfit string }{
		{"*", "/a /b/.c", ""},
		{"a*.c", "/a.c /x/abc.c", "/a/b.c /ba.c"},
		{"a/*.c", "/a/b.c", "/x/a/b.c /a/b/c.c"},
		{"/a.c", "/a.c", "/b/a.c"},
		{"a**.c", "/a/b/c.c", "/b.c"},
		{"a/**/b", "/a/b /a/x/y/b", "/ab /a/xb"},
		{"?.c", "/é.c", "/ab.c /.c"},
		{"[a-c-].[!x]", "/b.y /-.y", "/d.y /a.x"},
		{`[\]a]`, "/] /a", "/b"},
		{"a[b/]c", "/a[b/]c", "/abc"},
		{"*.{js,{c,h}pp,}", "/a.js /a.hpp /a.", "/a.pp"},
		{`{a\,b,c}`, "/a,b /c", "/a"},
		{"{one}{}", "/{one}{}", "/one"},
		{`\*\{`, "/*{", "/a{"},
		{"{-3..120}", "/-3 /0 /120", "/-4 /121 /060 /1a"},
		{"{1..99999999999999999999999}", "/123456789012", "/0"},
		{strings.Repeat("{a,aa}", 150), "/" + as, "/" + as + "b"},
		{strings.Repeat("**a", 150), "/" + as, "/" + as + "b"},
		{strings.Repeat("{b,", 1000) + "a" + strings.Repeat("}", 1000), "/a", "/c"},
	} {
		g, err := parseGlob(c.glob)
		if err != nil {
			t.Fatalf("%.40s: %v", c.glob, err)
		}
		for want, paths := range map[bool]string{true: c.fit, false: c.unfit} {
			for path := range strings.FieldsSeq(paths) {
				if g.matches(path) != want {
					t.Errorf("%.40s matching %.40s should be %v", c.glob, path, want)
				}
			}
		}
	}
}

// styleUnder returns the style of sub/a.c, below an outer and an inner .editorconfig.
func styleUnder(t *testing.T, outer, inner string) (prefs.FileStyle, error) {
	dir := t.TempDir()
	sub := filepath.Join(dir, "sub")
	if err := errors.Join(
		os.Mkdir(sub, 0o700),
		os.WriteFile(filepath.Join(dir, ".editorconfig"), []byte("root = true\n"+outer), 0o600),
		os.WriteFile(filepath.Join(sub, ".editorconfig"), []byte(inner), 0o600),
	); err != nil {
		t.Fatal(err)
	}
	return StyleOf(filepath.Join(sub, "a.c"))
}

func TestABrokenGlobCostsOnlyItsSection(t *testing.T) {
	for name, want := range map[string]error{
		"*.[": errOpenBracket, "*.[!": errOpenBracket, "[]": errOpenBracket, "[a-": errOpenBracket, "*.{c,h": errOpenBrace,
		"[z-a]": errBackwards, "{9..1}": errBackwards, strings.Repeat("*", longestGlob+1): errLongGlob,
	} {
		style, err := styleUnder(t, "", "[*]\nindent_style = tab\n["+name+"]\nindent_style = space\n[*.c]\ntab_width = 3\n")
		if !errors.Is(err, want) || !strings.Contains(err.Error(), "line 3") || style != (prefs.FileStyle{Tabs: true, TabWidth: 3}) {
			t.Errorf("%.40s gives %+v, %v", name, style, err)
		}
	}
}

func TestTheNearestAndLatestValueWins(t *testing.T) {
	const outer = "[*]\ntab_width = 8\ninsert_final_newline = true\n[sub/*.c]\nindent_size = 2\n"
	for inner, want := range map[string]prefs.FileStyle{
		"":                                       {TabWidth: 8, IndentSize: 2, FinalNewline: true},
		"[*]\ninsert_final_newline = unset":      {TabWidth: 8, IndentSize: 2},
		"root = TRUE\n[*]\nindent_size = 3":      {TabWidth: 3, IndentSize: 3},
		"root=true\r[*] ; all\rTab_Width: 5 # x": {TabWidth: 5},
		"\xff\xfe" + strings.Join(strings.Split("root=true\r\n[*]\r\ntab_width=5", ""), "\x00") + "\x00": {TabWidth: 5},
	} {
		if style, err := styleUnder(t, outer, inner); err != nil || style != want {
			t.Errorf("%q gives %+v, %v", inner, style, err)
		}
	}
}

func FuzzGlob(f *testing.F) {
	f.Add("{a,[b-c]}*/**/{1..3}\\", "/a/2")
	f.Fuzz(func(t *testing.T, name, path string) {
		g, err := parseGlob("/" + name)
		either, eitherErr := parseGlob("/{" + name + ",**}")
		if err == nil && eitherErr == nil && !strings.ContainsAny(name, `}\[`) && g.matches(path) && !either.matches(path) {
			t.Errorf("%q matches %q, but not as one choice of two", name, path)
		}
	})
}

func TestSizesAndNamesAsTheSpecHasThem(t *testing.T) {
	for source, want := range map[string]prefs.FileStyle{
		"[*]\ntab_width=8\n[*.c]\nindent_size=2": {TabWidth: 8, IndentSize: 2},
		"[*]\ntab_width=3\nindent_size=tab":      {TabWidth: 3, IndentSize: 3},
		"[a]\ntab_width=3\n[.c]\nindent_size=2":  {}, // as [Makefile] is not for Makefile.am
	} {
		if style, err := styleUnder(t, "", source); err != nil || style != want {
			t.Errorf("%q gives %+v, %v", source, style, err)
		}
	}
}
