package feature_test

import (
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

func TestNoKeyGoesThroughAHugeFile(t *testing.T) {
	text := strings.Repeat(strings.Repeat("b", 1023)+"\n"+strings.Repeat("a", 1023)+"\n", 5<<10)
	for _, script := range []editor.Keys{{"F9"}, {"Ctrl+A", "F9"}, {"Ctrl+A", "Alt+I"}, {"Ctrl+A", "Ctrl+T", "q"}, {"Ctrl+A", "Tab"}} {
		b := startBench(t, editor.Start{Size: input.Size{Width: 80, Height: 24}})
		origin := record.Origin{Huge: &record.Stamp{Size: int64(len(text))}}
		b.Handle(editor.Event{Opened: &editor.Opened{ID: 1, Opening: document.Opening{Path: "/home/a.md", Replica: 2, Origin: origin, Store: strings.NewReader(text)}}})
		edits := b.View().Doc.Edits()
		b.press(script...)
		if b.View().Doc.Edits() != edits || !strings.Contains(b.Message().Text, "8 MiB") {
			t.Errorf("%s was not refused: %q", script, b.Message().Text)
		}
	}
}
