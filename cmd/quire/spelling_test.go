//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

// withSpeller returns a user who has only one speller, which runs a script.
func withSpeller(t *testing.T, program, script string) *ptytest.User {
	t.Helper()
	u, bin := ptytest.NewUser(t, "ann"), t.TempDir()
	noError(t, os.WriteFile(filepath.Join(bin, "script"), []byte("#!/bin/sh\nPATH=/usr/bin:/bin\n"+script), 0o600))
	// A file that this process has had open could not be run.
	noError(t, exec.Command("install", filepath.Join(bin, "script"), filepath.Join(bin, program)).Run())
	u.Env = append(slices.DeleteFunc(u.Env, func(s string) bool { return s == "QUIRE_SPELLING=off" }), "PATH="+bin)
	return u
}

func isUnderlined(term *ptytest.Term, word string) bool {
	x, y, found := term.Find(word)
	return found && term.Cell(x, y).Underline
}

func TestSpellingWithRealPrograms(t *testing.T) {
	t.Parallel()
	for program, flags := range map[string][]string{"hunspell": nil, "aspell": {"--private"}} {
		t.Run(program, func(t *testing.T) {
			path, _ := exec.LookPath(program)
			if exec.Command(path, "-a", "-d", "en_US").Run() != nil {
				t.Skip(program + " or its English is not installed")
			}
			u := withSpeller(t, program, "exec "+path+` "$@"`)
			u.WriteFile("a.md", "One wrod of zorblat.\n")
			term := u.Edit(append(flags, "a.md")...)
			term.WaitUntil(func() bool { return isUnderlined(term, "wrod") && isUnderlined(term, "zorblat") })
			for _, step := range [][2]string{{"wrod", "word"}, {"zorblat", "my word list"}} {
				term.Press("Alt+~")
				term.WaitFor("Spelling of " + step[0])
				term.Type(step[1])
				term.Press("Enter")
				term.WaitGone("Spelling of")
			}
			term.WaitUntil(func() bool { return !isUnderlined(term, "zorblat") })
			term.Leave("Ctrl+S", "Ctrl+Q")
			list, _ := os.ReadFile(filepath.Join(u.Config, "quire", "words.txt"))
			if text := u.ReadFile("a.md"); text != "One word of zorblat.\n" || (string(list) == "zorblat\n") != (flags == nil) {
				t.Errorf("the file holds %q, and the list %q", text, list)
			}
			if flags == nil {
				u.Env = append(u.Env, "PATH=")
				if out := u.Succeed("bug", "--scrub", "-o", "bug.jsonl") + u.Succeed("replay", "bug.jsonl"); strings.Contains(out, "zorblat") {
					t.Errorf("the scrubbed replay shows %s", out)
				}
			}
		})
	}
}

func TestAHangingSpellerDelaysNoKey(t *testing.T) {
	t.Parallel()
	u := withSpeller(t, "hunspell", `echo '@(#)'; read word; echo asked > "$HOME/asked"; sleep 60`)
	u.Env = append(u.Env, "HOME="+u.Path(""))
	u.WriteFile("a.txt", "wrod\n")
	term := u.Edit("a.txt")
	u.WaitForFile("asked", "asked\n")
	term.Press("Alt+~")
	term.Type("typed ")
	term.WaitFor("typed wrod")
	term.Leave("Ctrl+S", "Ctrl+Q")
	u.WaitForFile("a.txt", "typed wrod\n")
}
