package feature_test

import (
	"slices"
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

func (b *bench) exports(path string) {
	b.run("export")
	b.keys("Enter Ctrl+U '" + path + " Enter")
}

func TestAnExportsQuestionWaitsItsTurn(t *testing.T) {
	b := newBench(t, "a", "a")
	b.exports("first.md")
	b.exports("second.md")
	if !b.Message().Problem {
		t.Error("a second export was started")
	}
	b.press("Ctrl+F", "x")
	b.after(editor.Event{Exported: &editor.Exported{Exists: true}})
	b.press("y")
	b.shows("Find: xy")
	b.press("Esc")
	effects := b.after(editor.Event{Event: input.Event{Key: "y"}})
	if !slices.ContainsFunc(effects, func(e editor.Effect) bool { x, _ := e.(editor.Export); return x.To == "first.md" && x.Overwrite }) {
		t.Errorf("yes gave %v", effects)
	}
}

func TestTypingDoesNotAnswerAnExportsQuestion(t *testing.T) {
	b := newBench(t, "a", "")
	b.exports("first.md")
	b.write("sa")
	b.Handle(editor.Event{Time: b.Env().Millis(), Exported: &editor.Exported{Exists: true}})
	b.write("y")
	if b.text() != "say" || b.Overlay() == nil {
		t.Errorf("the text is %q, and the overlay %v", b.text(), b.Overlay())
	}
}

func TestAMacroWaitsForAnOpening(t *testing.T) {
	b := newBench(t, "a", "a")
	b.press("F4")
	b.opens("b")
	b.press("End", "x", "F4", "F5", "y")
	b.arrives("c")
	if before := b.Buffers().All()[1].Doc.Text().String(); before != "bx" || b.text() != "cxy" {
		t.Errorf("the files hold %q and %q", before, b.text())
	}
}

func TestAMacroEndsWhereItClosesAFile(t *testing.T) {
	b := newBench(t, "a", "a")
	b.opens("b")
	b.press("F4", "Ctrl+W", "End", "n", "F4")
	b.opens("c")
	b.press("End", "x", "F5")
	if b.text() != "cx" || b.Overlay() == nil {
		t.Errorf("the text is %q, and the overlay %v", b.text(), b.Overlay())
	}
}

func TestTypingAfterGivingUpAFileAsksAgain(t *testing.T) {
	b := newBench(t, "a", "a")
	b.press("x")
	b.opens("b")
	b.press("x", "Ctrl+S", "Alt+,", "Ctrl+Q", "n")
	if b.Overlay() != nil || b.Ended() {
		t.Fatal("quitting does not wait for the save")
	}
	b.press("z")
	if b.Overlay() == nil {
		t.Error("the new edit would be dropped unasked")
	}
}

func TestSharingWaitsForASave(t *testing.T) {
	b := newBench(t, "a", "a")
	b.press("x", "Ctrl+S")
	b.run("share")
	b.press("Enter")
	if b.Message().Problem {
		t.Fatalf("sharing did not wait: %q", b.Message().Text)
	}
	saved := &filesync.SaveNews{Outcome: filesync.Done, Saved: &record.Saved{Generation: 9, Len: 2, Hash: "g"}}
	shares := func(e editor.Effect) bool {
		f, _ := e.(editor.ForDocument)
		_, is := f.Effect.(document.Share)
		return is
	}
	if effects := b.after(editor.Event{Document: &editor.DocumentEvent{ID: 1, Event: document.Event{Save: saved}}}); !slices.ContainsFunc(effects, shares) {
		t.Errorf("the file was not shared: %q", b.Message().Text)
	}
}

func TestCutLinesAreMarked(t *testing.T) {
	b := newBench(t, "a", strings.Repeat("long ", 50)+"\nshort\n")
	marks := func() [2]int {
		picture := b.grid.String()
		return [2]int{strings.Count(picture, "‹"), strings.Count(picture, "›")}
	}
	for _, step := range []struct {
		key  input.Key
		want [2]int
	}{{"Home", [2]int{0, 0}}, {"Alt+Z", [2]int{0, 1}}, {"End", [2]int{2, 0}}} {
		b.press(step.key)
		if marks() != step.want {
			t.Errorf("after %s the marks are %v, want %v", step.key, marks(), step.want)
		}
	}
}
