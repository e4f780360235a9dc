//go:build unix

package compat

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"quire/internal/dev/ptytest"
)

func actAs(u *ptytest.User, name string) { u.Env = append(u.Env, "QUIRE_NAME="+name) }

// historyOf returns what a user's quire tells of the history of a file or link,
// as scripts would ask for it: the log, the blame, and every version.
func historyOf(u *ptytest.User, name string) string {
	log := u.Succeed("log", name, "--json")
	all := log + u.Succeed("blame", name, "--json") + u.Succeed("diff", name)
	for n := range strings.Count(log, "\n") {
		all += fmt.Sprintf("%d: %q\n", n, u.Succeed("cat", name, "--at", strconv.Itoa(n)))
	}
	return all
}

func wantHistory(t *testing.T, u *ptytest.User, name, want string) {
	t.Helper()
	if got := historyOf(u, name); got != want {
		t.Fatalf("the history is\n%s\nwant\n%s", got, want)
	}
}

// wantAuthors checks who wrote each line.
func wantAuthors(t *testing.T, u *ptytest.User, name, want string) {
	t.Helper()
	var authors []string
	for line := range strings.Lines(u.Succeed("blame", name, "--json")) {
		var entry struct{ Author string }
		if err := json.Unmarshal([]byte(line), &entry); err != nil {
			t.Fatal(err)
		}
		authors = append(authors, entry.Author)
	}
	if got := strings.Join(authors, " "); got != want {
		t.Fatalf("the lines are by %q, want %q", got, want)
	}
}

func TestJournal(t *testing.T) {
	t.Parallel()
	const (
		base    = "base\ndoomed\n"
		draft   = "héllo 世界\nbase\ndoomed\n"
		saved   = "héllo 世界\nbase\n"
		unsaved = saved + "unsaved"
	)
	u := release.user(t, "ann")
	u.WriteFile(notes, base)
	term := u.Edit(notes)
	term.Paste("héllo 世界\n")
	term.Press("Ctrl+S")
	u.WaitForFile(notes, draft)
	term.Press("F7")
	term.WaitFor("ann")
	term.Type("nfirst draft\r")
	term.WaitUntil(func() bool { return u.Run("cat", notes, "--at", "first draft").Stdout == draft })
	term.Press("Esc")
	term.Leave("Ctrl+Q")

	actAs(u, "bob")
	term = u.Edit(notes)
	term.Press("Ctrl+End", "Shift+Up", "Backspace", "Ctrl+S")
	u.WaitForFile(notes, saved)
	term.Type("unsaved")
	awaitJournal(u, term, unsaved)
	term.Kill()
	told := historyOf(u, notes)

	upgrade(u)
	wantHistory(t, u, notes, told)
	wantPrinted(t, u, base, "cat", notes, "--at", "0")
	wantPrinted(t, u, draft, "cat", notes, "--at", "first draft")
	wantAuthors(t, u, notes, "ann ann bob")
	u.WaitForFile(notes, saved)

	term = u.Edit(notes)
	term.WaitFor("Recovered unsaved text")
	term.Press("Ctrl+S")
	u.WaitForFile(notes, unsaved)
	for _, step := range []struct{ key, want string }{
		{"Ctrl+Z", saved}, {"Ctrl+Z", draft}, {"Ctrl+Y", saved}, {"Ctrl+Y", unsaved},
	} {
		term.Press(step.key, "Ctrl+S")
		u.WaitForFile(notes, step.want)
	}
	term.Leave("Ctrl+Q")
	wantPrinted(t, u, draft, "cat", notes, "--at", "first draft")
}

func TestSharedFile(t *testing.T) {
	t.Parallel()
	ann, bob := release.user(t, "ann"), release.user(t, "bob")
	relay := release.user(t, "relay").StartRelay()
	link := share(ann, relay, "one\ntwo\n")
	view := ann.Succeed("link", notes, "--view")
	bob.Succeed("join", link, "--detach")
	replace(bob, "two", "two bob")
	relay.Kill()
	term := ann.Edit(notes)
	term.Type("offline ")
	term.WaitFor("offline, 8 unsent")
	awaitJournal(ann, term, "offline one\ntwo\n")
	term.Kill()

	upgrade(ann)
	if status := ann.Succeed("status", "--json"); !strings.Contains(status, `"unsent":1,`) {
		t.Errorf("the status is %s", status)
	}
	wantPrinted(t, ann, link+"\n", "link", notes)
	wantPrinted(t, ann, view, "link", notes, "--view")
	relay.Restart()
	syncsTo(t, "offline one\ntwo bob\n", ann, bob)
	wantAuthors(t, ann, notes, "ann bob")
}

// The built-in relay's store and port are kept with the journal.
func TestBuiltInRelay(t *testing.T) {
	t.Parallel()
	ann, bob := release.user(t, "ann"), release.user(t, "bob")
	ann.WriteFile(notes, "text\n")
	term := ann.Edit("share", notes, "--listen", "127.0.0.1:0")
	link := strings.TrimSpace(ann.Succeed("link", notes))
	term.WaitFor("synced")
	bob.Succeed("join", link, "--detach")
	replace(bob, "text", "our text")
	ann.WaitForFile(notes, "our text\n")
	term.Leave("Ctrl+Q")

	upgrade(ann)
	ann.Edit(notes).WaitFor("synced")
	replace(bob, "text", "text again")
	ann.WaitForFile(notes, "our text again\n")
}

func TestFormattedFile(t *testing.T) {
	t.Parallel()
	const (
		name   = "harbour.quire"
		markup = `quire 1
{!style.aside="colour=grey italic=on"}
{:style=heading1}The harbour
The boats came in {bold|late}, as {italic link=https://example.com/log|the log} says.
{:indent=1 list=bullet}Rope \{and\} tar
{:style=aside}Ebb
`
	)
	u := release.user(t, "ann")
	u.WriteFile(name, markup)
	term := u.Edit(name)
	term.Press("Ctrl+End", "Ctrl+B")
	term.Type("ing")
	term.Leave("Ctrl+S", "Ctrl+Q")
	written := strings.Replace(markup, "Ebb", "Ebb{bold|ing}", 1)
	u.WaitForFile(name, written)

	// One reads the formats from the file alone, and the other has 1.0's journal too.
	stranger := today.user(t, "bob")
	stranger.WriteFile(name, written)
	upgrade(u)
	for _, u := range []*ptytest.User{stranger, u} {
		wantPrinted(t, u, "The harbour\nThe boats came in late, as the log says.\nRope {and} tar\nEbbing", "cat", name)
		term := u.Edit(name)
		term.Press("Ctrl+Home", "End")
		term.Type(" wall")
		term.Leave("Ctrl+S", "Ctrl+Q")
		u.WaitForFile(name, strings.Replace(written, "harbour", "harbour wall", 1))
	}
}

func TestBugBundle(t *testing.T) {
	t.Parallel()
	u := release.user(t, "ann")
	u.WriteFile(notes, "old\n")
	term := u.Edit(notes)
	term.Type("héllo ")
	term.Paste("mistake ")
	term.Press("Ctrl+Z")
	term.Paste("世界 ")
	term.Press("Ctrl+S")
	u.WaitForFile(notes, "héllo 世界 old\n")
	term.Leave("Ctrl+Q")
	u.Succeed("bug", "-o", "bug.jsonl")

	mender := today.user(t, "mender")
	mender.WriteFile("bug.jsonl", u.ReadFile("bug.jsonl"))
	r := mender.Run("replay", "bug.jsonl")
	if r.Code != 0 || !strings.Contains(r.Stdout, "héllo 世界 old") || !strings.Contains(r.Stderr, "Another version of Quire recorded this (1.0.0;") {
		t.Errorf("exit %d, having said %q and shown\n%s", r.Code, r.Stderr, r.Stdout)
	}
}

// Those who read here are new, so that no client can refill a relay that lost something.
func TestRelayStoreAndBackup(t *testing.T) {
	t.Parallel()
	operator, ann := release.user(t, "relay"), release.user(t, "ann")
	relay := operator.StartRelay()
	ended := share(ann, relay, "gone\n")
	ann.Succeed("share", notes, "--stop")
	link := share(ann, relay, "one\ntwo\n")
	replace(ann, "one", "one more")
	replace(ann, "two", "two more")
	told := historyOf(release.user(t, "reader"), link)
	large := release.user(t, "bob")
	largeLink := share(large, relay, "end\n")
	outgrowLog(t, large, largeLink)
	operator.Succeed("backup", "--data", relay.Data, "-o", "backup")
	relay.Signal(syscall.SIGTERM)
	relay.Wait()

	serves := func(text string) {
		t.Helper()
		relay.Restart()
		reader := today.user(t, "reader")
		wantPrinted(t, reader, "one more\ntwo more\n", "cat", link)
		wantHistory(t, reader, link, told)
		wantPrinted(t, reader, large.ReadFile(notes), "cat", largeLink)
		wantRefused(t, reader, "has been ended", "cat", ended)
		reader.Succeed("join", link, "--detach")
		replace(reader, "one", text)
		wantPrinted(t, release.user(t, "later"), text+" more\ntwo more\n", "cat", link)
		relay.Kill()
	}
	upgrade(operator)
	serves("stored")
	relay.Data = operator.Path("restored")
	operator.Succeed("restore", "--data", relay.Data, "backup")
	serves("restored")
}
