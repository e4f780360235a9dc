package feature_test

import (
	"strings"
	"testing"

	"quire/internal/document"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

func TestTheHelpIsSearched(t *testing.T) {
	for _, script := range []string{"F1 Ctrl+F 'split", "F1 '/split", "F1 PgDn 'SPLIT Enter", "Ctrl+A Ctrl+C F1 Ctrl+V"} {
		b := newBench(t, "a.txt", "split")
		b.keys(script)
		b.shows("Alt+V")
		b.holds("split")
		if strings.Contains(b.grid.String(), "Undo") {
			t.Errorf("%s did not narrow the help:\n%s", script, b.grid)
		}
	}
	b := newBench(t, "a.txt", "")
	b.keys("F1 'share·file")
	b.shows("In the palette")
	b.keys("'zz")
	b.shows("No command matches.")
	b.keys("Ctrl+P 'theme")
	b.shows("Choose a theme")
	b.holds("")
}

func TestNoKeyFallsThroughAnOverlay(t *testing.T) {
	for name, open := range map[string]func(*bench){
		"help":      func(b *bench) { b.keys("F1") },
		"menu":      func(b *bench) { b.keys("Ctrl+T") },
		"history":   func(b *bench) { b.keys("F7") },
		"list":      func(b *bench) { b.keys("Ctrl+P") },
		"prompt":    func(b *bench) { b.keys("Ctrl+G") },
		"finder":    func(b *bench) { b.keys("Ctrl+F") },
		"question":  func(b *bench) { dialog.Confirm(b, "Sure?", func() {}) },
		"link note": func(b *bench) { b.showLink() },
	} {
		for _, script := range []string{"'zz", "Backspace Delete Tab", "Ctrl+K Ctrl+B Ctrl+Z", "F11 'zz"} {
			t.Run(name+" "+script, func(t *testing.T) {
				b := newBench(t, "a.txt", "text")
				b.keys("'a Ctrl+C")
				open(b)
				b.keys(script)
				b.input(input.Event{Paste: []byte("pasted")})
				b.holds("atext")
				b.keys("Esc 'b")
				b.holds("abtext")
			})
		}
	}
}

// showLink shares the file, as another window might have, and copies its link.
func (b *bench) showLink() {
	shared := opening("a.txt", b.text())
	shared.Link = "link"
	b.toDocument(document.Event{Reopened: &shared})
	b.run("copy-link")
	b.shows("Copied link")
}

func TestEnterOnlyClosesTheLinkNote(t *testing.T) {
	b := newBench(t, "a.txt", "text")
	b.keys("Ctrl+A")
	b.showLink()
	b.keys("Enter")
	if b.Overlay() != nil {
		t.Error("the note is still up")
	}
	b.holds("text")
}

func TestWordsTypedInTheHistoryRestoreNothing(t *testing.T) {
	for script, shown := range map[string]string{
		"Left 'word Enter":        "cannot type in the history",
		"Left Ctrl+G 'rows Enter": "cannot type in the history",
		"'r":                      "present version",
		"Ctrl+F 'row Enter":       "1 of 2",
		"Ctrl+F 'rows":            "no matches",
		"Ctrl+F 'row Esc":         "Restore",
	} {
		b := newBench(t, "a.txt", "row ")
		b.keys("End 'row F7 " + script)
		b.shows(shown)
		b.holds("row row")
	}
}

func TestTheRestOfAnAnswerIsNotTyped(t *testing.T) {
	for script, want := range map[string]string{
		"'yes Enter 'x":  "x",
		"'No Enter":      "",
		"'y Enter Enter": "\n",
		"'yeast":         "east",
		"'nonce":         "once",
	} {
		b := newBench(t, "a.txt", "")
		dialog.Confirm(b, "Sure?", func() {})
		b.keys(script)
		b.holds(want)
	}
	for script, want := range map[string]string{
		"'a Enter 'b Enter 'yyyy Enter Enter": "b b",
		"'a Enter 'b Enter 'all Enter":        "b b",
		"'z Enter 'b Enter 'a":                "a a",
		"'a Enter 'b Enter 'yyname":           "b bname",
	} {
		b := newBench(t, "a.txt", "a a")
		b.keys("Ctrl+R " + script)
		b.holds(want)
	}
}

func TestTypingAfterAPauseIsNoAnswer(t *testing.T) {
	b := newBench(t, "a.txt", "")
	dialog.Confirm(b, "Sure?", func() {})
	b.keys("n")
	b.Handle(editor.Event{Time: b.Env().Millis() + 1000})
	b.keys("o")
	b.holds("o")
}
