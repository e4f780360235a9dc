package threads_test

import (
	"strings"
	"testing"
	"time"

	"quire/internal/review/collision"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
)

// apart has two people work without each other and then meet, and returns the collisions that are open.
func apart(ann, ben *person, work func()) []*threads.Thread {
	work()
	watches := map[*person]*collision.Watch{ann: {}, ben: {}}
	for p, w := range watches {
		w.Follow(p.me, time.Time{}, false)
		w.Moved(false)
	}
	meetText(ann, ben)
	for p, w := range watches {
		w.Open(p.me, time.Time{}, p.Collide)
	}
	meet(ann, ben)
	return ann.Where(func(t *threads.Thread) bool { return t.IsOpen() && t.Kind() == remark.Collision })
}

func TestEachChoiceGivesWhatItSays(t *testing.T) {
	move := []string{second, "", third + "|", second}
	for name, c := range map[string]struct {
		mine, theirs []string
		want         [3]string
	}{
		"one figure": {[]string{"48,500", "52,000"}, []string{"48,500", "45,000"}, [3]string{"cost 52,000 pounds", "cost 45,000 pounds", "cost 52,000 45,000 pounds"}},
		"its parts":  {[]string{"48", "52"}, []string{"500", "750"}, [3]string{"cost 52,500 pounds", "cost 48,750 pounds", "cost 52,500 48,750 pounds"}},
		"a deleted line": {[]string{"in |March", "late "}, []string{second, ""},
			[3]string{first + "Work starts in late March, before the storms.\n" + third, first + third, "late March, before the storms.\n" + third}},
		"a moved line": {[]string{"March", "April"}, move,
			[3]string{first + third + "Work starts in April", first + third + second, first + third + "Work starts in April"}},
		"a line put in before a word": {[]string{"The lamps", "Our lamps"}, []string{"|The lamps", "New line.\n"},
			[3]string{second + "Our lamps", second + "New line.\nThe lamps", second + "New line.\nOur lamps"}},
	} {
		for choice, want := range c.want {
			ann, ben, _ := team(t, prose)
			open := apart(ann, ben, func() {
				for p, edits := range map[*person][]string{ann: c.mine, ben: c.theirs} {
					for i := 0; i < len(edits); i += 2 {
						p.replace(edits[i], edits[i+1])
					}
				}
			})
			if len(open) != 1 {
				t.Fatalf("%s: %q has %d collisions", name, ann.text(), len(open))
			}
			merged := ann.text()
			ann.must(ann.Choose(open[0], threads.Choice(choice)))
			if got := ann.text(); !strings.Contains(got, want) || strings.Count(got, "Work") > 1 || ann.Open() > 0 {
				t.Errorf("%s: choice %d gives %q, want it to hold %q", name, choice, got, want)
			}
			ann.undo()
			ann.holds(merged)
		}
	}
}

func TestTwoWhoSettleAtOnce(t *testing.T) {
	for _, c := range []struct {
		mine, theirs threads.Choice
		want         string // "" for a new collision
	}{{threads.Mine, threads.Mine, ""}, {threads.Mine, threads.Theirs, "52,000"}, {threads.Both, threads.Both, "52,000 45,000"}} {
		ann, ben, _ := team(t, prose)
		id := apart(ann, ben, func() {
			ann.replace("48,500", "52,000")
			ben.replace("48,500", "45,000")
		})[0].ID
		ben.replace("lamps", "lights") // so that their changes differ
		open := apart(ann, ben, func() {
			ann.must(ann.Choose(ann.Get(id), c.mine))
			ben.must(ben.Choose(ben.Get(id), c.theirs))
		})
		if c.want == "" && (len(open) != 1 || ann.Sides(open[0])[0].Text != "52,000" || ann.Sides(open[0])[1].Text != "45,000") ||
			c.want != "" && (len(open) > 0 || !strings.Contains(ann.text(), "cost "+c.want+" pounds")) {
			t.Errorf("%+v gives %q, with %d collisions", c, ann.text(), len(open))
		}
	}
}
