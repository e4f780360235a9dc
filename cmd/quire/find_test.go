//go:build unix

package main

import (
	"os"
	"regexp"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestEscStopsTheSearchOfAHugeFile(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ada")
	u.WriteFile("huge.log", "first line\n")
	if err := os.Truncate(u.Path("huge.log"), 2<<30); err != nil {
		t.Fatal(err)
	}
	term := start(u, "--readonly", "huge.log")
	term.Press("Ctrl+F", "Alt+R")
	term.Paste("absent") // as an expression, it is slow enough to be caught at work
	progress := regexp.MustCompile(`searching \d+%`)
	term.WaitUntil(func() bool { return progress.MatchString(term.Screen()) })
	term.Press("Esc")
	term.WaitGone("earching")
	leave(t, term, "Ctrl+Q")
}

func TestFindInFiles(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "ada")
	u.WriteFile(".gitignore", "*.log\n")
	u.WriteFile("a.log", "needle\n")
	u.WriteFile("b.txt", "hay\na needle\n")
	term := start(u)
	term.Press("Alt+G")
	term.Type("needle\r")
	term.WaitFor("b.txt:2  a needle")
	if _, _, shown := term.Find("a.log"); shown {
		t.Error("an ignored file was searched")
	}
	term.Press("Enter")
	term.WaitFor("hay")
	term.Type("X")
	term.Press("Ctrl+S")
	u.WaitForFile("b.txt", "hay\na Xneedle\n")
}
