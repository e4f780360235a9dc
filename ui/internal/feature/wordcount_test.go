package feature_test

import (
	"strings"
	"testing"

	"quire/ui/internal/editor"
)

func TestWordsOfProseAndOfASelection(t *testing.T) {
	for _, name := range []string{"a.txt", "a.md"} {
		b := newBench(t, name, "# one two\n")
		b.shows(" 2 words")
		b.keys("End '·three")
		b.remote(9, "peer", "你好 ")
		b.shows(" 5 words")
		b.press("Shift+Left", "Shift+Left")
		b.shows(" 1 of 5 words")
	}
	newBench(t, "a.txt", "ภาษาไทย ok").shows("1 word + 7 letters")
	if b := newBench(t, "a.go", "package a\n"); strings.Contains(b.grid.String(), "word") {
		t.Errorf("code has a count:\n%s", b.grid)
	}
}

func TestALongTextIsCountedBetweenKeys(t *testing.T) {
	b := newBench(t, "a.txt", strings.Repeat("some text\n", 100_000))
	b.write("new ")
	for range 10 {
		b.send(editor.Event{}, 1)
	}
	b.shows(" 200001 words")
	b.press("Ctrl+A")
	b.shows(" 200001 of 200001 words")
}
