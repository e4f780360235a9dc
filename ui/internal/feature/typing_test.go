package feature_test

import (
	"fmt"
	"strings"
	"testing"

	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

func TestAWordIsAStep(t *testing.T) {
	b := newBench(t, "a.txt", "")
	b.write("one two")
	b.press("Left", "x", "End", "Backspace", "Backspace")
	for _, want := range []string{"one twxo", "one two", "one ", "", ""} {
		b.press("Ctrl+Z")
		if b.View().Doc.Text().String() != want {
			t.Fatalf("undo gave %q, want %q", b.View().Doc.Text(), want)
		}
	}
}

func TestTypingLaysOutOnlyItsLine(t *testing.T) {
	b := newBench(t, "a.txt", strings.Repeat("a line of the text\n", 100_000))
	b.press("PgDn", "Down", "Down", "Right", "Right")
	before := b.View().Lines.Laid()
	b.press("x")
	if b.View().Lines.Laid() != before+1 {
		t.Errorf("%d lines were laid out", b.View().Lines.Laid()-before)
	}
}

func TestNamesAndKeysAreUnique(t *testing.T) {
	seen := map[string]bool{}
	for _, c := range newBench(t, "a", "").Commands().All() {
		for _, key := range append(editor.Keys{input.Key("name " + c.Name)}, c.Keys...) {
			if seen[string(key)] {
				t.Errorf("%s is taken twice", key)
			}
			seen[string(key)] = true
		}
	}
}

func BenchmarkKey(b *testing.B) {
	for _, c := range []struct{ name, text string }{
		{"short lines", strings.Repeat("some words, in a line of the usual length\n", 500)},
		{"20 MB line", strings.Repeat("some words, in a line with no end to it, ", 500_000)},
	} {
		e := newBench(b, "a.txt", c.text)
		e.press("Ctrl+End")
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				e.press("x", "Backspace")
			}
		})
	}
}

func BenchmarkPaste(b *testing.B) {
	for _, size := range []int{1e6, 1e7} {
		text := []byte(strings.Repeat("pasted words, in a line of fifty bytes or near it\r", size/50))
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			for b.Loop() {
				e := newBench(b, "a.txt", "")
				e.Handle(editor.Event{Event: input.Event{Paste: text}})
				e.Draw(e.grid)
			}
		})
	}
}

func TestASaveAddsAFinalLineEndOnlyIfTrimmingLeavesNone(t *testing.T) {
	for typed, want := range map[string]string{"b ": "a\nb\n", "  ": "a\n", "b": "a\nb\n"} {
		b := newBench(t, "a.txt", "a\n")
		b.View().Style.TrimBlanks, b.View().Style.FinalNewline = true, true
		b.press("Ctrl+End")
		b.write(typed)
		b.press("Ctrl+S")
		if b.text() != want {
			t.Errorf("%q is saved as %q, want %q", typed, b.text(), want)
		}
	}
}
