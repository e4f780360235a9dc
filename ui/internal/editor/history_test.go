package editor

import (
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/screen"
	"quire/undo"
)

// remote has a peer insert text at the start of the base.
func (b bench) remote(replica uint64, name, text string) {
	c := undo.Change{ID: undo.ID{Replica: replica}, Ops: []undo.Op{{Len: len(text), Text: text}}}
	c.Author, c.Time = undo.Author{ID: replica, Name: name}, b.now.Unix()
	news := &document.JournalNews{Records: []record.Record{{Kind: record.ChangesKind, Data: undo.Encode([]undo.Change{c})}}}
	b.Handle(Event{Time: b.now.UnixMilli(), Document: &DocumentEvent{ID: 1, Event: document.Event{Journal: news}}})
	b.Draw(b.grid)
}

func (b bench) wait(seconds int64) { b.Handle(Event{Time: b.now.UnixMilli() + 1000*seconds}) }

func (b bench) text() string { return b.view.doc.Text().String() }

func TestHistoryView(t *testing.T) {
	b := newBench("a.txt", "base\n")
	b.press("End")
	b.write(" first")
	b.wait(600)
	b.press("Home", "Delete", "Delete", "End")
	b.write(" second")
	b.press("Alt+H")
	_, _, gone := b.find(t, "base first second")
	_, _, come := b.find(t, "second")
	if gone.Attr&screen.Strike == 0 || come.Attr&screen.Underline == 0 {
		t.Errorf("the changes are not marked:\n%s", b.grid.ANSI())
	}
	b.find(t, "+7 −2")
	b.press("Down", "n")
	b.write("draft")
	b.press("Enter")
	b.find(t, "+6 −0  draft")
	b.press("Tab", "Shift+End", "c")
	b.remote(9, "peer", "meanwhile ")
	b.press("Esc", "Ctrl+V")
	before := b.text()
	if before != "meanwhile se first second first\n" {
		t.Errorf("pasting from the past gave %q", before)
	}
	b.press("Alt+H", "End", "Up", "r")
	if b.text() != "base first\n" {
		t.Errorf("restoring gave %q", b.text())
	}
	if b.press("Ctrl+Z"); b.text() != before {
		t.Errorf("undoing that gave %q", b.text())
	}
}

func TestColourByAuthor(t *testing.T) {
	b := newBench("a.txt", "base\n")
	b.remote(9, "ninth", "nine ")
	b.press("Alt+A", "Home")
	b.find(t, "ninth, 00:00")
	b.remote(8, "eighth", "eight ")
	_, _, nine := b.find(t, "nine")
	_, _, eight := b.find(t, "eight ")
	if nine.Fg == eight.Fg || eight.Fg == 0 {
		t.Errorf("authors share a colour:\n%s", b.grid.ANSI())
	}
	if b.press("Alt+A"); strings.Contains(b.grid.String(), "00:00") {
		t.Error("it stays on")
	}
}
