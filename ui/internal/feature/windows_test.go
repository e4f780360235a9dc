package feature_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/widget"
)

// wantPanes takes the views in order: ; starts a tab, | a column and / a row. * has the keyboard.
func (b *bench) wantPanes(want string) {
	b.t.Helper()
	got := ""
	for i, v := range b.Panes().Views() {
		got += string(";|/"[b.Panes().Save().Views[i].Start]) + v.Doc.Name()
		if v == b.View() {
			got += "*"
		}
	}
	if err := b.Check(); got != ";"+want || err != nil {
		b.t.Fatalf("the panes are %s, want %s: %v", got[1:], want, err)
	}
}

func (b *bench) point(m input.Mouse, actions ...input.Action) {
	for _, m.Action = range actions {
		b.input(input.Event{Mouse: new(m)})
	}
}

func TestTabsAndPanes(t *testing.T) {
	b := newBench(t, "a", "a")
	b.opens("b")
	b.opens("c")
	b.press("Alt+.", "Alt+V", "Alt+S")
	b.wantPanes("a|a/a*;b;c")
	b.opens("b")
	b.wantPanes("a|a/b*;c")
	b.press("Alt+.", "Alt+,")
	b.wantPanes("a|a/b*;c")
	b.press("Alt+O", "x", "Ctrl+W")
	b.wantPanes("a*/b;c")
	b.press("Ctrl+W", "Esc")
	b.wantPanes("a*/b;c")
	b.press("Ctrl+W", "n")
	b.wantPanes("b*;c")
	b.opens("sub/c")
	if bar, _, _ := strings.Cut(b.grid.String(), "\n"); !strings.Contains(bar, "b  home/c  sub/c") {
		t.Errorf("the tabs are %q", bar)
	}
}

func TestKeysWaitForAnOpeningButNotForEver(t *testing.T) {
	b := newBench(t, "a", "a")
	b.press("Ctrl+N", "End", "x")
	b.arrives("b")
	if b.text() != "bx" || b.Buffers().All()[0].Doc.File().Dirty() {
		t.Fatalf("the new file holds %q", b.text())
	}
	b.press("Ctrl+N", "y")
	b.Handle(editor.Event{Time: b.Env().Millis() + 10_000})
	if b.text() != "bxy" {
		t.Errorf("the text is %q", b.text())
	}
}

func TestEnterInThePickerWaitsForTheList(t *testing.T) {
	for typed, want := range map[string]string{"bee": "sub/bee.txt {0 0}", "bee:3:4": "sub/bee.txt {3 4}", "new.txt": "new.txt {0 0}"} {
		b, got := newBench(t, "a", "a"), ""
		b.press("Ctrl+O")
		b.write(typed)
		b.press("Enter")
		for _, effect := range b.answer(job.News{Paths: []string{"a", "sub/bee.txt"}}) {
			if o, ok := effect.(editor.Open); ok {
				got += fmt.Sprint(o.Request.Path, " ", o.Place)
			}
		}
		if got != want {
			t.Errorf("%s opens %q, want %q", typed, got, want)
		}
	}
}

func TestMouseSelects(t *testing.T) {
	for name, c := range map[string]struct {
		from   input.Mouse
		clicks int
		x, y   int // dragged to
		want   string
	}{
		"click":         {input.Mouse{X: 5}, 1, 5, 0, "[{5 5}]"},
		"past the end":  {input.Mouse{X: 50, Y: 20}, 1, 50, 20, "[{22 22}]"},
		"drag":          {input.Mouse{X: 1}, 1, 2, 1, "[{1 10}]"},
		"double":        {input.Mouse{X: 5}, 2, 5, 0, "[{4 7}]"},
		"words back":    {input.Mouse{X: 1, Y: 1}, 2, 5, 0, "[{13 4}]"},
		"triple":        {input.Mouse{X: 5}, 3, 5, 0, "[{0 8}]"},
		"line numbers":  {input.Mouse{X: -2}, 1, -2, 1, "[{0 19}]"},
		"shift":         {input.Mouse{X: 5, Shift: true}, 1, 5, 0, "[{0 5}]"},
		"second cursor": {input.Mouse{X: 5, Ctrl: true}, 1, 5, 0, "[{0 0} {5 5}]"},
		"column":        {input.Mouse{X: 1, Alt: true}, 1, 3, 1, "[{1 3} {9 11}]"},
	} {
		b, m := newBench(t, "a", "one two\nthree four\nend"), c.from
		m.X, m.Button = m.X+b.View().TextX(), input.LeftButton
		for range c.clicks {
			b.point(m, input.Release, input.Press)
		}
		m.X, m.Y = c.x+b.View().TextX(), c.y
		b.point(m, input.Drag, input.Release)
		if fmt.Sprint(b.View().Selections) != c.want {
			t.Errorf("%s selects %v, want %s", name, b.View().Selections, c.want)
		}
	}
}

func TestMouseScrollsAndLeavesTheCursor(t *testing.T) {
	b := newBench(t, "a", strings.Repeat("line\n", 380))
	b.press("Alt+V", "Alt+Z")
	left := b.Panes().Views()[0]
	b.point(input.Mouse{X: 9, Y: 5}, input.WheelDown, input.WheelDown, input.WheelUp)
	if left.Top != 15 || b.View().Top != 0 {
		t.Errorf("the panes start at %d and %d", left.Top, b.View().Top)
	}
	b.point(input.Mouse{X: 9, Y: 5, Shift: true}, input.WheelDown)
	if left.Left == 0 || left.Top != 15 {
		t.Errorf("Shift and the wheel led to column %d", left.Left)
	}
	b.point(input.Mouse{X: 119, Y: 20, Button: input.LeftButton}, input.Press, input.Release)
	if v := b.View(); v.Top < 900 || v.Top > 1000 || v.Head() != 0 {
		t.Errorf("the scroll bar led to %d, and the cursor is at %d", v.Top, v.Head())
	}
}

func TestMouseOnTabsAndTitles(t *testing.T) {
	b := newBench(t, "a", "a")
	b.press("Alt+V")
	b.opens("b")
	b.opens("c")
	b.opens("d")
	b.point(input.Mouse{X: 1, Button: input.LeftButton}, input.Press, input.Release)
	b.point(input.Mouse{X: 90, Y: 1, Button: input.LeftButton}, input.Press, input.Release)
	b.wantPanes("a|b*;c;d")
	b.point(input.Mouse{X: 7, Button: input.LeftButton}, input.Press, input.Release)
	b.point(input.Mouse{X: 1, Button: input.MiddleButton}, input.Press, input.Release)
	b.wantPanes("c;d*")
}

// clickOn clicks, so many times, where the screen first shows some words.
func (b *bench) clickOn(words string, times int) {
	b.t.Helper()
	b.Draw(b.grid)
	x, y, _ := b.find(words)
	for range times {
		b.point(input.Mouse{X: x, Y: y, Button: input.LeftButton}, input.Press, input.Drag, input.Release)
	}
}

func TestMouseInAList(t *testing.T) {
	var items []widget.Item
	for i := range 40 {
		items = append(items, widget.Item{Label: fmt.Sprintf("r%02d", i)})
	}
	for _, c := range []struct {
		height, up, down int // the screen's rows, and turns of the wheel
		words            string
		want             int
	}{{40, 0, 0, "r00", 0}, {40, 3, 0, "r05", 5}, {40, 0, 20, "r16", 16}, {40, 0, 45, "r38", 38}, {6, 0, 9, "r10", 10}, {40, 0, 0, "text", -1}} {
		b, got := newBench(t, "a", strings.Repeat("text\n", 50)), -1
		b.Handle(editor.Event{Event: input.Event{Size: &input.Size{Width: 120, Height: c.height}}})
		dialog.Pick(b, "Rows", items, func(i int) { got = i })
		b.point(input.Mouse{}, slices.Repeat([]input.Action{input.WheelUp}, c.up)...)
		b.point(input.Mouse{}, slices.Repeat([]input.Action{input.WheelDown}, c.down)...)
		b.clickOn(c.words, 2)
		if got != c.want || b.Overlay() != nil || b.View().Head() != 0 {
			t.Errorf("%+v chose %d, and left the cursor at %d and the overlay %v", c, got, b.View().Head(), b.Overlay())
		}
	}
}

func TestAMacroRecordsClicksInLists(t *testing.T) {
	b := newBench(t, "a.md", "a\nb")
	b.press("F4", "Ctrl+T")
	b.clickOn("Quotation", 1)
	b.press("End", "Shift+Home", "Ctrl+P")
	b.write("case")
	b.clickOn("Upper case", 1)
	b.press("F4", "Ctrl+End", "F5")
	if b.text() != "> A\n> B" {
		t.Errorf("the text is %q", b.text())
	}
}

func TestTheWheelScrollsUnderTheFinder(t *testing.T) {
	b := newBench(t, "a", strings.Repeat("line\n", 380))
	b.press("Ctrl+F", "n", "Esc", "Ctrl+Home", "Ctrl+F")
	b.point(input.Mouse{Y: 5}, input.WheelDown)
	if b.View().Top != 15 || b.View().Head() != 0 || b.Overlay() == nil {
		t.Errorf("the screen starts at %d, and the cursor is at %d", b.View().Top, b.View().Head())
	}
}

func TestADragPastTheEdgeKeepsScrolling(t *testing.T) {
	wait := func(b *bench) (ticks int) {
		for ; !b.Deadline().IsZero() && ticks < 1000; ticks++ {
			b.Handle(editor.Event{Time: b.Deadline().UnixMilli()})
		}
		return ticks
	}
	b := newBench(t, "a", strings.Repeat("line\n", 100))
	row := func(y int) input.Mouse { return input.Mouse{X: b.View().TextX(), Y: y, Button: input.LeftButton} }
	below := row(b.View().Area.H)
	for _, c := range []struct {
		to   input.Mouse
		head int
	}{{below, 500}, {row(0), 0}} {
		b.point(row(5), input.Release, input.Press)
		b.point(c.to, input.Drag)
		if ticks := wait(b); b.View().Head() != c.head || ticks > 100 || b.Quiet() {
			t.Errorf("after %d ticks the selection is %v, want it to end at %d", ticks, b.View().Selections, c.head)
		}
	}
	for name, stop := range map[string]func(){
		"release":    func() { b.point(below, input.Release) },
		"a key":      func() { b.press("Left") },
		"a way back": func() { b.point(row(9), input.Drag) },
	} {
		b.point(row(5), input.Release, input.Press)
		b.point(below, input.Drag)
		stop()
		if wait(b) > 0 {
			t.Errorf("scrolling goes on after %s", name)
		}
	}
}
