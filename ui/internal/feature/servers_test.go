package feature_test

import (
	"slices"
	"strings"
	"testing"

	"quire/internal/language"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/screen"
)

func servedBench(t testing.TB, text string) *bench {
	b := startBench(t, editor.Start{Size: input.Size{Width: 100, Height: 24}, Colors: 256, Served: []string{"go"}, Dir: "/home"})
	b.send(editor.Event{Opened: &editor.Opened{ID: 1, Opening: opening("a.go", text)}}, 1)
	return b
}

func (b *bench) version() language.Version {
	return language.Version{Buffer: b.View().ID, Edits: b.View().Track().Version}
}

func (b *bench) serverSays(a language.Answer) { b.answer(job.News{Answer: &a}) }

func change(v language.Version, from, to int, text string) language.Change {
	return language.Change{Version: v, Path: "/home/a.go", Hunks: []language.Hunk{{From: from, To: to, Text: text}}}
}

func TestLateProblemsLandOnTheirWords(t *testing.T) {
	b := servedBench(t, "one\nbad two\n")
	asked := b.version()
	b.peerEdits(piece.Edit{Text: "peer\n"})
	b.keys("Ctrl+Home 'me·")
	b.after(editor.Event{Report: &language.Report{Version: asked, Problems: []language.Problem{{From: 4, To: 7, Words: "no good"}}}})
	b.keys("'x·")
	if _, _, style := b.find("bad"); style.Attr&screen.Underline == 0 {
		t.Errorf("it is drawn %+v", style)
	}
	b.keys("Alt+8")
	b.shows("no good")
	b.shows("1 problem")
	b.keys("'!")
	b.holds("me x peer\none\n!bad two\n")
}

func TestServersAreToldAfterAPause(t *testing.T) {
	b, sent := servedBench(t, ""), []string{}
	for i, wait := range []int64{10, 10, 10, 1000, 1000} {
		event := editor.Event{}
		if i < 3 {
			event.Key = "1"
		}
		for _, effect := range b.send(event, wait) {
			if serve, ok := effect.(editor.Serve); ok {
				sent = append(sent, serve.Texts[0].Bytes.String())
			}
		}
	}
	if len(sent) != 1 || sent[0] != "111" {
		t.Errorf("sent %q", sent)
	}
}

func TestARenameIsOneStepOverFiles(t *testing.T) {
	b := servedBench(t, "x old\n")
	b.keys("End F2 'new Enter")
	asked, first := b.version(), b.View()
	b.peerEdits(piece.Edit{Text: "peer "})
	other := language.Change{Path: "/home/b.go", Sum: language.Sum("b.go"), Hunks: []language.Hunk{{To: 1, Text: "new"}}}
	b.serverSays(language.Answer{Changes: []language.Change{change(asked, 2, 5, "new"), other}})
	b.arrives("b.go")
	both := func(want string) {
		t.Helper()
		if got := first.Text().String() + b.Buffers().At("/home/b.go").Text().String(); got != want {
			t.Fatalf("%q, want %q (%s)", got, want, b.Message().Text)
		}
	}
	both("peer x new\nnew.go")
	b.keys("'! Ctrl+Z Ctrl+Z")
	both("peer x old\nb.go")
	b.keys("Ctrl+PgDn Ctrl+Y")
	both("peer x new\nnew.go")
	b.keys("End '? Ctrl+PgDn Ctrl+Z")
	both("peer x old\nnew.go?")
	b.shows("but not in b.go")
}

func TestARenameIsAskedAgainIfAnUnopenedFileHasChanged(t *testing.T) {
	b := servedBench(t, "old\n")
	b.keys("F2 'new Enter")
	own := change(b.version(), 0, 3, "new")
	b.serverSays(language.Answer{Changes: []language.Change{own, {Path: "/home/b.go", Sum: "other", Hunks: []language.Hunk{{To: 1}}}}})
	b.arrives("b.go")
	other := b.Buffers().At("/home/b.go")
	b.serverSays(language.Answer{Changes: []language.Change{own, {Version: other.Version(), Path: "/home/b.go", Hunks: []language.Hunk{{To: 1, Text: "new"}}}}})
	b.holds("new\n")
	if got := other.Text().String(); got != "new.go" {
		t.Errorf("the other file has %q", got)
	}
	b.keys("Ctrl+PgDn Ctrl+W n Ctrl+Z")
	b.shows("but not in 1 file that you have closed")
}

func TestAServersEditIsMadeWholeOrNotAtAll(t *testing.T) {
	b := servedBench(t, "old\n")
	b.keys("F2 'new Enter")
	stale := language.Answer{Changes: []language.Change{change(b.version(), 0, 3, "new"), {Path: "/home/b.go", Sum: "other", Hunks: []language.Hunk{{To: 1}}}}}
	b.serverSays(stale)
	b.arrives("b.go")
	b.serverSays(stale)
	b.shows("Nothing was changed: b.go")
	b.keys("Alt+#")
	asked := b.version()
	b.peerEdits(piece.Edit{From: 1, To: 1, Text: "-"})
	b.serverSays(language.Answer{Changes: []language.Change{change(asked, 0, 3, "new")}})
	b.holds("o-ld\n")
	b.keys("Alt+#")
	outside := change(b.version(), 0, 1, "")
	outside.Outside = true
	b.serverSays(language.Answer{Changes: []language.Change{outside}})
	b.shows("outside the project")
	b.after(editor.Event{Event: input.Event{Key: "n"}})
	b.holds("o-ld\n")
}

func TestTheMenuNeverTakesTyping(t *testing.T) {
	items := []language.Item{{From: 3, Text: "Print"}, {From: 3, Text: "Println", Also: []language.Hunk{{Text: "use\n"}}}, {From: 3, Text: "Scan"}, {From: 3, Text: "pr"}}
	for script, want := range map[string]string{
		"Enter": "\nf.\n", "Tab": "\nf.Print", "Down Enter": "use\n\nf.Println", "'s Tab": "\nf.Scan", "'pl Tab '(": "use\n\nf.Println(",
		"Esc Tab": "\nf.\t", "'Print Tab": "\nf.Print\t", "'x·s Tab": "\nf.x s\t", "Backspace Tab": "\nf\t",
		"'p Tab": "\nf.pr", "'s Up Enter": "\n\nf.s", "'P. Tab": "\nf.P.\t",
	} {
		b := servedBench(t, "\n")
		b.keys("Down 'f.")
		b.after(editor.Event{})
		b.serverSays(language.Answer{Items: items})
		b.shows("Println")
		b.keys(script)
		if got := b.text(); got != want {
			t.Errorf("%s gives %q, want %q", script, got, want)
		}
	}
}

func TestASlowServersMenuStillComes(t *testing.T) {
	b := servedBench(t, "")
	b.keys("'p")
	b.after(editor.Event{})
	b.keys("'ri")
	b.after(editor.Event{})
	if asked := slices.DeleteFunc(slices.Clone(b.jobs), func(j editor.Job) bool { _, asks := j.Task.(job.Ask); return !asks }); len(asked) != 1 {
		t.Fatalf("%d questions are out", len(asked))
	}
	b.serverSays(language.Answer{Items: []language.Item{{Text: "panic"}, {Text: "print"}}})
	b.keys("Tab")
	b.holds("print")
}

func TestFormatOnSaveFollowsTheSave(t *testing.T) {
	b := servedBench(t, "a=1\n")
	b.Env().Settings.FormatOnSave = true
	b.keys("Ctrl+S")
	b.serverSays(language.Answer{Changes: []language.Change{change(b.version(), 1, 2, " = ")}})
	b.holds("a = 1\n")
	b.keys("Ctrl+S")
	asked := b.version()
	b.keys("End '(")
	b.keys("Left")
	b.serverSays(language.Answer{Changes: []language.Change{change(asked, 0, 1, "b")}})
	b.holds("a = 1(\n")
}

func TestGoingBackAndForward(t *testing.T) {
	b := servedBench(t, "use\n"+strings.Repeat("\n", 5)+"def\n")
	b.keys("Right F12")
	b.serverSays(language.Answer{Places: []language.Place{{Version: b.version(), Pos: 9}}})
	b.opens("b.go")
	for _, step := range [][2]string{{"Alt+(", "Ln 7, Col 1"}, {"Alt+(", "Ln 1, Col 2"}, {"Alt+(", "no place to go back"}, {"Alt+)", "Ln 7, Col 1"}, {"Alt+)", " b.go  saved"}} {
		b.keys(step[0])
		b.shows(step[1])
	}
}

func TestResultsStayAndFollowEdits(t *testing.T) {
	b := servedBench(t, "one x\ntwo x\n")
	b.keys("Shift+F12")
	at := b.version()
	b.serverSays(language.Answer{Places: []language.Place{{Version: at, Pos: 4, Path: "/home/a.go", Line: 1, Words: "first"}, {Path: "/home/a.go", Line: 2, Column: 5, Words: "second"}}})
	b.keys("'sec")
	b.lacks("first")
	b.keys("Enter '! Ctrl+Home Enter Alt+7 '?")
	b.holds("\none ?x\ntwo !x\n")
	b.clickOn("second", 1)
	b.shows("Ln 3, Col 6")
	b.keys("Esc")
	b.lacks("2 references")
}

func TestARenameLeavesASplitAsItIs(t *testing.T) {
	b := servedBench(t, "old\n")
	b.keys("Alt+V F2 'new Enter")
	other := language.Change{Path: "/home/b.go", Sum: language.Sum("b.go"), Hunks: []language.Hunk{{To: 1, Text: "new"}}}
	b.serverSays(language.Answer{Changes: []language.Change{change(b.version(), 0, 3, "new"), other}})
	b.outwait()
	b.keys("End '?")
	b.arrives("b.go")
	b.wantPanes("a.go|a.go*;b.go")
	b.keys("End '!")
	b.holds("new?!\n")
}

func TestCompletingInsideAWordDoesNotRepeatItsEnd(t *testing.T) {
	for text, want := range map[string]string{"Prln(x)": "Println!(x)", "Prother": "Println!other", "Pr": "Println!"} {
		b := servedBench(t, text)
		b.keys("Right Right")
		b.run("completions")
		b.serverSays(language.Answer{Items: []language.Item{{Text: "Println"}}})
		b.keys("Tab '!")
		b.holds(want)
	}
	b := newBench(t, "a", "wld world wild wet")
	b.keys("Right")
	for _, want := range []string{"world", "wild", "wetld", "wld"} {
		b.keys("Ctrl+L")
		b.holds(want + " world wild wet")
	}
}
