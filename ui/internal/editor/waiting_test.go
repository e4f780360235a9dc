package editor

import (
	"slices"
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/ui/internal/input"
)

// after gives the editor an event, a second later.
func (b bench) after(event Event) []Effect {
	event.Time = b.now.UnixMilli() + 1000
	return b.Handle(event)
}

func (b bench) exports(path string) {
	b.export(Export{From: "/home/a", To: path})
	b.after(Event{})
}

func TestAnExportsQuestionWaitsItsTurn(t *testing.T) {
	b := newBench("a", "a")
	b.exports("first.md")
	b.exports("second.md")
	if !b.message.Problem {
		t.Error("a second export was started")
	}
	b.press("Ctrl+F", "x")
	b.after(Event{Exported: &Exported{Exists: true}})
	if b.press("y"); b.query.Text != "xy" {
		t.Fatalf("the finder holds %q", b.query.Text)
	}
	b.press("Esc")
	effects := b.after(Event{Event: input.Event{Key: "y"}})
	if !slices.ContainsFunc(effects, func(e Effect) bool { x, _ := e.(Export); return x.To == "first.md" && x.Overwrite }) {
		t.Errorf("yes gave %v", effects)
	}
}

func TestTypingDoesNotAnswerAnExportsQuestion(t *testing.T) {
	b := newBench("a", "")
	b.exports("first.md")
	b.write("sa")
	b.Handle(Event{Time: b.now.UnixMilli(), Exported: &Exported{Exists: true}})
	if b.write("y"); b.text() != "say" || b.overlay == nil {
		t.Errorf("the text is %q, and the overlay %v", b.text(), b.overlay)
	}
}

func TestAMacroWaitsForAnOpening(t *testing.T) {
	b := newBench("a", "a")
	b.press("F4")
	b.opens("b")
	b.press("End", "x", "F4", "F5", "y")
	b.arrives("c")
	if before := b.buffers[1].doc.Text().String(); before != "bx" || b.text() != "cxy" {
		t.Errorf("the files hold %q and %q", before, b.text())
	}
}

func TestAMacroEndsWhereItClosesAFile(t *testing.T) {
	b := newBench("a", "a")
	b.opens("b")
	b.press("F4", "Ctrl+W", "End", "n", "F4")
	b.opens("c")
	b.press("End", "x", "F5")
	if b.text() != "cx" || b.overlay == nil {
		t.Errorf("the text is %q, and the overlay %v", b.text(), b.overlay)
	}
}

func TestTypingAfterGivingUpAFileAsksAgain(t *testing.T) {
	b := newBench("a", "a")
	b.press("x")
	b.opens("b")
	b.press("x", "Ctrl+S", "Alt+,", "Ctrl+Q", "n")
	if b.overlay != nil || b.leaving == nil {
		t.Fatal("quitting does not wait for the save")
	}
	if b.press("z"); b.overlay == nil {
		t.Error("the new edit would be dropped unasked")
	}
}

func TestSharingWaitsForASave(t *testing.T) {
	b := newBench("a", "a")
	b.press("x", "Ctrl+S")
	if b.share(); b.message.Problem || b.view.showLink {
		t.Fatalf("sharing did not wait: %q", b.message.Text)
	}
	saved := &filesync.SaveNews{Outcome: filesync.Done, Saved: &record.Saved{Generation: 9, Len: 2, Hash: "g"}}
	if b.after(Event{Document: &DocumentEvent{1, document.Event{Save: saved}}}); !b.view.showLink {
		t.Errorf("the file was not shared: %q", b.message.Text)
	}
}

func TestCutLinesAreMarked(t *testing.T) {
	b := newBench("a", strings.Repeat("long ", 50)+"\nshort\n")
	marks := func() [2]int {
		picture := b.picture().String()
		return [2]int{strings.Count(picture, "‹"), strings.Count(picture, "›")}
	}
	for _, step := range []struct {
		key  input.Key
		want [2]int
	}{{"Home", [2]int{0, 0}}, {"Alt+Z", [2]int{0, 1}}, {"End", [2]int{2, 0}}} {
		if b.press(step.key); marks() != step.want {
			t.Errorf("after %s the marks are %v, want %v", step.key, marks(), step.want)
		}
	}
}
