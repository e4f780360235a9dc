package feature_test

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
				b := newBench(t, "a.txt", "a cat\na cat"+filling)
				for word := range strings.FieldsSeq(c.script + " 'X") {
					b.keys(word)
					b.finishJobs()
				}
				b.holds(c.after + filling)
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
			b := newBench(t, "a.txt", "a cat"+longEnough)
			b.keys("Ctrl+F 'ca")
			b.finishJobs()
			b.keys(script + " 'X")
			b.finishJobs()
			b.keys("'Y")
			b.holds(after + longEnough)
		})
	}
}

func TestAFailedSearchPutsTheScreenBack(t *testing.T) {
	b := newBench(t, "a.txt", strings.Repeat("line\n", 500)+"cat")
	b.keys("PgDn PgDn Down")
	before := b.grid.String()
	b.keys("Ctrl+F 'car Esc")
	if b.grid.String() != before {
		t.Errorf("the screen was\n%sand is\n%s", before, b.grid)
	}
}

func TestTheOriginFollowsAPeersEdits(t *testing.T) {
	b := newBench(t, "a.txt", "a cat")
	b.keys("Shift+Right Ctrl+F 'ca")
	b.peerEdits(piece.Edit{Text: "see "})
	b.keys("'r Esc 'X")
	b.holds("see X cat")
}
