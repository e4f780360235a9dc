package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAMistakeNamesItsLine(t *testing.T) {
	for source, want := range map[string]string{
		"wrap = false\ntoken = secret\n":        "line 2: this is not valid TOML",
		"\n\nwrap = 'no'\n":                     "line 3: wrap has the wrong kind of value",
		"[keys]\nF2 = 3\n":                      "line 2: keys.F2 has the wrong kind of value",
		"# colour\r\ncolour\t= 1\r\n":           "line 2: there is no setting colour",
		"wrap = true\n[editor]\nwrap = 1":       "line 2: there is no setting editor",
		"name = '''\ntheme = 1\n'''\nTheme='x'": "line 4: theme must be one of",
		"\ufeffwrap = true\ntab_width=0":        "line 2: tab_width must be",
		"\nhistory_mb = -1":                     "line 2: history_mb must be",
		"\nkeys = 3":                            "line 2: keys ",
	} {
		s := parse(source)
		if !strings.Contains(s.Problem, want) || strings.Contains(s.Problem, "secret") || s.TabWidth != 4 || s.Theme != "terminal" {
			t.Errorf("%q gives %+v, want %q", source, s, want)
		}
	}
}

func TestABindingIsFoundHoweverItIsWritten(t *testing.T) {
	for _, source := range []string{"[keys]\n'Alt+='\t='x'", "\nkeys.\"Alt+=\" = 'x'", "\nkeys = {F2 = '', 'Alt+=' = 'x'}"} {
		s := parse(source)
		s.Mistake("Alt+=", "no")
		if s.Problem != "config.toml, line 2: no." {
			t.Errorf("%q gives %q", source, s.Problem)
		}
	}
}

func TestEditorconfigMistakeKeepsTheRest(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, ".editorconfig"), []byte("root = true\n[*]\nindent_style = space\ntab_width = wide\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	style, err := StyleOf(filepath.Join(dir, "sub", "a.txt"))
	if !style.Spaces || err == nil || !strings.Contains(err.Error(), ".editorconfig, line 4: ") {
		t.Errorf("%+v, %v", style, err)
	}
}

func TestAMistakeDropsNoHistory(t *testing.T) {
	for _, source := range []string{"history_mb = 50000\nwrap = no", "history_mb = 50000\nwrap = 'no'", "history_mb = -1"} {
		if s := parse(source); s.HistoryMB != 0 || s.Problem == "" {
			t.Errorf("%q gives a cap of %d MiB, and the problem %q", source, s.HistoryMB, s.Problem)
		}
	}
	if s := parse("theme = 'none'"); s.HistoryMB != 1024 {
		t.Errorf("another setting's mistake gives a cap of %d MiB", s.HistoryMB)
	}
}

func TestDeepNestingCostsTheFile(t *testing.T) {
	for _, source := range []string{strings.Repeat("a.", 30_000) + "a = 1", strings.Repeat("a={\n", 15_000)} {
		if s := parse(source); !strings.Contains(s.Problem, "too deeply") {
			t.Errorf("%.20q gives %q", source, s.Problem)
		}
	}
}
