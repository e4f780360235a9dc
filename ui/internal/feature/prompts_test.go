package feature_test

import (
	"strings"
	"testing"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/feature"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// throughCheckpoint goes on in an editor that is restored from this one.
func (b *bench) throughCheckpoint() {
	b.t.Helper()
	b.rest()
	c, err := b.Checkpoint()
	if err != nil || !b.Quiet() {
		b.t.Fatalf("there is no checkpoint: %v", err)
	}
	restored, err := editor.Restore(c, feature.All())
	if err != nil {
		b.t.Fatal(err)
	}
	b.use(restored)
}

func (b *bench) wantPrompt(want string) {
	b.t.Helper()
	row := strings.Split(b.grid.String(), "\n")[b.Env().Screen.Height-1]
	if got, _, _ := strings.Cut(strings.TrimSpace(row), "  "); got != want {
		b.t.Fatalf("the prompt is %q, want %q", got, want)
	}
}

func TestEachPromptHasItsOwnHistory(t *testing.T) {
	b := newBench(t, "a", strings.Repeat("line\n", 50))
	b.keys("Ctrl+G '10 Enter Ctrl+G '20 Enter Ctrl+G '10 Enter Ctrl+G '30 Esc")
	b.throughCheckpoint()
	b.keys("Alt+| Up")
	b.wantPrompt("Pipe through:")
	b.keys("Esc Ctrl+G '4")
	for _, step := range []struct {
		key  input.Key
		want string
	}{{"Up", "10"}, {"Alt+Up", "20"}, {"Up", "20"}, {"Down", "10"}, {"Alt+Down", "4"}, {"Down", "4"}} {
		b.press(step.key)
		b.wantPrompt("Go to line: " + step.want)
	}
	b.keys("Up Up Enter")
	b.shows("Ln 20")
}

func TestALinkStaysOutOfTheHistory(t *testing.T) {
	b := newBench(t, "a", "")
	b.fromPalette("Join a link")
	b.keys("'secret Enter")
	if answers := b.Env().Answers; len(answers) > 0 {
		t.Errorf("the history holds %v", answers)
	}
}

func TestFindAndTheHelpHaveHistories(t *testing.T) {
	b := newBench(t, "a", "one two")
	b.keys("Ctrl+F 'one Esc Ctrl+F 'two Esc Ctrl+Home Ctrl+F Alt+Up")
	b.finishJobs()
	b.wantPrompt("Find: one")
	b.shows("1 of 1")
	b.keys("Esc F1 'split Esc F1 Alt+Up")
	b.wantPrompt("Find in the help: split")
}

func TestTheHistoryViewSharesFindsHistory(t *testing.T) {
	b := newBench(t, "a", "one two")
	b.keys("'x Ctrl+F 'two Esc Alt+H Ctrl+F")
	b.point(input.Mouse{Y: 39}, input.WheelUp)
	b.point(input.Mouse{X: 24, Y: 39, Button: input.LeftButton}, input.Press, input.Release)
	b.press("-")
	b.wantPrompt("Find in this version: t-wo")
}

func TestReplaceRemembersBothItsWords(t *testing.T) {
	b := newBench(t, "a", "a a a a")
	replaceOne := func(keys string) {
		b.keys(keys)
		b.finishJobs()
		b.keys("y Esc Ctrl+Home")
	}
	b.keys("Ctrl+R 'a Enter 'b Enter Esc")
	b.throughCheckpoint()
	replaceOne("Ctrl+R Enter Enter")
	replaceOne("Ctrl+R Enter Enter")
	b.holds("b b a a")
	replaceOne("Ctrl+R Enter Backspace Enter")
	b.holds("b b  a")
	b.keys("Ctrl+R Enter")
	b.wantPrompt("With:")
	replaceOne("Up Enter")
	b.holds("b b  b")
}

func TestTheMouseInAPrompt(t *testing.T) {
	b := newBench(t, "a", strings.Repeat("line\n", 90))
	b.keys("Ctrl+G '13 Enter Ctrl+Home Ctrl+G")
	b.point(input.Mouse{Y: 39}, input.WheelUp)
	b.point(input.Mouse{Y: 5}, input.WheelDown)
	b.point(input.Mouse{X: 14, Y: 39, Button: input.LeftButton}, input.Press, input.Release)
	b.press("2")
	b.wantPrompt("Go to line: 123")
	if b.View().Top == 0 {
		t.Error("the wheel does not scroll the text")
	}
	b.clickOn("line", 1)
	if b.Overlay() != nil {
		t.Error("a click outside leaves the prompt open")
	}
	b.keys("Ctrl+P 'zzqq")
	b.clickOn("qq", 1)
	b.press("-")
	b.shows("zz-qq")
}

func TestAClickFindsItsPlaceInLongAndWrappedPrompts(t *testing.T) {
	b, got := newBench(t, "a", ""), ""
	long := "世界 " + strings.Repeat("word ", 40) + "here " + strings.Repeat("word ", 5) + "end"
	keep := func(text string) { got = text }
	for _, ask := range []func(){func() { dialog.Ask(b, "Say", long, keep) }, func() { dialog.Compose(b, "Say", long, keep, keep) }} {
		ask()
		b.clickOn("here", 1)
		b.press("!", "Enter")
		if got != strings.Replace(long, "here", "!here", 1) {
			t.Errorf("the answer is %q", got)
		}
	}
}

func TestAClickChoosesACompletion(t *testing.T) {
	b := newBench(t, "a", "")
	b.fromPalette("Open a path")
	b.keys("'d/n Tab")
	b.answer(job.News{Paths: []string{"d/note1", "d/note2.md"}})
	b.clickOn("note2.md", 1)
	b.wantPrompt("Open: d/note2.md")
}

func TestTheMouseInFind(t *testing.T) {
	b := newBench(t, "a", "cat cats")
	b.keys("Ctrl+F 'ct")
	b.clickOn("ct", 1)
	b.keys("Right 'a")
	b.finishJobs()
	b.shows("1 of 2")
	b.clickOn("Alt+W word", 1)
	b.finishJobs()
	b.shows("1 of 1")
}

func TestRunHasOneHistoryThoughItsLabelChanges(t *testing.T) {
	b := newBench(t, "a", "")
	b.keys("Alt+5 'make Enter Alt+5 'lint Enter Alt+5 Up Up")
	b.wantPrompt("Run (lint): make")
}
