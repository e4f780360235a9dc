package feature_test

import (
	"strings"
	"testing"

	"quire/ui/internal/input"
)

func (b *bench) wantCursorRow(want int) {
	b.t.Helper()
	if _, row, _ := b.grid.Cursor(); row != want {
		b.t.Fatalf("the cursor is in row %d, want %d:\n%s", row, want, b.grid)
	}
	if err := b.Check(); err != nil {
		b.t.Fatal(err)
	}
}

func TestAMarginOfLinesShowsAroundTheCursor(t *testing.T) {
	b := newBench(t, "a", strings.Repeat("line\n", 200))
	b.repeat("Down", 60)
	b.wantCursorRow(34)
	b.repeat("Up", 40)
	b.wantCursorRow(3)
	b.press("Ctrl+End")
	b.wantCursorRow(37) // nothing is below it to show
	b.press("Ctrl+Home")
	b.wantCursorRow(0)
	b.Env().Settings.ScrollMargin = 0
	b.repeat("Down", 60)
	b.wantCursorRow(37)
	b.Env().Settings.ScrollMargin = 100
	b.resize(80, 7)
	b.press("Down")
	b.wantCursorRow(2)
}

func TestAClickInTheMarginMovesNoText(t *testing.T) {
	b := newBench(t, "a", strings.Repeat("line\n", 200))
	at := input.Mouse{X: b.View().TextX() + 1, Y: 36, Button: input.LeftButton}
	b.point(at, input.Press, input.Release, input.Press, input.Drag, input.Release)
	b.rest()
	b.wantCursorRow(36)
	if s := b.View().Selection(); s.From() != 180 || s.To() != 184 {
		t.Errorf("a double click selects %v", s)
	}
	b.press("Right")
	b.wantCursorRow(34)
}
