package editor

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/widget"
)

// arrives answers the latest Open with a file that holds its own name.
func (b bench) arrives(name string) {
	opening := document.Opening{Path: "/home/" + name, Replica: 2, Disk: record.Disk{Data: []byte(name), Hash: "h"}}
	b.Handle(Event{Time: b.now.UnixMilli(), Opened: &Opened{ID: b.lastID, Opening: opening}})
}

func (b bench) opens(name string) {
	b.press("Ctrl+N")
	b.arrives(name)
}

// wantPanes takes the views in order: ; starts a tab, | a column and / a row. * has the keyboard.
func (b bench) wantPanes(t *testing.T, want string) {
	t.Helper()
	got := ""
	for _, v := range b.views {
		if got += string(";|/"[v.seat]) + v.doc.Name(); v == b.view {
			got += "*"
		}
	}
	if err := b.Check(); got != ";"+want || err != nil {
		t.Fatalf("the panes are %s, want %s: %v", got[1:], want, err)
	}
}

func (b bench) point(m input.Mouse, actions ...input.Action) {
	for _, m.Action = range actions {
		b.Handle(Event{Time: b.now.UnixMilli() + 1, Event: input.Event{Mouse: new(m)}})
	}
}

func TestTabsAndPanes(t *testing.T) {
	b := newBench("a", "a")
	b.opens("b")
	b.opens("c")
	b.press("Alt+.", "Alt+V", "Alt+S")
	b.wantPanes(t, "a|a/a*;b;c")
	b.opens("b")
	b.wantPanes(t, "a|a/b*;c")
	b.press("Alt+.", "Alt+,")
	b.wantPanes(t, "a|a/b*;c")
	b.press("Alt+O", "x", "Ctrl+W")
	b.wantPanes(t, "a*/b;c")
	b.press("Ctrl+W", "Esc")
	b.wantPanes(t, "a*/b;c")
	b.press("Ctrl+W", "n")
	b.wantPanes(t, "b*;c")
	b.opens("sub/c")
	if bar, _, _ := strings.Cut(b.picture().String(), "\n"); !strings.Contains(bar, "b  home/c  sub/c") {
		t.Errorf("the tabs are %q", bar)
	}
}

func TestKeysWaitForAnOpeningButNotForEver(t *testing.T) {
	b := newBench("a", "a")
	b.press("Ctrl+N", "End", "x")
	if b.arrives("b"); b.text() != "bx" || b.buffers[0].doc.File().Dirty() {
		t.Fatalf("the new file holds %q", b.text())
	}
	b.press("Ctrl+N", "y")
	if b.Handle(Event{Time: b.Deadline().Add(longestHold).UnixMilli()}); b.text() != "bxy" {
		t.Errorf("the text is %q", b.text())
	}
}

func TestEnterInThePickerWaitsForTheList(t *testing.T) {
	for typed, want := range map[string]string{"bee": "sub/bee.txt {0 0}", "bee:3:4": "sub/bee.txt {3 4}", "new.txt": "new.txt {0 0}"} {
		b, got := newBench("a", "a"), ""
		b.press("Ctrl+O")
		b.write(typed)
		b.press("Enter")
		for _, effect := range b.Handle(Event{Job: &JobNews{b.hold.job.id, job.News{Paths: []string{"a", "sub/bee.txt"}}}}) {
			if o, ok := effect.(Open); ok {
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
		b, m := newBench("a", "one two\nthree four\nend"), c.from
		m.X, m.Button = m.X+b.view.textX(), input.LeftButton
		for range c.clicks {
			b.point(m, input.Release, input.Press)
		}
		m.X, m.Y = c.x+b.view.textX(), c.y
		if b.point(m, input.Drag, input.Release); fmt.Sprint(b.view.selections) != c.want {
			t.Errorf("%s selects %v, want %s", name, b.view.selections, c.want)
		}
	}
}

func TestMouseScrollsAndLeavesTheCursor(t *testing.T) {
	b := newBench("a", strings.Repeat("line\n", 380))
	b.press("Alt+V", "Alt+Z")
	left := b.views[0]
	if b.point(input.Mouse{X: 9, Y: 5}, input.WheelDown, input.WheelDown, input.WheelUp); left.top != 15 || b.view.top != 0 {
		t.Errorf("the panes start at %d and %d", left.top, b.view.top)
	}
	if b.point(input.Mouse{X: 9, Y: 5, Shift: true}, input.WheelDown); left.left == 0 || left.top != 15 {
		t.Errorf("Shift and the wheel led to column %d", left.left)
	}
	b.point(input.Mouse{X: 119, Y: 20, Button: input.LeftButton}, input.Press, input.Release)
	if v := b.view; v.top < 900 || v.top > 1000 || v.head() != 0 {
		t.Errorf("the scroll bar led to %d, and the cursor is at %d", v.top, v.head())
	}
}

func TestMouseOnTabsAndTitles(t *testing.T) {
	b := newBench("a", "a")
	b.press("Alt+V")
	b.opens("b")
	b.opens("c")
	b.opens("d")
	b.point(input.Mouse{X: 1, Button: input.LeftButton}, input.Press, input.Release)
	b.point(input.Mouse{X: 90, Y: 1, Button: input.LeftButton}, input.Press, input.Release)
	b.wantPanes(t, "a|b*;c;d")
	b.point(input.Mouse{X: 7, Button: input.LeftButton}, input.Press, input.Release)
	b.point(input.Mouse{X: 1, Button: input.MiddleButton}, input.Press, input.Release)
	b.wantPanes(t, "c;d*")
}

// clickOn clicks, so many times, where the screen first shows some words.
func (b bench) clickOn(t *testing.T, words string, times int) {
	t.Helper()
	b.Draw(b.grid)
	x, y, _ := b.find(t, words)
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
		b, got := newBench("a", strings.Repeat("text\n", 50)), -1
		b.Handle(Event{Event: input.Event{Size: &input.Size{Width: 120, Height: c.height}}})
		b.pick("Rows", items, func(i int) { got = i })
		b.point(input.Mouse{}, slices.Repeat([]input.Action{input.WheelUp}, c.up)...)
		b.point(input.Mouse{}, slices.Repeat([]input.Action{input.WheelDown}, c.down)...)
		if b.clickOn(t, c.words, 2); got != c.want || b.overlay != nil || b.view.head() != 0 {
			t.Errorf("%+v chose %d, and left the cursor at %d and the overlay %v", c, got, b.view.head(), b.overlay)
		}
	}
}

func TestAMacroRecordsClicksInLists(t *testing.T) {
	b := newBench("a.md", "a\nb")
	b.press("F4", "Ctrl+T")
	b.clickOn(t, "Quotation", 1)
	b.press("End", "Shift+Home", "Ctrl+P")
	b.write("case")
	b.clickOn(t, "Upper case", 1)
	if b.press("F4", "Ctrl+End", "F5"); b.text() != "> A\n> B" {
		t.Errorf("the text is %q", b.text())
	}
}

func TestTheWheelScrollsUnderTheFinder(t *testing.T) {
	b := newBench("a", strings.Repeat("line\n", 380))
	b.press("Ctrl+F", "n", "Esc", "Ctrl+Home", "Ctrl+F")
	if b.point(input.Mouse{Y: 5}, input.WheelDown); b.view.top != 15 || b.view.head() != 0 || b.overlay == nil {
		t.Errorf("the screen starts at %d, and the cursor is at %d", b.view.top, b.view.head())
	}
}

func TestADragPastTheEdgeKeepsScrolling(t *testing.T) {
	wait := func(b bench) (ticks int) {
		for ; !b.Deadline().IsZero() && ticks < 1000; ticks++ {
			b.Handle(Event{Time: b.Deadline().UnixMilli()})
		}
		return ticks
	}
	b := newBench("a", strings.Repeat("line\n", 100))
	row := func(y int) input.Mouse { return input.Mouse{X: b.view.textX(), Y: y, Button: input.LeftButton} }
	below := row(b.view.area.H)
	for _, c := range []struct {
		to   input.Mouse
		head int
	}{{below, 500}, {row(0), 0}} {
		b.point(row(5), input.Release, input.Press)
		b.point(c.to, input.Drag)
		if ticks := wait(b); b.view.head() != c.head || ticks > 100 || b.Quiet() {
			t.Errorf("after %d ticks the selection is %v, want it to end at %d", ticks, b.view.selections, c.head)
		}
	}
	for name, stop := range map[string]func(){
		"release":    func() { b.point(below, input.Release) },
		"a key":      func() { b.press("Left") },
		"a way back": func() { b.point(row(9), input.Drag) },
	} {
		b.point(row(5), input.Release, input.Press)
		b.point(below, input.Drag)
		if stop(); wait(b) > 0 {
			t.Errorf("scrolling goes on after %s", name)
		}
	}
}
