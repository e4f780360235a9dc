package feature_test

import (
	"testing"

	"quire/ui/internal/input"
)

func TestWhatCannotBeSuggestedIsRefused(t *testing.T) {
	for _, name := range []string{"line-ends", "save-encoding", "reopen-encoding", "last-message"} {
		b := newBench(t, "a.txt", "one\ntwo\n")
		b.press("Alt+U")
		b.run(name)
		b.shows("That cannot be suggested.")
		b.holds("one\ntwo\n")
	}
}

func TestGoingToASuggestedConflictSplitsNoGrapheme(t *testing.T) {
	b := newBench(t, "a.txt", "\u0301\n")
	b.press("Alt+U")
	b.input(input.Event{Paste: []byte("<<<<<<< ours\n=======\n>>>>>>> theirs")})
	b.press("Alt+0", "Alt+0")
	if err := b.View().Check(); err != nil {
		t.Error(err)
	}
}
