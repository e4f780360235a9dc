package threads_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/internal/review/threads"
	"quire/internal/text/diff"
	"quire/piece"
)

// outcome returns what the screen promises: the preview, less all that is struck out.
func (p *person) outcome() piece.Text {
	preview := p.Preview()
	table := piece.NewTable(preview.Text())
	for _, t := range slices.Backward(p.Where((*threads.Thread).Live)) {
		if from, to := preview.Range(t.From, t.To); len(t.Formats()) == 0 {
			_ = table.Apply(piece.Edit{From: from, To: to}) // if it does not fit, the outcome is wrong
		}
	}
	return table.Snapshot()
}

func (p *person) struck(shown int) bool {
	return len(p.Where(func(t *threads.Thread) bool {
		from, to := p.Preview().Range(t.From, t.To)
		return t.Live() && len(t.Formats()) == 0 && from <= shown && shown < to
	})) > 0
}

// seen returns the position in the outcome of one in the preview.
func (p *person) seen(shown int) (pos int) {
	for i := range shown {
		if !p.struck(i) {
			pos++
		}
	}
	return pos
}

// The model is a plain text, which each edit changes as it would with nothing struck out in the way.
func TestSuggestingAndAcceptingIsEditing(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		base := rapid.StringOfN(rapid.RuneFrom([]rune("ab \n")), 0, 20, -1).Draw(rt, "base")
		ann, _, cy := team(failing{t, rt}, base)
		model, steps := piece.NewTable(piece.FromString(base)), []piece.Text{}
		for range rapid.IntRange(1, 12).Draw(rt, "steps") {
			size := cy.Preview().Text().Len()
			e := piece.Edit{From: rapid.IntRange(0, size).Draw(rt, "from")}
			e.To = rapid.IntRange(e.From, min(size, e.From+6)).Draw(rt, "to")
			e.Text = rapid.StringOfN(rapid.RuneFrom([]rune("XY ")), 0, 3, -1).Draw(rt, "text")
			before, changes, plain := cy.outcome(), cy.Changes(), piece.Edit{From: cy.seen(e.From), To: cy.seen(e.To), Text: e.Text}
			at, err := cy.Suggest(threads.Draft{Edits: []piece.Edit{e}, Positions: []int{e.From + len(e.Text)}, Backward: rapid.Bool().Draw(rt, "backward")})
			cy.must(err)
			cy.must(model.Apply(plain))
			if got := cy.outcome().String(); got != model.Snapshot().String() || cy.seen(at[0]) != plain.From+len(e.Text) {
				rt.Fatalf("the outcome is %q with the cursor at %d, want %q at %d", got, cy.seen(at[0]), model.Snapshot(), plain.From+len(e.Text))
			}
			if cy.Changes() != changes {
				steps = append(steps, before)
			}
		}
		cy.holds(base)
		meetRecords(ann, cy)
		_, err := ann.Accept(ann.Suggestions()...)
		ann.must(err)
		ann.holds(model.Snapshot().String())
		for _, want := range slices.Backward(steps) {
			cy.undo()
			if got := cy.outcome().String(); got != want.String() {
				rt.Fatalf("undo gives %q, want %q", got, want)
			}
		}
	})
}

// Whatever an editor has typed or formatted meanwhile, accepting does what is shown.
func TestWhatIsShownIsWhatAcceptingDoes(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		ann, _, cy := team(failing{t, rt}, strings.Repeat("one two three\n", 3))
		for range rapid.IntRange(1, 15).Draw(rt, "steps") {
			suggests, size := rapid.Bool().Draw(rt, "suggests"), ann.me.Text().Len()
			if suggests {
				size = cy.Preview().Text().Len()
			}
			e := piece.Edit{From: rapid.IntRange(0, size).Draw(rt, "from")}
			e.To = rapid.IntRange(e.From, min(size, e.From+9)).Draw(rt, "to")
			if rapid.IntRange(0, 3).Draw(rt, "kind") == 0 {
				e.Key, e.Value = "bold", rapid.SampledFrom([]string{"on", ""}).Draw(rt, "value")
			} else {
				e.Text = rapid.SampledFrom([]string{"", "x", " four ", "two"}).Draw(rt, "text")
			}
			if suggests {
				_, err := cy.Suggest(threads.Draft{Edits: []piece.Edit{e}})
				cy.must(err)
			} else {
				ann.must(ann.me.Edit([]piece.Edit{e}, false))
			}
			if rapid.Bool().Draw(rt, "meet") {
				meet(ann, cy)
			}
		}
		meet(ann, cy)
		live := ann.Where(func(t *threads.Thread) bool { return t.Live() && len(t.Formats()) == 0 })
		for i := 1; i < len(live); i++ {
			if live[i].From < live[i-1].To {
				return // only one of the two can be accepted
			}
		}
		want, before := ann.outcome(), ann.me.Text()
		n, err := ann.Accept(ann.Where((*threads.Thread).Live)...)
		ann.must(err)
		if differences := diff.Edits(ann.me.Text(), want); len(differences) > 0 {
			rt.Fatalf("accepting gave %q, and %q was shown: %v", ann.text(), want, differences)
		}
		if n > 0 {
			ann.undo()
			ann.holds(before.String())
		}
	})
}

// failing lets a property's run fail by itself.
type failing struct {
	testing.TB
	run *rapid.T
}

func (f failing) Fatal(args ...any)                 { f.run.Fatal(args...) }
func (f failing) Fatalf(format string, args ...any) { f.run.Fatalf(format, args...) }
