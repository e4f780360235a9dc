package editor

import (
	"fmt"
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// A bench is an editor with one file open, and nobody doing its effects.
type bench struct {
	*Editor
	grid *screen.Grid
}

func newBench(name, text string) bench {
	b := bench{New(Start{Size: input.Size{Width: 120, Height: 40}, Colors: 256, Files: 1}), screen.NewGrid(0, 0)}
	opening := document.Opening{Path: "/home/" + name, Replica: 2, Disk: record.Disk{Data: []byte(text), Hash: "h"}}
	b.Handle(Event{Opened: &Opened{ID: 1, Opening: opening}})
	return b
}

// press handles and paints each key.
func (b bench) press(keys ...input.Key) {
	for _, key := range keys {
		b.Handle(Event{Time: b.now.UnixMilli() + 1, Event: input.Event{Key: key}})
		b.Draw(b.grid)
	}
}

func (b bench) write(text string) {
	for _, r := range text {
		b.press(input.Key(r))
	}
}

func TestAWordIsAStep(t *testing.T) {
	b := newBench("a.txt", "")
	b.write("one two")
	b.press("Left", "x", "End", "Backspace", "Backspace")
	for _, want := range []string{"one twxo", "one two", "one ", "", ""} {
		if b.press("Ctrl+Z"); b.view.doc.Text().String() != want {
			t.Fatalf("undo gave %q, want %q", b.view.doc.Text(), want)
		}
	}
}

func TestTypingLaysOutOnlyItsLine(t *testing.T) {
	b := newBench("a.txt", strings.Repeat("a line of the text\n", 100_000))
	b.press("PgDn", "Down", "Down", "Right", "Right")
	before := b.view.cache.Laid()
	if b.press("x"); b.view.cache.Laid() != before+1 {
		t.Errorf("%d lines were laid out", b.view.cache.Laid()-before)
	}
}

func TestNamesAndKeysAreUnique(t *testing.T) {
	seen := map[string]bool{}
	for _, c := range commands() {
		for _, key := range append(keys{input.Key("name " + c.name)}, c.keys...) {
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
		e := newBench("a.txt", c.text)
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
				e := newBench("a.txt", "")
				e.Handle(Event{Event: input.Event{Paste: text}})
				e.Draw(e.grid)
			}
		})
	}
}

func TestASaveAddsAFinalLineEndOnlyIfTrimmingLeavesNone(t *testing.T) {
	for typed, want := range map[string]string{"b ": "a\nb\n", "  ": "a\n", "b": "a\nb\n"} {
		b := newBench("a.txt", "a\n")
		b.view.style.TrimBlanks, b.view.style.FinalNewline = true, true
		b.press("Ctrl+End")
		b.write(typed)
		if b.press("Ctrl+S"); b.text() != want {
			t.Errorf("%q is saved as %q, want %q", typed, b.text(), want)
		}
	}
}
