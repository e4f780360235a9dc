package find

import (
	"slices"

	"quire/layout"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
)

func isSwitch(command string) bool {
	return command == "find-case" || command == "find-word" || command == "find-regexp"
}

// An option is a switch of the query, at the right of the prompt.
type option struct {
	label, command string
	on             bool
	x              int
}

// options returns those that are on, the others if there is room, and the column where they start.
func (f *find) options(typed string) (shown []option, end int) {
	width := f.Env().Screen.Width
	end = width
	for _, o := range slices.Backward([]option{
		{label: "Alt+C case", command: "find-case", on: f.query.Case},
		{label: "Alt+W word", command: "find-word", on: f.query.Word},
		{label: "Alt+R regexp", command: "find-regexp", on: f.query.Regexp},
	}) {
		if o.on || width >= 76+layout.Width(typed)/2 {
			end -= len(o.label) + 2
			o.x = end + 1
			shown = append(shown, o)
		}
	}
	return shown, end
}

// drawSwitches shows them in the bottom row, and returns the column where the field beside them must end.
func (f *find) drawSwitches(frame *render.Frame, typed string) (end int) {
	r := frame.BottomRow()
	frame.Fill(r, screen.Style{})
	options, end := f.options(typed)
	for _, o := range options {
		look := frame.Theme.Hint
		if o.on {
			look = frame.Theme.Selection
		}
		frame.Print(o.x, r.Y, r.W, o.label, look)
	}
	return end
}

// switchAt returns the command of the switch that a click is on, or "".
func (f *find) switchAt(m *input.Mouse, typed string) string {
	options, _ := f.options(typed)
	for _, o := range options {
		if m != nil && m.Clicks() && m.Y == f.Env().Screen.BottomRow().Y && o.x <= m.X && m.X < o.x+len(o.label) {
			return o.command
		}
	}
	return ""
}
