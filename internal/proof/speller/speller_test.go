//go:build unix

package speller

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/proof"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// with returns a speller that finds only one program: a script, or with none, the real one.
func with(t *testing.T, program, script string) *Speller {
	t.Helper()
	dir := t.TempDir()
	if script != "" {
		must(t, os.WriteFile(filepath.Join(dir, program), []byte("#!/bin/sh\nPATH=/usr/bin:/bin\n"+script), 0o700))
	} else if path, err := exec.LookPath(program); err != nil {
		t.Skip(program + " is not installed")
	} else {
		must(t, os.Symlink(path, filepath.Join(dir, program)))
	}
	t.Setenv("PATH", dir)
	s := &Speller{}
	t.Cleanup(s.Close)
	return s
}

func english() proof.Language { return proof.ParseLanguage("en") }

func wants(t *testing.T, s *Speller, l proof.Language, meant map[string]string) {
	t.Helper()
	for word, want := range meant {
		if v, err := s.Check(l, word); err != nil || v.Wrong != (want != "") || v.Wrong && !slices.Contains(v.Suggestions, want) {
			t.Errorf("%s: %+v, %v; want %q", word, v, err, want)
		}
	}
}

func TestRealPrograms(t *testing.T) {
	for _, program := range []string{"hunspell", "aspell"} {
		t.Run(program, func(t *testing.T) {
			s := with(t, program, "")
			if err := s.Ready(english()); err != nil {
				t.Skip(err)
			}
			wants(t, s, english(), map[string]string{"hello": "", "helo": "hello", "doesn’t": "", "dosn’t": "doesn't", "soft\u00adware": ""})
			wants(t, s, proof.ParseLanguage("en-ZZ"), map[string]string{"wrod": "word"})
			if err := s.Ready(proof.ParseLanguage("zxx")); err == nil || !strings.Contains(err.Error(), "install one, such as "+program+"-zxx") {
				t.Errorf("with no dictionary: %v", err)
			}
		})
	}
}

func TestFrench(t *testing.T) {
	s, french := with(t, "hunspell", ""), proof.ParseLanguage("fr-FR")
	if err := s.Ready(french); err != nil {
		t.Skip(err)
	}
	wants(t, s, french, map[string]string{"l’école": "", "e\u0301te\u0301": "", "aujourd'hui": "", "fenètre": "fenêtre"})
}

func TestNoProgram(t *testing.T) {
	if err := with(t, "other", "true").Ready(english()); !errors.Is(err, ErrNoProgram) {
		t.Errorf("got %v", err)
	}
}

func TestAFaultyProgramIsGivenUp(t *testing.T) {
	const greet = "echo '@(#) fake'; read word; "
	for script, want := range map[string]error{
		"sleep 60": errSilent, "echo hello; sleep 60": errNonsense, greet + "sleep 60": errSilent, greet + "exit 1": errEnded,
		greet + "yes '*'": errNonsense, greet + "cat /dev/zero": errNonsense, greet + "echo '& other 1 0: x'; echo; sleep 60": errNonsense,
	} {
		t.Run(script, func(t *testing.T) {
			s := with(t, "hunspell", script)
			if errors.Is(want, errSilent) {
				s.Patience = 100 * time.Millisecond
			}
			var err error
			for _, word := range []string{"one", "two", "six"} {
				var v Verdict
				v, err = s.Check(english(), word)
				if v.Wrong {
					t.Errorf("%s is called wrong", word)
				}
			}
			if !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		})
	}
}

func TestAWordThatKillsTheProgramCostsOnlyItself(t *testing.T) {
	s := with(t, "aspell", `echo '@(#)'; while read word; do [ $word = ^fatal ] && exit; printf '& %s 2 0: good, \033[2J\n\n' ${word#^}; done`)
	for range 5 {
		wants(t, s, english(), map[string]string{"fatal": ""})
	}
	if v, err := s.Check(english(), "bad"); err != nil || !slices.Equal(v.Suggestions, []string{"good"}) {
		t.Errorf("got %+v, %v", v, err)
	}
}

func TestWordList(t *testing.T) {
	for private, want := range map[bool]string{false: "quire\nO'Bravo\n", true: "quire"} {
		s := with(t, "hunspell", `echo '@(#)'; while read word; do printf '& %s 1 0: x\n\n' ${word#^}; done`)
		s.List.Path, s.List.Private = filepath.Join(t.TempDir(), "words.txt"), private
		must(t, os.WriteFile(s.List.Path, []byte("quire"), 0o600))
		kept, err := s.List.Add("O’Bravo")
		must(t, errors.Join(err, s.Ready(english())))
		wants(t, s, english(), map[string]string{"Quire’s": "", "O'Bravo": "", "o'bravo": "x"})
		if data, _ := os.ReadFile(s.List.Path); string(data) != want || kept == private {
			t.Errorf("private: %v; kept: %v; the file holds %q", private, kept, data)
		}
	}
}
