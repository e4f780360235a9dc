package help

import (
	"slices"
	"strings"

	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

const columnWidth = 58

// A page lists the keys. Typing narrows it to the commands that hold each word.
type page struct {
	editor.Host
	top   int
	field *dialog.Field // nil until a search starts
}

// A line is a command, or with no keys, a heading.
type line struct{ keys, title, others string }

// lines lists the commands that have keys, or else all that the search finds.
func (p *page) lines() (lines []line) {
	var words []string
	if p.field != nil {
		words = strings.Fields(strings.ToLower(p.field.Text()))
	}
	heading := ""
	for _, c := range p.Commands().All() {
		ways, group := p.Commands().WaysTo(c), c.Group.String()
		about := strings.ToLower(strings.Join(append([]string{group, c.Title, c.Name}, ways...), " "))
		lacks := func(word string) bool { return !strings.Contains(about, word) }
		if len(words) == 0 && (len(ways) == 0 || c.Selects) || slices.ContainsFunc(words, lacks) {
			continue
		}
		if group != heading {
			lines, heading = append(lines, line{}, line{title: group}), group
		}
		if len(ways) == 0 {
			ways = []string{"In the palette"}
		}
		lines = append(lines, line{ways[0], c.Title, strings.Join(ways[1:], ", ")})
	}
	switch {
	case len(lines) == 0:
		return []line{{title: "No command matches."}}
	case len(words) == 0:
		lines = append(lines, line{keys: "Shift and a move", title: "Select"})
	}
	return lines[1:]
}

func (p *page) shape() (columns, rows int) {
	size, lines := p.Env().Screen, len(p.lines())
	if lines <= size.Height-2 {
		return 1, lines
	}
	columns = max(1, size.Width/columnWidth)
	return columns, (lines + columns - 1) / columns
}

// Traits implements [editor.Overlay].
func (p *page) Traits() editor.Traits {
	return editor.Traits{Field: true, Intent: editor.ForList.OfKeys, KeysFor: p.keysFor}
}

func (p *page) keysFor(m input.Mouse) []input.Key {
	if p.field != nil {
		if keys, inside := p.field.KeysFor(p.Env().Screen.Width, m); inside {
			return keys
		}
	}
	return editor.WheelKeys(m)
}

// Handle implements [editor.Overlay].
func (p *page) Handle(event input.Event) {
	height := p.Env().Screen.TextArea().H
	moves := map[input.Key]int{"Up": -1, "Down": 1, "PgUp": -height, "PgDn": height}
	if p.field == nil {
		moves[" "], moves["Home"], moves["End"] = height, -1000, 1000
	}
	_, typed := event.Key.Text()
	switch name := p.Commands().NameOf(event.Key); {
	case moves[event.Key] != 0:
		_, rows := p.shape()
		p.top = max(0, min(p.top+moves[event.Key], rows-height))
	case dialog.Cancels(p, event) || name == "help":
		if p.field != nil {
			p.field.Remember(editor.ForText) // it may have been pasted
		}
		p.Show(nil)
	case name == "palette":
		palette(p.Host)
	case p.field == nil && (name == "find" || event.Key == "/"):
		p.search(input.Event{})
	case p.field != nil || typed || event.Paste != nil || event.Key == dialog.Older:
		p.search(event)
	}
}

func (p *page) search(event input.Event) {
	if p.field == nil {
		p.field = dialog.NewField(p, "Help", " Find in the help: ", "")
	}
	if p.field.Handle(event) == widget.Changed {
		p.top = 0
	}
}

// Draw implements [editor.Overlay].
func (p *page) Draw(f *render.Frame) {
	f.Reset(f.Width, f.Height)
	columns, rows := p.shape()
	width := f.Width / columns
	for i, l := range p.lines() {
		x, y := 1+i/rows*width, i%rows-p.top
		end := min(f.Width, x+width-1)
		if l.keys == "" {
			f.Print(x, y, end, l.title, f.Theme.MenuKey)
			continue
		}
		f.Print(x+1, y, end, l.keys, f.Theme.HintKey)
		x = max(x+44, f.Print(x+18, y, end, l.title, screen.Style{})+2)
		if others := "or " + l.others; l.others != "" && x+len(others) <= end {
			f.Print(x, y, end, others, f.Theme.Hint)
		}
	}
	f.Banner(f.StatusRow(), "Help   "+p.Commands().KeyOf("palette")+" finds any command, with a key or without.")
	f.Fill(f.BottomRow(), screen.Style{})
	if p.field != nil {
		f.Prompt(p.field.Prompt, f.Width)
		return
	}
	f.ProblemAbove()
	f.Hints([]render.Hint{{Key: "↑↓", Word: "Scroll"}, {Key: "a-z", Word: "Find"}, {Key: "Esc", Word: "Back"}}...)
}
