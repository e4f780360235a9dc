package feature_test

import (
	"fmt"
	"testing"

	"quire/ui/internal/editor"
	"quire/ui/internal/input"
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
