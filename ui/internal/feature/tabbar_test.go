package feature_test

import (
	"fmt"
	"strings"
	"testing"

	"quire/ui/internal/input"
)

func (b *bench) wantTabs(want string) {
	b.t.Helper()
	bar, _, _ := strings.Cut(b.grid.String(), "\n")
	if got := strings.Join(strings.Fields(bar), " "); got != want {
		b.t.Fatalf("the tabs are %q, want %q", got, want)
	}
}

func TestTabsThatDoNotFitAreCounted(t *testing.T) {
	b := newBench(t, "file0", "")
	b.resize(32, 10)
	for i := 1; i < 9; i++ {
		b.opens(fmt.Sprint("file", i))
	}
	b.wantTabs("‹5 file5 file6 file7 file8")
	b.press("x", "Alt+.")
	b.wantTabs("file0 file1 file2 • 6›")
	b.clickOn("6›", 1)
	b.wantTabs("‹1 file1 file2 file3 • 5›")
	b.point(input.Mouse{X: 1, Button: input.MiddleButton}, input.Press, input.Release) // a count is no tab to close
	b.wantPanes("file0*;file1;file2;file3;file4;file5;file6;file7;file8")
}

func TestFilesOfOneNameAreToldApart(t *testing.T) {
	for paths, want := range map[string]string{
		"a/f b/f":                         "a/f b/f",
		"a/src/f b/src/f c/f":             "a/src/f b/src/f c/f",
		"a/x/y/z/f b/x/y/z/f":             "a/…/f b/…/f",
		"a/x/s/f b/x/s/f a/y/s/f b/y/s/f": "a/x/s/f b/x/s/f a/y/s/f b/y/s/f",
		"f home/f":                        "/home/f home/home/f",
		"a-very-long-name-for-a-folder-1/f a-very-long-name-for-a-folder-2/f": "a-very-long-name-for-a-folder-1/f a-very-long-name-for-a-folder-2/f",
	} {
		names := strings.Fields(paths)
		b := newBench(t, names[0], "")
		for _, name := range names[1:] {
			b.opens(name)
		}
		b.wantTabs(want)
		last := want[strings.LastIndex(want, " "):]
		b.press("x", "Ctrl+W")
		b.shows("Save changes to" + last + "?")
		b.shows(last + "  modified")
	}
}
