package editor

import (
	"strings"
	"testing"

	"quire/piece"
)

// longEnough makes a search a job.
var longEnough = strings.Repeat("\n", 300_000)

func TestWhatFailsOrIsCalledOffLeavesNoSelection(t *testing.T) {
	for _, c := range []struct{ script, after string }{
		{"Ctrl+F 'car Esc", "Xa cat\na cat"},
		{"Ctrl+F 'car Enter Up Ctrl+C", "Xa cat\na cat"},
		{"Ctrl+F 'cat Enter 's Ctrl+S", "Xa cat\na cat"},
		{"Ctrl+F 'c Backspace Esc", "Xa cat\na cat"},
		{"Ctrl+F 'car Backspace Esc", "a Xt\na cat"},
		{"Alt+R Ctrl+F 'ca( Esc", "Xa cat\na cat"},
		{"Ctrl+F 'ca Alt+W Esc", "Xa cat\na cat"},
		{"Alt+R Ctrl+F 'c.t Alt+R Esc", "Xa cat\na cat"},
		{"Alt+Shift+Down Ctrl+F 'car Esc", "Xa cat\nXa cat"},
		{"Shift+Right Ctrl+F 'car Esc", "X cat\na cat"},
		{"Ctrl+Space Ctrl+F 'car Esc Right", "X cat\na cat"},
		{"Ctrl+R 'cat Esc", "Xa cat\na cat"},
		{"Ctrl+R 'cat Enter 'dog Esc", "Xa cat\na cat"},
		{"Ctrl+R 'cat Enter 'dog Enter n Esc", "Xa cat\na cat"},
		{"Ctrl+R 'car Enter 'dog Enter", "Xa cat\na cat"},
		{"Ctrl+R 'cat Enter 'dog Enter y Esc", "a dog\na Xcat"},
		{"Ctrl+R 'cat Enter 'dog Enter y y", "a dog\na dogX"},
		{"Ctrl+R 'cat Enter 'dog Enter a", "Xa dog\na dog"},
		{"Alt+Shift+Down Ctrl+G '2 Esc", "Xa cat\nXa cat"},
		{"Alt+Shift+Down Ctrl+G '2x Enter", "Xa cat\nXa cat"},
	} {
		for _, filling := range []string{"", longEnough} {
			t.Run(c.script, func(t *testing.T) {
				d := newDesk(t, "a cat\na cat"+filling)
				for word := range strings.FieldsSeq(c.script + " 'X") {
					d.keys(word)
					d.finishJobs()
				}
				d.holds(c.after + filling)
			})
		}
	}
}

func TestASearchThatIsStillRunningSelectsNothing(t *testing.T) {
	for script, after := range map[string]string{
		"'t Esc":                      "XYa cat",
		"Esc Home Ctrl+F 'cat Esc":    "XYa cat",
		"Esc Home F3":                 "XYa cat",
		"Esc Home F3 Right":           "aXY cat",
		"Esc End Alt+D":               "a catXY",
		"Esc End Alt+D Esc":           "a catXY",
		"Ctrl+R Enter 'o Enter a Esc": "XYa cat",
	} {
		t.Run(script, func(t *testing.T) {
			d := newDesk(t, "a cat"+longEnough)
			d.keys("Ctrl+F 'ca")
			d.finishJobs()
			d.keys(script + " 'X")
			d.finishJobs()
			d.keys("'Y")
			d.holds(after + longEnough)
		})
	}
}

func TestAFailedSearchPutsTheScreenBack(t *testing.T) {
	d := newDesk(t, strings.Repeat("line\n", 500)+"cat")
	d.keys("PgDn PgDn Down")
	before := d.grid.String()
	if d.keys("Ctrl+F 'car Esc"); d.grid.String() != before {
		t.Errorf("the screen was\n%sand is\n%s", before, d.grid)
	}
}

func TestTheOriginFollowsAPeersEdits(t *testing.T) {
	d := newDesk(t, "a cat")
	d.keys("Shift+Right Ctrl+F 'ca")
	d.peerEdits(piece.Edit{Text: "see "})
	d.keys("'r Esc 'X")
	d.holds("see X cat")
}
