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

// visits types each text at the end, an hour after the last.
func (b *bench) visits(texts ...string) {
	for _, text := range texts {
		b.send(editor.Event{}, 3_600_000)
		b.press("End")
		b.write(text)
	}
}

// marksAsAdded checks which of some words the history shows as new.
func (b *bench) marksAsAdded(want string, words ...string) {
	b.t.Helper()
	var added []string
	for _, word := range words {
		if _, _, look := b.find(word); look.Attr&screen.Underline != 0 {
			added = append(added, word)
		}
	}
	if got := strings.Join(added, " "); got != want {
		b.t.Errorf("%q is shown as added, want %q:\n%s", got, want, b.grid)
	}
}

func TestHistoryShowsASpan(t *testing.T) {
	b := newBench(t, "a.txt", "base\n")
	b.visits(" ant", " bee", " cow")
	b.press("Alt+H", "Shift+Down")
	b.marksAsAdded("bee cow", "ant", "bee", "cow")
	b.shows("02:00 to 03:00")
	b.press("Shift+Up")
	b.marksAsAdded("cow", "ant", "bee", "cow")
	b.press("Down", "Down", "Shift+Up")
	b.marksAsAdded("ant bee", "ant", "bee")
	b.keys("Down n 'draft Enter")
	for since, want := range map[string]string{"30m": "cow", "01:30": "bee cow", "draft": "bee cow", "3d": "ant bee cow", "0s": ""} {
		b.keys("s '" + since + " Enter")
		b.marksAsAdded(want, "ant", "bee", "cow")
	}
	b.keys("s 'soon Enter")
	b.shows(`no version "soon"`)
	b.press("Enter", "Esc")
	b.holds("base ant bee cow\n")
}

func TestHistoryIsSearchedForAWord(t *testing.T) {
	b := newBench(t, "a.txt", "base\n")
	b.visits(" late", " on")
	b.keys("Shift+Home Delete")
	b.visits("other")
	b.keys("Alt+H / 'late Enter")
	b.shows("went here, 1 of 2")
	if _, _, look := b.find("late on"); look.Attr&screen.Strike == 0 || look.Attr&screen.Reverse == 0 {
		t.Errorf("the deleted word is not selected:\n%s", b.grid.ANSI())
	}
	b.press("Enter")
	b.shows("came here, 2 of 2")
	b.press("Up")
	b.shows("went here, 1 of 2")
	b.keys("Down 'r Enter")
	b.shows("in no version")
	b.keys("Esc r")
	b.holds("base late\n")
}

func TestHistoryShowsFormats(t *testing.T) {
	b := newBench(t, "a.quire", "quire 1\n{link=a.org/\\x1b|log} is late\n")
	b.keys("Ctrl+Shift+Right Ctrl+T k Ctrl+A 'b.org Enter End Ctrl+Shift+Left Ctrl+T s Home 'X· Delete Alt+H")
	b.shows("2 formats")
	b.shows(`link of "og": a.org/`)
	b.shows(`-> https://b.org`)
	b.shows(`strike-through on "late"`)
	if _, y, look := b.find("late"); y > 3 || look.Bg != b.Env().Theme.Match.Bg || strings.Contains(b.grid.String(), "\x1b") {
		t.Errorf("the words are not marked:\n%s", b.grid.ANSI())
	}
	b.keys("f f c Esc End Ctrl+V")
	b.holds("X og is latelate")
}
