package feature_test

import (
	"fmt"
	"strings"
	"testing"

	"quire/ui/internal/input"
)

// wantSizes takes the columns and rows of each pane on screen.
func (b *bench) wantSizes(want string) {
	b.t.Helper()
	var got []string
	for _, v := range b.Panes().OnScreen() {
		got = append(got, fmt.Sprintf("%dx%d", v.Pane.W, v.Pane.H))
	}
	b.rest() // so that Check tries a checkpoint
	if err := b.Check(); strings.Join(got, " ") != want || err != nil || !b.Quiet() {
		b.t.Fatalf("the panes are %v, want %s; quiet is %v: %v", got, want, b.Quiet(), err)
	}
}

func TestKeysResizePanes(t *testing.T) {
	b := newBench(t, "a", "a")
	b.press("Alt+>")
	b.shows("There is no pane beside this one.")
	b.press("Alt+V", "Alt+>", "Alt+>", "Alt+<")
	b.wantSizes("55x37 64x37")
	b.press("Alt+S", "Alt++", "Alt++", "Alt+-")
	b.wantSizes("55x37 64x16 64x20")
	b.opens("b")
	b.wantSizes("55x37 64x16 64x20")
	b.press("Alt+O", "Alt+O", "Ctrl+W")
	b.wantSizes("55x37 64x37")
	b.resize(241, 40)
	b.wantSizes("111x37 129x37")
	b.repeat("Alt+>", 40)
	b.wantSizes("11x37 229x37")
	b.resize(60, 40)
	b.wantSizes("11x37 48x37")
	b.fromPalette("Resize the panes: all equal")
	b.wantSizes("29x37 30x37")
}

func TestDraggingADividerResizesPanes(t *testing.T) {
	b := newBench(t, "a", "some words")
	drag := func(x, y, toX, toY int) {
		b.point(input.Mouse{X: x, Y: y, Button: input.LeftButton}, input.Press)
		b.point(input.Mouse{X: toX, Y: toY, Button: input.LeftButton}, input.Drag, input.Release)
	}
	b.press("Alt+V", "Alt+S")
	drag(59, 5, 30, 9)
	b.wantSizes("30x37 89x18 89x18")
	drag(70, 19, 70, 10)
	b.wantSizes("30x37 89x9 89x27")
	drag(70, 10, 0, 39)
	b.wantSizes("30x37 89x34 89x2")
	b.point(input.Mouse{X: 30, Y: 5, Button: input.LeftButton}, input.Press)
	b.press("Ctrl+W") // which lets go
	b.point(input.Mouse{X: 90, Y: 5, Button: input.LeftButton}, input.Drag)
	b.wantSizes("30x37 89x37")
	if s := b.View().Selection(); !s.Empty() || s.Head != 0 {
		t.Errorf("dragging selected %v", s)
	}
}
