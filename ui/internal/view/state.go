package view

import (
	"errors"
	"fmt"
	"slices"

	"quire/internal/text/location"
	"quire/ui/internal/editing"
)

// A State is a quiet view as plain data.
type State struct {
	Buffer       int
	Selections   []editing.Selection
	Primary, Top int
	Marking      bool
	ShowCursor   bool `json:"Tracing"`
	Centre       bool `json:",omitempty"`
	Pointed      bool `json:",omitempty"`
	Run          Run
	Left         int
	Following    uint64 `json:",omitempty" scrub:"keep"`
	Goals        []int
	Next         []editing.Setting
}

// Quiet reports whether a State would hold all that matters.
func (v *View) Quiet() bool { return v.pending == location.Place{} && v.home.line == "" }

// Save returns the view as plain data, which shares memory with it.
func (v *View) Save() State {
	return State{
		Buffer: v.ID, Selections: v.Selections, Primary: v.Primary, Top: v.Top, Marking: v.Marking, ShowCursor: v.ShowCursor,
		Centre: v.Centre, Pointed: v.Pointed, Run: v.Run, Left: v.Left, Following: v.Following, Goals: v.Goals, Next: v.Next,
	}
}

// Restore returns the view of a state, and shares nothing with that.
func Restore(b *Buffer, s State) *View {
	return &View{
		Buffer: b, Selections: slices.Clone(s.Selections), Primary: s.Primary, Top: s.Top, Marking: s.Marking, ShowCursor: s.ShowCursor,
		Centre: s.Centre, Pointed: s.Pointed, Run: s.Run, Left: s.Left, Following: s.Following, Goals: slices.Clone(s.Goals), Next: slices.Clone(s.Next),
		settled: b.Edits(), home: homeLine{text: b.Text(), known: true},
	}
}

// Check returns the first of the view's invariants that does not hold. An error's
// words up to its first colon name the invariant.
func (v *View) Check() error {
	if v.Primary < 0 || v.Primary >= len(v.Selections) {
		return errors.New("no selection is the primary one")
	}
	length := v.Text().Len()
	for i, s := range v.Selections {
		switch {
		case s.From() < 0 || s.To() > length:
			return fmt.Errorf("a selection is out of range: %v in %d bytes", s, length)
		case i > 0 && (s.From() < v.Selections[i-1].To() || s == v.Selections[i-1]):
			return fmt.Errorf("the selections do not ascend: %v", v.Selections)
		case v.Snap(s.Anchor) != s.Anchor || v.Snap(s.Head) != s.Head:
			return fmt.Errorf("a selection splits a grapheme: %v", s)
		}
	}
	return nil
}

// Each holds a feature's own state for each view, or for each buffer.
type Each[K *View | *Buffer, T any] map[K]*T

// Of returns the state for a view or buffer. It starts as the zero value.
func (e Each[K, T]) Of(key K) *T {
	if e[key] == nil {
		e[key] = new(T)
	}
	return e[key]
}

// Drop forgets one that has been closed.
func (e Each[K, T]) Drop(key K) { delete(e, key) }
