//go:build unix

package main

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func blamed(t *testing.T, u *ptytest.User, args ...string) (lines string) {
	t.Helper()
	for _, line := range jsonLines[blameEntry](t, u, append([]string{"blame"}, args...)...) {
		lines += fmt.Sprintln(line.Author, line.Text)
	}
	return lines
}

// versions returns the text of each version that log lists, by its number.
func versions(t *testing.T, u *ptytest.User, target string, flags ...string) (texts string) {
	t.Helper()
	for _, entry := range jsonLines[logEntry](t, u, append([]string{"log", target}, flags...)...) {
		texts += fmt.Sprintf("%d:%q ", entry.N, succeed(t, u, "cat", target, "--at", strconv.Itoa(entry.N)))
	}
	return texts
}

func TestSharingKeepsTheHistory(t *testing.T) {
	first, relay := ownerOf(t, "a.txt", "secret\n"), ptytest.StartRelay(t)
	term := start(first, "a.txt")
	term.Press("Ctrl+A")
	term.Paste("one\n")
	term.Press("Alt+H", "n")
	term.Type("draft\r")
	term.WaitFor("draft")
	term.Press("Esc")
	term.WaitGone("restore")
	leave(t, term, "Ctrl+S", "Ctrl+Q")
	share := func() string {
		return strings.TrimSpace(succeed(t, first, "share", "a.txt", "--relay", relay.URL, "--detach"))
	}

	second := ptytest.NewUser(t, "second")
	succeed(t, second, "join", share(), "--detach")
	syncAs(t, second, "one\n", "one\ntwo\n")
	succeed(t, first, "share", "a.txt", "--stop")
	link := share()
	syncAs(t, first, "two\n", "two\nthree\n")

	const earlier = `-5:"secret\n" -4:"one\n" -3:"one\n" -2:"one\n" -1:"one\ntwo\n" `
	const present = `0:"one\ntwo\n" 1:"one\ntwo\nthree\n" `
	if got := versions(t, first, "a.txt", "--earlier"); got != earlier+present {
		t.Errorf("with --earlier the versions are %s", got)
	}
	if got := versions(t, first, "a.txt"); got != present {
		t.Errorf("the versions are %s", got)
	}
	if got := versions(t, second, link, "--earlier"); got != present {
		t.Errorf("the link gives away %s", got)
	}
	if got := blamed(t, first, "a.txt"); got != "first one\nsecond two\nfirst three\n" {
		t.Errorf("blame gave\n%s", got)
	}
	if got := blamed(t, first, "a.txt", "--at", "-1"); got != "first one\nsecond two\n" {
		t.Errorf("blame of an earlier version gave\n%s", got)
	}
	wantPrinted(t, first, "one\n", "cat", "a.txt", "--at", "draft")
	wantPrinted(t, first, "--- a.txt\t(version -5)\n+++ a.txt\t(version 0)\n@@ -1,1 +1,2 @@\n-secret\n+one\n+two\n", "diff", "a.txt", "--from", "-5", "--to", "0")
	refuse(t, first, 1, "choose from -5 to 1", "cat", "a.txt", "--at", "-6")

	succeed(t, first, "forget", "a.txt", "--force")
	refuse(t, first, 1, "no history", "log", "a.txt", "--earlier")
}

func TestJoiningKeepsTheHistory(t *testing.T) {
	first, relay := ownerOf(t, "a.txt", "new old\n"), ptytest.StartRelay(t)
	link := strings.TrimSpace(succeed(t, first, "share", "a.txt", "--relay", relay.URL, "--detach"))
	second := ptytest.NewUser(t, "second")
	second.WriteFile("a.txt", "old\n")
	term := start(second, "a.txt")
	term.Paste("new ")
	leave(t, term, "Ctrl+S", "Ctrl+Q")
	succeed(t, second, "join", link, "--detach")
	if got := versions(t, second, "a.txt", "--earlier"); got != `-2:"old\n" -1:"new old\n" 0:"new old\n" ` {
		t.Errorf("the versions are %s", got)
	}
}
