package feature_test

import (
	"fmt"
	"testing"

	"quire/internal/document"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// withTree shows a closed folder, and after it some files.
func withTree(t *testing.T, files int) *bench {
	b := servedBench(t, "text")
	b.keys("Alt+T")
	root := editor.Listing{Dir: "/home", Entries: []editor.Entry{{Name: "dir", IsDir: true}}}
	for i := range files {
		root.Entries = append(root.Entries, editor.Entry{Name: fmt.Sprintf("f%02d", i)})
	}
	b.after(editor.Event{Listing: &root})
	return b
}

func TestAClickInTheTreeIsOnTheRowThatShows(t *testing.T) {
	b := withTree(t, 30)
	b.keys("End")
	b.resize(100, 50)
	x, y, _ := b.find("f03")
	b.point(input.Mouse{X: x, Y: y, Button: input.RightButton}, input.Press)
	b.keys("'delete Enter")
	b.shows("Delete f03?")
}

func TestAMacroHasTheKeysOfTheTree(t *testing.T) {
	b := withTree(t, 2)
	b.keys("Esc F4 Alt+T Down Esc Delete F4 F5")
	b.holds("xt")
}

func TestTypingReplacesTheNameThatIsRenamed(t *testing.T) {
	b := withTree(t, 2)
	b.after(editor.Event{Listing: &editor.Listing{Dir: "/home/dir", Entries: []editor.Entry{{Name: "x.txt"}}}})
	b.keys("Home Right Down")
	for keys, want := range map[string]string{
		"'y.txt": "dir/y.txt", "End '2": "dir/x.txt2", "Left '2": "dir/x.tx2t", "Backspace": "dir/", "Ctrl+U 'y": "y",
	} {
		b.keys("F2 " + keys)
		b.wantPrompt("Rename to: " + want)
		b.keys("Esc")
	}
}

func TestDeletingTheOnlyOpenFileClosesIt(t *testing.T) {
	b := servedBench(t, "text")
	b.keys("Alt+T")
	b.after(editor.Event{Listing: &editor.Listing{Dir: "/home", Entries: []editor.Entry{{Name: "a.go"}}}})
	b.keys("Delete y")
	b.answer(job.News{})
	b.send(editor.Event{Opened: &editor.Opened{ID: b.opening, Opening: document.Opening{Replica: 2}}}, 0)
	if b.Buffers().At("/home/a.go") != nil {
		t.Error("it is still open")
	}
	b.shows("Deleted a.go.")
	b.keys("Home")
	b.shows("F2 Rename")
}
