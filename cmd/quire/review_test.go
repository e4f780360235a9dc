//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"quire/internal/dev/ptytest"
)

const proposal = "The pier will cost 48,500 pounds.\nWork starts in March, before the storms.\nThe lamps keep their colr.\n"

func threadsOf(t *testing.T, u *ptytest.User, args ...string) (all []threadEntry) {
	t.Helper()
	for line := range strings.Lines(succeed(t, u, append([]string{"review", "--json"}, args...)...)) {
		var e threadEntry
		noError(t, json.Unmarshal([]byte(line), &e))
		all = append(all, e)
	}
	return all
}

// wantThreads compares the open threads, each as "PATH:LINE KIND AUTHOR QUOTE: TEXT / REPLY".
func wantThreads(t *testing.T, u *ptytest.User, path string, want ...string) {
	t.Helper()
	var got []string
	for _, e := range threadsOf(t, u, path) {
		line := fmt.Sprintf("%s:%d %s %s %s: %s", e.Path, e.Line, e.Kind, e.Author, e.Quote, e.Text+e.Replacement)
		for _, reply := range e.Replies {
			line += " / " + reply.Text
		}
		got = append(got, line)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the threads are %q, want %q", got, want)
	}
}

func openThread(t *testing.T, u *ptytest.User, path, on string, flags ...string) string {
	t.Helper()
	return strings.TrimSpace(succeed(t, u, append([]string{"review", path, "--on", on}, flags...)...))
}

func joinAs(t *testing.T, name string, from *ptytest.User, path string, flags ...string) *ptytest.User {
	t.Helper()
	u := ptytest.NewUser(t, name)
	succeed(t, u, "join", strings.TrimSpace(succeed(t, from, append([]string{"link", path}, flags...)...)), "--detach")
	return u
}

func TestAScriptReviewsAFileThatIsNotShared(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "lint")
	u.WriteFile("a.txt", proposal+"The end.\r\n\xff")
	refuse(t, u, 1, `"April" is not in a.txt`, "review", "a.txt", "--on", "April", "--comment", "x")
	refuse(t, u, 1, "is repeated in a.txt, in lines 1, 3 and 4; add --line", "review", "a.txt", "--on", "The", "--comment", "x")
	refuse(t, u, 1, "is not in line 2", "review", "a.txt", "--on", "The", "--line", "2", "--comment", "x")
	refuse(t, u, 1, "at most 16 KiB", "review", "a.txt", "--on", "pier", "--comment", strings.Repeat("x", 20_000))
	refuse(t, u, 1, "no thread has that id", "review", "a.txt", "--resolve", "0123456789")
	refuse(t, u, 2, "needs --comment", "review", "a.txt", "--on", "pier")
	comment := openThread(t, u, "a.txt", "The", "--line", "3", "--comment", "\x1b[2Jwhich?")
	suggestion := openThread(t, u, "a.txt", "colr", "--suggest", "colour")
	succeed(t, u, "review", "a.txt", "--reply", comment, "--comment", "all")
	wantBytes(t, u, "a.txt", proposal+"The end.\r\n\xff")
	if listed := succeed(t, u, "review", "a.txt"); strings.Contains(listed, "\x1b") || !strings.Contains(listed, "a.txt:3: comment "+comment) {
		t.Errorf("the list is %q", listed)
	}

	u.WriteFile("a.txt", "A title\n"+proposal)
	succeed(t, u, "review", "a.txt", "--edit", comment, "--comment", "which?")
	noError(t, os.Rename(u.Path("a.txt"), u.Path("b.txt")))
	wantThreads(t, u, "b.txt", "b.txt:4 comment lint The: which? / all", "b.txt:4 suggestion lint colr: colour")
	succeed(t, u, "review", ".", "--accept", suggestion)
	succeed(t, u, "review", ".", "--resolve", comment)
	wantBytes(t, u, "b.txt", "A title\n"+strings.Replace(proposal, "colr", "colour", 1))
	if all := threadsOf(t, u, "b.txt", "--all"); len(all) != 2 || all[0].Open || all[1].Status != "accepted" || len(threadsOf(t, u, "b.txt")) > 0 {
		t.Errorf("the threads are %+v", all)
	}
}

func TestACopyOfAQuireFileHasItsThreads(t *testing.T) {
	t.Parallel()
	ann, ben := ptytest.NewUser(t, "ann"), ptytest.NewUser(t, "ben")
	ann.WriteFile("a.quire", "quire 1\n"+proposal)
	id := openThread(t, ann, "a.quire", "March", "--comment", "<b>why</b>?")
	ben.WriteFile("a.quire", strings.Replace(ann.ReadFile("a.quire"), "The pier", "Put by sed.\nThe pier", 1))
	succeed(t, ben, "review", "a.quire", "--reply", id, "--comment", "storms")
	ann.WriteFile("a.quire", ben.ReadFile("a.quire"))
	wantThreads(t, ann, "a.quire", "a.quire:3 comment ann March: <b>why</b>? / storms")
	wantPrinted(t, ann, "Put by sed.\n"+strings.TrimSuffix(proposal, "\n"), "cat", "a.quire")
	for _, name := range []string{"a.html", "a.md"} {
		succeed(t, ann, "convert", "a.quire", name)
		if strings.Contains(ann.ReadFile(name), "why") {
			t.Errorf("%s is %q", name, ann.ReadFile(name))
		}
	}

	u := ptytest.NewUser(t, "ann")
	u.WriteFile("a.quire", "quire 1\none\n")
	succeed(t, u, "review", "a.quire", "--withdraw", openThread(t, u, "a.quire", "one", "--comment", "x"))
	wantBytes(t, u, "a.quire", "quire 1\none\n")
}

func TestEachLinkHasItsRights(t *testing.T) {
	t.Parallel()
	first, second, _ := sharers(t, ptytest.StartRelay(t).URL, proposal)
	cy, reader, viewer := joinAs(t, "cy", first, "a.txt", "--comment"), joinAs(t, "di", first, "a.txt", "--view", "--threads"), joinAs(t, "ed", first, "a.txt", "--view")
	id := openThread(t, cy, "a.txt", "their ", "--suggest", "their present ")
	refuse(t, cy, 1, "comment link", "review", "a.txt", "--accept", id)
	refuse(t, cy, 1, "comment link", "link", "a.txt")
	refuse(t, reader, 1, "view-only", "review", "a.txt", "--reply", id, "--comment", "x")
	refuse(t, first, 1, "only its author", "review", "a.txt", "--withdraw", id)
	wantThreads(t, reader, "a.txt", "a.txt:3 suggestion cy their : their present ")
	wantThreads(t, viewer, "a.txt")
	if status := succeed(t, cy, "status", "--json"); !strings.Contains(status, `"role":"comment"`) {
		t.Errorf("the status is %s", status)
	}

	var both sync.WaitGroup
	for _, u := range []*ptytest.User{first, second} {
		both.Go(func() {
			if r := u.Run("review", "a.txt", "--accept", id); r.Code != 0 {
				t.Errorf("accepting gave %+v", r)
			}
		})
	}
	both.Wait()
	succeed(t, first, "sync", "a.txt")
	syncsTo(t, strings.Replace(proposal, "their ", "their present ", 1), second, first, cy)

	cy.WriteFile("a.txt", "mine now\n")
	cy.Run("sync", "a.txt")
	syncsTo(t, strings.Replace(proposal, "their ", "their present ", 1), first)
}

func TestThreadsOutliveAWipedRelayAndARemoval(t *testing.T) {
	t.Parallel()
	relay, first := ptytest.StartRelay(t), ptytest.NewUser(t, "first")
	first.WriteFile("a.txt", proposal)
	openThread(t, first, "a.txt", "pier", "--comment", "from before")
	succeed(t, first, "review", "a.txt", "--resolve", openThread(t, first, "a.txt", "lamps", "--comment", "private"))
	succeed(t, first, "share", "a.txt", "--relay", relay.URL, "--detach")
	cy, eve := joinAs(t, "cy", first, "a.txt", "--comment"), joinAs(t, "eve", first, "a.txt", "--comment")
	openThread(t, eve, "a.txt", "March", "--comment", "before I go")
	succeed(t, first, "sync", "a.txt")

	relay.Kill()
	openThread(t, cy, "a.txt", "colr", "--comment", "offline")
	noError(t, os.RemoveAll(relay.Data))
	relay.Restart()
	succeed(t, first, "sync", "a.txt")
	succeed(t, first, "share", "a.txt", "--remove", "eve")
	eve.Run("review", "a.txt", "--on", "storms", "--comment", "after")
	succeed(t, cy, "sync", "a.txt")
	late := joinAs(t, "late", first, "a.txt")
	for _, u := range []*ptytest.User{late, cy, first} {
		wantThreads(t, u, "a.txt", "a.txt:1 comment first pier: from before", "a.txt:2 comment eve March: before I go", "a.txt:3 comment cy colr: offline")
	}
	if all := threadsOf(t, late, "a.txt", "--all"); len(all) != 3 {
		t.Errorf("a closed thread was shared: %+v", all)
	}
	refuse(t, cy, 1, "comment link", "link", "a.txt")
	for _, u := range []*ptytest.User{late, cy, first} { // or the next move would give her the link
		if status := succeed(t, u, "status"); strings.Contains(status, "eve,") || strings.Contains(status, " eve\n") {
			t.Errorf("the status is %s", status)
		}
	}
}

func TestSyncOwnsUpToACollision(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, share, file string }{{"a file", "a.txt", "a.txt"}, {"a folder", "text", "text/a.txt"}} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			first := ptytest.NewUser(t, "first")
			writeTree(t, first, nil)
			first.WriteFile(c.file, proposal)
			openThread(t, first, c.file, "March", "--comment", "goes along")
			succeed(t, first, "share", c.share, "--relay", ptytest.StartRelay(t).URL, "--detach")
			second := joinAs(t, "second", first, c.share)
			first.WriteFile(c.file, strings.NewReplacer("48,500", "52,000", "colr", "colour").Replace(proposal))
			second.WriteFile(c.file, strings.NewReplacer("48,500", "45,000", "colr", "colour", "storms", "gales").Replace(proposal))
			succeed(t, first, "sync", c.share)
			if r := second.Run("sync", c.share); r.Code != 0 || !strings.Contains(r.Stderr, "1 place was changed by both of you") {
				t.Errorf("sync gave %+v", r)
			}
			all := threadsOf(t, first, c.share)
			if len(all) != 2 || all[1].Text != "goes along" || all[0].Kind != "collision" || all[0].Path != c.file ||
				all[0].Versions[0] != (versionEntry{Author: "first", Text: "52,000"}) || all[0].Versions[1].Text != "45,000" {
				t.Fatalf("the threads are %+v", all)
			}
			succeed(t, first, "review", c.share, "--resolve", all[0].ID, "--keep", "theirs")
			wantThreads(t, second, c.share, c.file+":2 comment first March: goes along")
			wantBytes(t, second, c.file, strings.NewReplacer("48,500", "45,000", "colr", "colour", "storms", "gales").Replace(proposal))
			succeed(t, second, "forget", c.share, "--force")
			noError(t, os.RemoveAll(second.Path(c.share)))
			if r := second.Run("join", strings.TrimSpace(succeed(t, first, "link", c.share)), "--detach"); r.Code != 0 || strings.Contains(r.Stderr, "both of you") {
				t.Errorf("joining again, once it was settled, gave %+v", r)
			}
		})
	}
}

func TestAQuireFileInAFolderGainsTheThreadsThatCome(t *testing.T) {
	t.Parallel()
	first, second, _ := folderSharers(t, map[string]string{"a.quire": "quire 1\n" + proposal})
	openThread(t, first, "text/a.quire", "March", "--comment", "why March?")
	if r := second.Run("sync", "text"); !strings.Contains(r.Stderr, "a.quire: first added 1 comment.") || !strings.Contains(second.ReadFile("text/a.quire"), "why March?") {
		t.Errorf("sync gave %+v, and the file holds %q", r, second.ReadFile("text/a.quire"))
	}
}

func selectWords(term *ptytest.Term, words string) {
	term.Press("Ctrl+F")
	term.Type(words)
	term.WaitFor("1 of 1")
	term.Press("Esc")
	term.WaitGone("Find:")
}

// A reviewer works offline while the author rewrites and moves paragraphs.
func TestAProposalGoesThroughReview(t *testing.T) {
	t.Parallel()
	var paragraphs []string
	for i := range 20 {
		paragraphs = append(paragraphs, fmt.Sprintf("Part %c of the plan has word%02d at its heart, and goes on for a while.\n", 'A'+i, i))
	}
	relay := ptytest.StartRelay(t)
	author, coauthor, _ := sharers(t, relay.URL, strings.Join(paragraphs, ""))
	gate, reviewer := newGate(t, relay.URL), ptytest.NewUser(t, "reviewer")
	term := start(reviewer, "join", strings.Replace(strings.TrimSpace(succeed(t, author, "link", "a.txt", "--comment")), relay.URL, gate.url, 1))
	term.WaitFor("suggesting")
	term.WaitFor("synced")
	gate.shut()
	term.WaitFor("offline")
	for i := range 20 {
		selectWords(term, fmt.Sprintf("word%02d", i))
		if i%2 == 0 {
			term.Press("Alt+Q")
			term.Type(fmt.Sprintf("remark%02d\r", i))
		} else {
			term.Type(fmt.Sprintf("other%02d", i))
		}
		term.WaitFor(fmt.Sprintf(" %d change", i+1))
	}
	reviewer.WaitForFile("a.txt", strings.Join(paragraphs, ""))

	paragraphs = slices.Concat([]string{"A new opening.\n"}, paragraphs[14:], paragraphs[2:14])
	paragraphs[8] = strings.Replace(paragraphs[8], "Part D of the plan", "This part", 1)
	author.WriteFile("a.txt", strings.Join(paragraphs, ""))
	succeed(t, author, "sync", "a.txt")
	gate.reopen()
	term.WaitFor("synced")
	all := threadsOf(t, coauthor, "a.txt")
	for _, e := range all {
		if line := slices.IndexFunc(paragraphs, func(p string) bool { return strings.Contains(p, e.Quote) }) + 1; e.Gone != (line == 0) || !e.Gone && e.Line != line {
			t.Errorf("%s is in line %d, and its thread is %+v", e.Quote, line, e)
		}
	}

	own := start(author, "a.txt")
	own.WaitFor("reviewer added 10 comments and 10 suggestions")
	command(own, "Accept all suggestions")
	own.WaitFor("Accepted 9 of 10")
	term.WaitFor("11 threads")
	want := strings.Join(paragraphs, "")
	for i := 3; i < 20; i += 2 {
		want = strings.Replace(want, fmt.Sprintf("word%02d", i), fmt.Sprintf("other%02d", i), 1)
	}
	reviewer.WaitForFile("a.txt", want)
	if len(all) != 20 {
		t.Errorf("there were %d threads", len(all))
	}
}

func TestOpeningSaysWhatIsNew(t *testing.T) {
	t.Parallel()
	first, second, _ := sharers(t, ptytest.StartRelay(t).URL, proposal)
	syncAs(t, second, "pier", "quay")
	term := start(first, "a.txt")
	term.WaitFor("second changed 1 place")
	leave(t, term, "Ctrl+Q")

	syncAs(t, second, "March", "April")
	syncAs(t, second, " their", "")
	openThread(t, second, "a.txt", "storms", "--comment", "or gales")
	syncAs(t, first, "pounds", "euros")
	if unseen := succeed(t, first, "diff", "a.txt", "--unseen", "--words"); strings.Count(unseen, "[-") != 2 || !strings.Contains(unseen, "[-March-]{+April+}") {
		t.Errorf("unseen is %s", unseen)
	}
	term = start(first, "a.txt")
	term.WaitFor("second changed 2 places. second added 1")
	for _, words := range []string{"wrote this in place of “March”", "2 of 3: second on “storms”: or gales", "deleted “their”"} {
		command(term, "What is new")
		term.WaitFor(words)
	}
	leave(t, term, "Ctrl+Q")
	wantPrinted(t, first, "", "diff", "a.txt", "--unseen")

	// The text and the threads come in two logs, in either order.
	syncAs(t, second, "April", "May")
	openThread(t, second, "a.txt", "quay", "--comment", "which?")
	start(first, "a.txt").WaitFor("second changed 1 place. second added 1")
}

func TestTwoWhoTypeOfflineSettleTheirCollision(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	p := together(t, "a.txt", proposal, "--relay", relay.URL)
	relay.Kill()
	p.waitFor("offline")
	for term, figure := range map[*ptytest.Term]string{p.a: "52,000", p.b: "45,000"} {
		selectWords(term, "48,500")
		term.Type(figure)
		term.WaitFor(figure)
	}
	relay.Restart()
	p.waitFor("1 place was changed by both of you")
	p.b.Press("Alt+0")
	p.b.WaitFor("You: 45,000")
	p.b.WaitFor("first: 52,000")
	p.b.Press("Alt+2")
	p.a.WaitGone("1 collision")
	p.first.WaitForFile("a.txt", strings.Replace(proposal, "48,500", "52,000", 1))
}

func TestAFolderKeepsItsThreadsWhenItsShareEnds(t *testing.T) {
	t.Parallel()
	first, second, link := folderSharers(t, map[string]string{"a.txt": proposal})
	openThread(t, second, "text/a.txt", "March", "--comment", "why March?")
	first.WriteFile("text/a.txt", "A title\n"+proposal)
	succeed(t, first, "sync", "text")
	succeed(t, first, "share", "text", "--stop")
	wantThreads(t, first, "text", "text/a.txt:3 comment second March: why March?")
	relay, _, _ := strings.Cut(link, "#")
	succeed(t, first, "share", "text", "--relay", relay, "--detach")
	wantThreads(t, joinAs(t, "third", first, "text"), "text", "text/a.txt:3 comment second March: why March?")
}

func TestSaveAsTakesTheThreadsAlong(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile("a.txt", proposal)
	if id := openThread(t, u, "a.txt", "March", "--comment", "why?"); openThread(t, u, "a.txt", "March", "--comment", "why?") != id {
		t.Error("the same comment is opened twice")
	}
	term := start(u, "a.txt")
	command(term, "Save as")
	term.Press("Ctrl+U")
	term.Type("b.txt\r")
	term.WaitFor("b.txt  saved")
	leave(t, term, "Ctrl+Q")
	wantThreads(t, u, ".", "a.txt:2 comment first March: why?", "b.txt:2 comment first March: why?")
}

func TestTheListCountsSuggestedCells(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	u.WriteFile("a.quire", "quire 2\n{:cell=t.r.1}A\n{:cell=t.r.2}B\nEnd\n")
	term := start(u, "a.quire")
	term.Press("Alt+U")
	command(term, "Add a column to the right")
	term.WaitFor("1 thread")
	term.Press("Ctrl+S")
	term.WaitUntil(func() bool { return strings.Contains(u.ReadFile("a.quire"), "suggestion") })
	if list := succeed(t, u, "review", "a.quire"); !strings.HasSuffix(list, "\n  Add 1 cell\n") {
		t.Error(list)
	}
}
