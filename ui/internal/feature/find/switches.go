package find

import (
	"slices"

	"quire/layout"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

func isSwitch(command string) bool {
	return command == "find-case" || command == "find-word" || command == "find-regexp"
}

// drawSwitches shows the switches in the bottom row: those that are on, and the others
// if there is room. It returns the column where the field beside them must end.
func (f *find) drawSwitches(frame *render.Frame, field *widget.Prompt) (end int) {
	r, end := frame.BottomRow(), frame.Width
	frame.Fill(r, screen.Style{})
	options := []struct {
		label string
		on    bool
	}{{"Alt+C case", f.query.Case}, {"Alt+W word", f.query.Word}, {"Alt+R regexp", f.query.Regexp}}
	for _, o := range slices.Backward(options) {
		if !o.on && r.W < 76+layout.Width(field.Text())/2 {
			continue
		}
		look := frame.Theme.Hint
		if o.on {
			look = frame.Theme.Selection
		}
		end -= len(o.label) + 2
		frame.Print(end+1, r.Y, r.W, o.label, look)
	}
	return end
}
