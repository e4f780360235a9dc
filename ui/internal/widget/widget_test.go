package widget

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

type widget interface {
	Handle(input.Event) Outcome
	Draw(*screen.Grid, screen.Rect, Styles)
}

func press(w widget, keys string) (last Outcome) {
	for key := range strings.FieldsSeq(keys) {
		last = w.Handle(input.Event{Key: input.Key(key)})
	}
	return last
}

func draw(w widget, width, height int) *screen.Grid {
	g := screen.NewGrid(width, height)
	w.Draw(g, g.Bounds(), DefaultStyles())
	return g
}

func TestPromptEdits(t *testing.T) {
	for _, c := range []struct{ text, keys, want string }{
		{"a👩‍💻e\u0301漢z", "Left Left Left Backspace", "a|e\u0301漢z"},
		{"a👩‍💻e\u0301漢z", "Home Right Delete Delete", "a|漢z"},
		{"e", "\u0301 Left", "|e\u0301"},
		{"one two/three", "Ctrl+Left Ctrl+Left", "one |two/three"},
		{"one two", "Home Alt+Right", "one| two"},
		{"one two ", "Alt+Backspace", "one |"},
		{"one two", "Left Ctrl+U", "|o"},
		{"", "Backspace Delete Left Right Ctrl+W", "|"},
	} {
		p := NewPrompt("", c.text)
		press(p, c.keys+" |")
		if p.Text() != c.want {
			t.Errorf("%q after %s is %q, want %q", c.text, c.keys, p.Text(), c.want)
		}
	}
	for key, want := range map[string]Outcome{"Enter": Accepted, "Esc": Cancelled, "Ctrl+S": Ignored, "x": Changed} {
		if got := press(new(Prompt), key); got != want {
			t.Errorf("%s gives %v, want %v", key, got, want)
		}
	}
}

func TestPromptPaste(t *testing.T) {
	var p Prompt
	p.Handle(input.Event{Paste: []byte("a\r\nb\xff\x1b\n")})
	if got := p.Handle(input.Event{Paste: make([]byte, MaxText)}); got != Ignored || p.Text() != "a b\ufffd\x1b" {
		t.Errorf("got %v and %q", got, p.Text())
	}
}

func TestPromptScrolls(t *testing.T) {
	p := NewPrompt("Go: ", "abcdefghijkl")
	for _, c := range []struct {
		keys, want string
		cursor     int
	}{{"", "Go: …ijkl\n", 9}, {"Home", "Go: abcdef\n", 4}, {"Right Ctrl+K", "Go: a\n", 5}} {
		press(p, c.keys)
		g := draw(p, 10, 1)
		if x, _, _ := g.Cursor(); g.String() != c.want || x != c.cursor {
			t.Errorf("after %q: got %q with the cursor at %d", c.keys, g, x)
		}
	}
}

func commands() []Item {
	return []Item{{"Select all", "Ctrl+A"}, {"Auto Save", ""}, {"Save as", ""}, {"Save", "Ctrl+S"}, {"Show A Version Early", "F2"}}
}

func TestPickerRanksAndDraws(t *testing.T) {
	p := NewPicker("Commands", commands())
	press(p, "s a v e")
	const want = `╭─ Commands ─────────────╮
│ › save                 │
├────────────────────────┤
│ Save            Ctrl+S │
│ Save as                │
│ Auto Save              │
│ Show A Version Ear… F2 │
╰────────────────── 1/4 ─╯
`
	g := draw(p, 26, 8)
	if g.String() != want {
		t.Errorf("got\n%swant\n%s", g, want)
	}
	if marked := DefaultStyles().Match; g.At(7, 5).Style != marked || g.At(2, 5).Style == marked {
		t.Errorf("the wrong letters are marked:\n%s", g.ANSI())
	}
	if outcome := press(p, "Down Enter"); outcome != Accepted {
		t.Errorf("Enter gives %v", outcome)
	}
	if i, ok := p.Chosen(); i != 2 || !ok {
		t.Errorf("chose %d, %v", i, ok)
	}
	outcome := press(p, "q Down PgDn Enter")
	if _, ok := p.Chosen(); ok || outcome == Accepted {
		t.Errorf("with no match, Enter gives %v and chosen is %v", outcome, ok)
	}
}

func TestPickerKeepsTheChoiceInView(t *testing.T) {
	var items []Item
	for i := range 40 {
		items = append(items, Item{Label: fmt.Sprintf("<%d>", i)})
	}
	p := NewPicker("", items)
	for _, c := range []struct {
		keys string
		want int
	}{{"Up", 39}, {"PgUp", 29}, {"PgDn PgDn Down", 0}} {
		press(p, c.keys)
		if got, _ := p.Chosen(); got != c.want || !strings.Contains(draw(p, 30, 7).String(), items[got].Label) {
			t.Errorf("after %s, chose %d:\n%s", c.keys, got, draw(p, 30, 7))
		}
	}
}

func TestWidgetsStayInTheirRectangle(t *testing.T) {
	events := []input.Event{{Paste: []byte("\x00\xff漢\t")}, {Paste: []byte("\xe6")}, {Paste: []byte("\xbc\xa2")}}
	for key := range strings.FieldsSeq("s a İ 漢 \u0301 🇯 Left Right Home End Up Down PgDn Backspace Delete Ctrl+Left Ctrl+U") {
		events = append(events, input.Event{Key: input.Key(key)})
	}
	rapid.Check(t, func(t *rapid.T) {
		items := append(commands(), Item{"İ漢\x1b\x00\xffa", "a very long detail 漢字漢字"}, Item{})
		w := rapid.SampledFrom([]widget{NewPrompt("A label: ", ""), NewPicker("A very long title", items)}).Draw(t, "widget")
		for range 15 {
			w.Handle(rapid.SampledFrom(events).Draw(t, "event"))
			r := screen.Rect{X: 2, Y: 1, W: rapid.IntRange(0, 24).Draw(t, "w"), H: rapid.IntRange(0, 8).Draw(t, "h")}
			g, outside := screen.NewGrid(30, 11), screen.Style{Bg: screen.Palette(9)}
			g.Fill(g.Bounds(), outside)
			w.Draw(g, r, DefaultStyles())
			if x, y, ok := g.Cursor(); r.W*r.H > 0 && (!ok || !r.Contains(x, y)) {
				t.Fatalf("the cursor is at (%d, %d), outside %v", x, y, r)
			}
			for i := range 30 * 11 {
				if x, y := i%30, i/30; !r.Contains(x, y) && g.At(x, y).Style != outside {
					t.Fatalf("drew at (%d, %d), outside %v:\n%s", x, y, r, g)
				}
			}
		}
	})
}

func TestPaintingChangesNothing(t *testing.T) {
	painted, unpainted := NewPicker("Commands", commands()), NewPicker("Commands", commands())
	for _, keys := range []string{"Down Down Down Down", "Up"} {
		press(painted, keys)
		press(unpainted, keys)
		draw(painted, 26, 7)
	}
	if got, want := draw(painted, 26, 7).String(), draw(unpainted, 26, 7).String(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
