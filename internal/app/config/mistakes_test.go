package config

import (
	"strings"
	"testing"
)

func TestEveryMistakeIsNamed(t *testing.T) {
	for source, want := range map[string]string{
		"tab_width = 0\ncolour = 1\nsize = 2\n[editor]\nwrap = 1\n": "line 1: tab_width must be from 1 to 16. Line 2: there is no setting colour. " +
			"Line 3: there is no setting size. Line 4: there is no setting editor.",
		"wrap = no\nmouse = 1\nscroll_margin = -1\ntoken = secret\nhighlight = 'x'": "line 1: this is not valid TOML. Line 2: mouse has the wrong kind of value. " +
			"Line 3: scroll_margin must be from 0 to 100. Line 4: this is not valid TOML. Line 5: highlight has the wrong kind of value. The file is ignored.",
		"wrap = true\nwrap = false\nname = 'open\nx = 1\n": "line 2: this is not valid TOML. Line 3: this is not valid TOML. Line 4: there is no setting x. The file is ignored.",
		"[keys]\nwrap = false\n":                           "move wrap above [keys]. The file is ignored.",
		"[run]\nkey = 'F1'\n":                              "start each with [[run]]. The file is ignored.",
		"[keys\nF2 = 'save'\n":                             "this is not valid TOML. The file is ignored.",
		"name = [\n1,\n2]\n":                               "name has the wrong kind of value. The file is ignored.",
		strings.Repeat("oops\n", 1000):                     "Line 30: this is not valid TOML. There are more. The file is ignored.",
	} {
		got := parse(source).Problem
		if !strings.HasSuffix(got, want) || len(source) < 1000 && strings.Count(got, "Line") != strings.Count(want, "Line") {
			t.Errorf("%.80q gives\n%s\nwant\n%s", source, got, want)
		}
	}
}

func TestTheKeysOfAnIgnoredFileCanBeChecked(t *testing.T) {
	s := parse("wrap = no\n[keys]\nF3 = 'sav'\n")
	s.Mistake("F3", "no")
	if s.Keys != nil || s.Bindings()["F3"] != "sav" || !strings.HasSuffix(s.Problem, "Line 3: no. The file is ignored.") {
		t.Errorf("%+v", s)
	}
}

func TestAMistakeInARunIsPutAtItsOwnLine(t *testing.T) {
	s := parse("[[run]]\nkey = 'F1'\ncommand = 'a'\n\n[[run]]\nkey = 'F2'\n")
	s.RunMistake(1, "no")
	if !strings.HasSuffix(s.Problem, "line 5: no.") {
		t.Error(s.Problem)
	}
}
