package undo_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/collab"
	"quire/internal/dev/model"
	"quire/internal/dev/ptytest/race"
	"quire/piece"
	"quire/undo"
)

// A person is a replica with the stack of its one author.
type person struct {
	*collab.Replica
	undo.Stack
	t    rapid.TB
	id   uint64
	last undo.ID // the latest plain step
}

func newPerson(t rapid.TB, id uint64, base piece.Text) *person {
	p := &person{Replica: collab.New(id, base), t: t, id: id}
	p.Follow(func(a collab.Applied) {
		if a.Change.Author.ID == id {
			p.Mine(a.Edit, a.Old, a.Change.Meta)
		} else {
			p.Theirs(a.Edit)
		}
	})
	return p
}

func (p *person) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

// more adds edits to the latest step.
func (p *person) more(edits ...piece.Edit) {
	p.must(p.Edit(undo.Meta{Author: undo.Author{ID: p.id}, Step: p.last}, edits...))
}

func (p *person) step(edits ...piece.Edit) {
	p.last = p.Next()
	p.more(edits...)
}

func (p *person) revert(step undo.ID, edits []piece.Edit) bool {
	p.must(p.Edit(undo.Meta{Author: undo.Author{ID: p.id}, Step: p.Next(), Undoes: step}, edits...))
	p.last = undo.ID{}
	return len(edits) > 0
}

func (p *person) pull(from *person) {
	data, err := from.Export(p.Vector())
	p.must(err)
	p.must(p.Import(data))
}

func (p *person) shows(want string) {
	p.t.Helper()
	if model.Describe(p.Text()) != want {
		p.t.Fatalf("the text is %s, want %s", model.Describe(p.Text()), want)
	}
}

// drawn turns "a[b>X]c" into the edit that replaces b by X, and "a[b=v]c" into
// the one that gives b the colour v. It also returns the text before the edit.
func drawn(picture string) (e piece.Edit, before string) {
	head, rest, _ := strings.Cut(picture, "[")
	inside, tail, _ := strings.Cut(rest, "]")
	if old, value, ok := strings.Cut(inside, "="); ok {
		return piece.Edit{From: len(head), To: len(head + old), Key: "colour", Value: value}, head + old + tail
	}
	old, text, _ := strings.Cut(inside, ">")
	return piece.Edit{From: len(head), To: len(head + old), Text: text}, head + old + tail
}

// draw shows each coloured run as [text=colour].
func draw(text piece.Text) (picture string) {
	for run := range text.Runs(0, text.Len()) {
		s := text.Slice(run.From, run.To).String()
		if colour := run.Props.Get("colour"); colour != "" {
			s = "[" + s + "=" + colour + "]"
		}
		picture += s
	}
	return picture
}

// In a script, I take a step (me) or add to it (more), and the peer edits after
// seeing all (peer) or without seeing my last edit (race).
func TestScenarios(t *testing.T) {
	for name, script := range map[string]string{
		"typed between":         "me [>ac]; peer a[>B]c; undo B; redo aBc; undo B",
		"typed on both sides":   "me [>me]; peer [>X]me; peer Xme[>Y]; undo XY; redo XmeY",
		"typed amid my step":    "me [>ab]; peer a[>X]b; more aXb[>cd]; undo X; redo aXbcd",
		"typed at once":         "me x[>mine]y; race [>P]xy; undo Pxy; redo Pxminey",
		"deleted part":          "me [>abcd]; peer a[bc>]d; undo ; redo ad",
		"deleted all":           "me x[>1]; me x1[>ab]; peer x1[ab>]; undo x; undo x; redo x1; redo x1",
		"deleted around":        "me a[b>]c; peer [ac>]; undo b; redo ",
		"deleted twice at once": "me a[bc>]d; race ab[cd>]; undo abc; redo a",
		"replaced":              "me a[b>X]c; peer aXc[>!]; undo abc!; redo aXc!",
		"restored text":         "me x[>abc]y; me xa[bc>]y; peer [>P]xay; undo Pxabcy; undo Pxy; redo Pxabcy; redo Pxay",
		"inside restored text":  "me [>abc]; me [abc>]; undo abc; peer a[>X]bc; undo X; redo aXbc; redo X",
		"peer before redo":      "me a[>b]; undo a; peer [>X]a; redo Xab",
		"typing ends redo":      "me [>a]; undo ; me [>b]; redo b; undo ; undo ",
		"backspaces":            "me ab[c>]; more a[b>]; more [a>]; undo abc; redo ",
		"format still mine":     "me [abcd=red]; peer ab[cd=blue]; undo ab[cd=blue]; redo [ab=red][cd=blue]",
		"format all theirs":     "me ab[>c]; me [ab=red]c; peer [ab=blue]c; undo [ab=blue]",
		"format over a format":  "peer [ab=blue]c; me a[bc=red]; undo [ab=blue]c; redo [a=blue][bc=red]",
		"format comes back":     "peer a[b=blue]c; me [abc>]; undo a[b=blue]c",
		"format of my typing":   "me [>ab]; peer a[b=blue]; undo ; redo a[b=blue]",
	} {
		for id := range uint64(2) {
			t.Run(fmt.Sprint(name, " ", id), func(t *testing.T) { play(t, 1+id, 2-id, strings.Split(script, "; ")) })
		}
	}
}

func play(t *testing.T, myID, peerID uint64, script []string) {
	_, first, _ := strings.Cut(script[0], " ")
	_, base := drawn(first)
	me, peer := newPerson(t, myID, piece.FromString(base)), newPerson(t, peerID, piece.FromString(base))
	for _, line := range script {
		verb, picture, _ := strings.Cut(line, " ")
		if verb != "race" {
			peer.pull(me)
		}
		e, want := drawn(picture)
		got := me.Text().String()
		switch verb {
		case "me":
			me.step(e)
		case "more":
			me.more(e)
		case "peer", "race":
			got = peer.Text().String()
			peer.step(e)
			me.pull(peer)
		case "undo":
			me.revert(me.Undo())
			got, want = draw(me.Text()), picture
		case "redo":
			me.revert(me.Redo())
			got, want = draw(me.Text()), picture
		}
		if got != want {
			t.Fatalf("at %q the text is %q", line, got)
		}
	}
	peer.pull(me)
	peer.shows(model.Describe(me.Text()))
}

func TestAStepOfManyEdits(t *testing.T) {
	n := race.Size(100_000, 5000)
	base, edits := piece.FromString(strings.Repeat("a ", n)), make([]piece.Edit, n)
	for i := range edits {
		edits[i] = piece.Edit{From: 3 * i, To: 3*i + 1, Text: "bc"}
	}
	me, peer := newPerson(t, 1, base), newPerson(t, 2, base)
	me.step(edits...)
	peer.step(piece.Edit{From: 2 * n, To: 2 * n, Text: "!"})
	me.pull(peer)
	me.revert(me.Undo())
	if me.Text().String() != base.String()+"!" {
		t.Fatal("undo gave the wrong text")
	}
	me.revert(me.Redo())
	if me.Text().String() != strings.Repeat("bc ", n)+"!" {
		t.Fatal("redo gave the wrong text")
	}
}

func upTo(t *rapid.T, n int) int { return rapid.IntRange(0, n).Draw(t, "n") }

// edit returns an edit that types only the given letters, and deletes only
// the deletable ones.
func (p *person) edit(t *rapid.T, letters, deletable string) piece.Edit {
	s := p.Text().String()
	from := upTo(t, len(s))
	if upTo(t, 3) == 3 {
		key := []string{"colour", collab.LinkKey, collab.ParagraphPrefix + "align"}[upTo(t, 2)]
		return piece.Edit{From: from, To: from + 1 + upTo(t, len(s)-from), Key: key, Value: "xy"[:upTo(t, 2)]}
	}
	to := from
	for n := upTo(t, 3); n > 0 && to < len(s) && strings.Contains(deletable, s[to:to+1]); n-- {
		to++
	}
	text := rapid.StringOfN(rapid.RuneFrom([]rune(letters)), max(0, 1-(to-from)), 3, -1).Draw(t, "text")
	return piece.Edit{From: from, To: to, Text: text, Props: piece.Props{}.With("colour", "x"[:upTo(t, 1)])}
}

// act takes a step or adds to one, undoes or redoes.
func (p *person) act(t *rapid.T, letters, deletable string) {
	switch roll := upTo(t, 5); {
	case roll == 1:
		p.revert(p.Undo())
	case roll == 3:
		p.revert(p.Redo())
	case roll == 2 && p.last != undo.ID{}:
		p.more(p.edit(t, letters, deletable))
	default:
		p.step(p.edit(t, letters, deletable))
	}
}

// exhaust undoes or redoes all that it can, and returns each text on the way.
func (p *person) exhaust(next func() (undo.ID, []piece.Edit)) (texts []string) {
	for p.revert(next()) {
		texts = append(texts, model.Describe(p.Text()))
	}
	return texts
}

func (p *person) unwind() []string { return append(p.exhaust(p.Undo), p.exhaust(p.Redo)...) }

func TestAloneUndoGivesTheBaseAndRedoTheEnd(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		base := piece.FromString("base")
		me := newPerson(t, 1, base)
		for range upTo(t, 40) {
			me.act(t, "abcde", "abcdes")
		}
		me.exhaust(me.Redo)
		end := model.Describe(me.Text())
		me.exhaust(me.Undo)
		me.shows(model.Describe(base))
		me.exhaust(me.Redo)
		me.shows(end)
	})
}

// mingle has me write small letters and a peer capitals, often at once.
func mingle(t *rapid.T, iDelete string, afterMine func(me *person, before string)) *person {
	me, peer := newPerson(t, 2, piece.Text{}), newPerson(t, uint64(1+2*upTo(t, 1)), piece.Text{})
	for range 60 - upTo(t, 59) {
		switch upTo(t, 4) {
		case 1:
			peer.step(peer.edit(t, "ABCDE", "abcdeABCDE"))
		case 2:
			me.pull(peer)
		case 3:
			peer.pull(me)
		default:
			before := me.Text().String()
			me.act(t, "abcde", iDelete)
			afterMine(me, before)
		}
	}
	return me
}

func TestUndoRemovesAllMyBytesAndNoOthers(t *testing.T) {
	theirs := strings.NewReplacer("a", "", "b", "", "c", "", "d", "", "e", "").Replace
	rapid.Check(t, func(t *rapid.T) {
		me := mingle(t, "abcde", func(me *person, before string) {
			if theirs(me.Text().String()) != theirs(before) {
				t.Fatalf("%q became %q", before, me.Text())
			}
		})
		want := theirs(me.Text().String())
		for me.revert(me.Undo()) {
			if theirs(me.Text().String()) != want {
				t.Fatalf("%q no longer holds just %q of theirs", me.Text(), want)
			}
		}
		if me.Text().String() != want {
			t.Fatalf("undoing all leaves %q, want %q", me.Text(), want)
		}
	})
}

func TestFollowingHistoryAgainRebuildsTheStack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		me := mingle(t, "abcdeABCDE", func(me *person, _ string) {
			me.Undo() // only asking must change nothing
			me.Redo()
		})
		again := newPerson(t, me.id, piece.Text{})
		again.pull(me)
		if got, want := again.unwind(), me.unwind(); !slices.Equal(got, want) {
			t.Fatalf("the rebuilt stack gives\n%v, want\n%v", got, want)
		}
	})
}

// typeSteps types steps of two keys into an empty text. In the latest ones, an
// edit of someone else's follows each key.
func typeSteps(stack *undo.Stack, steps int) {
	for key := range 2 * steps {
		stack.Mine(piece.Edit{From: key, To: key, Text: "x"}, piece.Text{}, undo.Meta{Step: undo.ID{Replica: 1, Counter: key / 2}})
		if key/2 >= steps-1000 {
			stack.Theirs(piece.Edit{To: 1, Key: "bold", Value: "1"})
		}
	}
}

func TestAnyNumberOfStepsIsUndoneToTheStart(t *testing.T) {
	cases := []struct{ steps, leastKept, maxKept int }{{100_000, 100_000, 100_000}, {530_000, 250_000, 300_000}}
	for _, c := range cases[:race.Size(len(cases), 1)] {
		var stack undo.Stack
		typeSteps(&stack, c.steps)
		undone, left := 0, 2*c.steps
		text := piece.FromString(strings.Repeat("x", left))
		for step, edits := stack.Undo(); len(edits) > 0; step, edits = stack.Undo() {
			e := edits[0]
			if len(edits) != 1 || e.To != left || e.From != left-2 && e.From != 0 {
				t.Fatalf("step %d is undone by %v, in %d bytes", step.Counter, edits, left)
			}
			undone, left = undone+1, e.From
			stack.Mine(e, text.Slice(e.From, e.To), undo.Meta{Step: undo.ID{Replica: 2, Counter: undone}, Undoes: step})
		}
		if left != 0 || undone < c.leastKept || undone > c.maxKept {
			t.Errorf("of %d steps, %d undos leave %d bytes", c.steps, undone, left)
		}
	}
}

func TestAStackFromAnImageGoesOnAsTheOriginalDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		me := mingle(t, "abcdeABCDE", func(me *person, _ string) {
			if upTo(t, 3) > 0 {
				return
			}
			restored, err := me.Image().Stack()
			me.must(err)
			me.Stack = restored
		})
		again := newPerson(t, me.id, piece.Text{})
		again.pull(me)
		if got, want := me.unwind(), again.unwind(); !slices.Equal(got, want) {
			t.Fatalf("the restored stack gives\n%v, want\n%v", got, want)
		}
	})
}

func TestAnImageThatLacksAPartIsRefused(t *testing.T) {
	me := newPerson(t, 1, piece.FromString("abc"))
	me.step(piece.Edit{To: 1}, piece.Edit{To: 1, Key: "colour", Value: "red"})
	for name, spoil := range map[string]func(*undo.Image){
		"shape":    func(m *undo.Image) { m.Shape = m.Shape[:len(m.Shape)-1] },
		"replicas": func(m *undo.Image) { m.Replicas = nil },
		"formats":  func(m *undo.Image) { m.Formats = nil },
		"text":     func(m *undo.Image) { m.Removed = piece.Text{} },
	} {
		image := me.Image()
		spoil(&image)
		if _, err := image.Stack(); !errors.Is(err, undo.ErrDamaged) {
			t.Errorf("without its %s: %v", name, err)
		}
	}
}
