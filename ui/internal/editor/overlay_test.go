package editor

import (
	"strings"
	"testing"

	"quire/ui/internal/input"
)

func (d *desk) shows(want string) {
	d.t.Helper()
	if !strings.Contains(d.grid.String(), want) {
		d.t.Fatalf("%q is not on the screen:\n%s", want, d.grid)
	}
}

func TestTheHelpIsSearched(t *testing.T) {
	for _, script := range []string{"F1 Ctrl+F 'split", "F1 '/split", "F1 PgDn 'SPLIT Enter", "Ctrl+A Ctrl+C F1 Ctrl+V"} {
		d := newDesk(t, "split")
		d.keys(script)
		d.shows("Alt+V")
		if d.holds("split"); strings.Contains(d.grid.String(), "Undo") {
			t.Errorf("%s did not narrow the help:\n%s", script, d.grid)
		}
	}
	d := newDesk(t, "")
	d.keys("F1 'share·file")
	d.shows("In the palette")
	d.keys("'zz")
	d.shows("No command matches.")
	d.keys("Ctrl+P 'theme")
	d.shows("Choose a theme")
	d.holds("")
}

func TestNoKeyFallsThroughAnOverlay(t *testing.T) {
	for name, open := range map[string]func(*desk){
		"help":      func(d *desk) { d.keys("F1") },
		"menu":      func(d *desk) { d.keys("Ctrl+T") },
		"history":   func(d *desk) { d.keys("F7") },
		"list":      func(d *desk) { d.keys("Ctrl+P") },
		"prompt":    func(d *desk) { d.keys("Ctrl+G") },
		"finder":    func(d *desk) { d.keys("Ctrl+F") },
		"question":  func(d *desk) { d.confirm("Sure?", func() {}) },
		"link note": func(d *desk) { d.overlay = linkNote{} },
	} {
		for _, script := range []string{"'zz", "Backspace Delete Tab", "Ctrl+K Ctrl+B Ctrl+Z", "F12 'zz"} {
			t.Run(name+" "+script, func(t *testing.T) {
				d := newDesk(t, "text")
				d.keys("'a Ctrl+C")
				open(d)
				d.keys(script)
				d.handle(Event{Event: input.Event{Paste: []byte("pasted")}})
				d.holds("atext")
				d.keys("Esc 'b")
				d.holds("abtext")
			})
		}
	}
}

func TestEnterOnlyClosesTheLinkNote(t *testing.T) {
	d := newDesk(t, "text")
	d.keys("Ctrl+A")
	d.overlay = linkNote{}
	if d.keys("Enter"); d.overlay != nil {
		t.Error("the note is still up")
	}
	d.holds("text")
}

func TestWordsTypedInTheHistoryRestoreNothing(t *testing.T) {
	for script, shown := range map[string]string{
		"Left 'word Enter":        "takes no typing",
		"Left Ctrl+G 'rows Enter": "takes no typing",
		"'r":                      "present version",
		"Ctrl+F 'row Enter":       "1 of 2",
		"Ctrl+F 'rows":            "no matches",
		"Ctrl+F 'row Esc":         "Restore",
	} {
		d := newDesk(t, "row ")
		d.keys("End 'row F7 " + script)
		d.shows(shown)
		d.holds("row row")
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
		d := newDesk(t, "")
		d.confirm("Sure?", func() {})
		d.keys(script)
		d.holds(want)
	}
	for script, want := range map[string]string{
		"'a Enter 'b Enter 'yyyy Enter Enter": "b b",
		"'a Enter 'b Enter 'all Enter":        "b b",
		"'z Enter 'b Enter 'a":                "a a",
		"'a Enter 'b Enter 'yyname":           "b bname",
	} {
		d := newDesk(t, "a a")
		d.keys("Ctrl+R " + script)
		d.holds(want)
	}
}

func TestTypingAfterAPauseIsNoAnswer(t *testing.T) {
	d := newDesk(t, "")
	d.confirm("Sure?", func() {})
	d.keys("n")
	d.Handle(Event{Time: d.now.UnixMilli() + surplusPause})
	d.keys("o")
	d.holds("o")
}
