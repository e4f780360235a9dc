package feature_test

import "testing"

func TestWhatCannotBeSuggestedIsRefused(t *testing.T) {
	for _, name := range []string{"line-ends", "save-encoding", "reopen-encoding", "last-message"} {
		b := newBench(t, "a.txt", "one\ntwo\n")
		b.press("Alt+U")
		b.run(name)
		b.shows("That cannot be suggested.")
		b.holds("one\ntwo\n")
	}
}
