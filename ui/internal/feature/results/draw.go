package results

import (
	"fmt"
	"slices"
	"strings"

	"quire/internal/language"
	"quire/layout"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
)

// label returns where a place is. A command's line says that itself.
func (r *results) label(p language.Place) string {
	if r.Output {
		return ""
	}
	return fmt.Sprintf("%s:%d", r.Env().Short(p.Path), p.Line)
}

func (r *results) draw(f *render.Frame) {
	area := r.Panes().DrawerArea(f.Screen)
	if area.H <= 0 {
		return
	}
	r.drawTitle(f, area)
	listed, width := r.listed(), 0
	listed = listed[min(r.Top, len(listed)):min(r.Top+area.H-1, len(listed))]
	for _, i := range listed {
		width = min(max(width, layout.Width(r.label(r.Rows[i]))), area.W/2)
	}
	for n, i := range listed {
		p, y := r.Rows[i], area.Y+1+n
		where, words := f.Theme.Marker, screen.Style{}
		if r.Output && p.Path != "" {
			words = screen.Style{Fg: f.Theme.Problem.Fg}
		}
		if i+1 == r.Chosen && r.keys != nil {
			where, words = f.Theme.Widgets.Selected, f.Theme.Widgets.Selected
			f.Fill(screen.Rect{Y: y, W: area.W, H: 1}, words)
		} else if i+1 == r.Chosen {
			f.Print(0, y, 1, "▸", f.Theme.MenuKey)
		}
		x := 1
		if !r.Output {
			f.Print(x, y, x+width, tail(r.label(p), width), where)
			x += width + 2
		}
		f.Print(x, y, area.W, p.Words, words)
	}
}

// tail cuts the start off a path that is too long, since its end says the most.
func tail(path string, width int) string {
	for layout.Width(path) > width && strings.Contains(strings.TrimPrefix(path, "…/"), "/") {
		_, rest, _ := strings.Cut(strings.TrimPrefix(path, "…/"), "/")
		path = "…/" + rest
	}
	return path
}

func (r *results) drawTitle(f *render.Frame, area screen.Rect) {
	for x := range area.W {
		f.Put(x, area.Y, "─", 1, f.Theme.Hint)
	}
	x := f.Print(1, area.Y, area.W-1, " "+r.Title+" ", f.Theme.Question)
	hint := ""
	switch {
	case r.Running:
		hint = " Esc stops it "
	case r.keys != nil || !slices.ContainsFunc(r.Rows, func(p language.Place) bool { return p.Path != "" }):
	case r.Output:
		hint = " " + r.Commands().KeyOf("next-problem") + " next problem "
	default:
		hint = " " + r.Commands().KeyOf("next-result") + " next "
	}
	if start := area.W - 1 - layout.Width(hint); start > x {
		f.Print(start, area.Y, area.W, hint, f.Theme.Hint)
	}
}
