package feature_test

import (
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/editor"
	"quire/ui/internal/screen"
	"quire/undo"
)

// remote has a peer insert text at the start of the base.
func (b *bench) remote(replica uint64, name, text string) {
	c := undo.Change{ID: undo.ID{Replica: replica}, Ops: []undo.Op{{Len: len(text), Text: text}}}
	c.Author, c.Time = undo.Author{ID: replica, Name: name}, b.Env().Now.Unix()
	news := &document.JournalNews{Records: []record.Record{{Kind: record.ChangesKind, Data: undo.Encode([]undo.Change{c})}}}
	b.toDocument(document.Event{Journal: news})
}

func TestHistoryView(t *testing.T) {
	b := newBench(t, "a.txt", "base\n")
	b.press("End")
	b.write(" first")
	b.send(editor.Event{}, 600_000)
	b.press("Home", "Delete", "Delete", "End")
	b.write(" second")
	b.press("Alt+H")
	_, _, gone := b.find("base first second")
	_, _, come := b.find("second")
	if gone.Attr&screen.Strike == 0 || come.Attr&screen.Underline == 0 {
		t.Errorf("the changes are not marked:\n%s", b.grid.ANSI())
	}
	b.find("+7 −2")
	b.press("Down", "n")
	b.write("draft")
	b.press("Enter")
	b.find("+6 −0  draft")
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
	b.press("Ctrl+Z")
	if b.text() != before {
		t.Errorf("undoing that gave %q", b.text())
	}
}

func TestColourByAuthor(t *testing.T) {
	b := newBench(t, "a.txt", "base\n")
	b.remote(9, "ninth", "nine ")
	b.press("Alt+A", "Home")
	b.find("ninth, 00:00")
	b.remote(8, "eighth", "eight ")
	_, _, nine := b.find("nine")
	_, _, eight := b.find("eight ")
	if nine.Fg == eight.Fg || eight.Fg == 0 {
		t.Errorf("authors share a colour:\n%s", b.grid.ANSI())
	}
	b.press("Alt+A")
	if strings.Contains(b.grid.String(), "00:00") {
		t.Error("it stays on")
	}
}
