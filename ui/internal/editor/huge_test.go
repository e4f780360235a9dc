package editor

import (
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

func TestNoKeyGoesThroughAHugeFile(t *testing.T) {
	text := strings.Repeat(strings.Repeat("b", 1023)+"\n"+strings.Repeat("a", 1023)+"\n", 5<<10)
	for _, script := range []keys{{"F9"}, {"Ctrl+A", "F9"}, {"Ctrl+A", "Alt+I"}, {"Ctrl+A", "Ctrl+T", "q"}, {"Ctrl+A", "Tab"}} {
		b := bench{New(Start{Size: input.Size{Width: 80, Height: 24}, Files: 1}), screen.NewGrid(0, 0)}
		origin := record.Origin{Huge: &record.Stamp{Size: int64(len(text))}}
		b.Handle(Event{Opened: &Opened{ID: 1, Opening: document.Opening{Path: "/home/a.md", Replica: 2, Origin: origin, Store: strings.NewReader(text)}}})
		edits := b.view.doc.Edits()
		if b.press(script...); b.view.doc.Edits() != edits || !strings.Contains(b.message.Text, "8 MiB") {
			t.Errorf("%s was not refused: %q", script, b.message.Text)
		}
	}
}
