package editor

import (
	"fmt"
	"slices"
	"strings"

	"quire/ui/internal/input"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

// help is the page of keys that F1 shows. The manual's is made from the same
// table. Typing narrows it to the commands that hold each word.
type help struct {
	wheel
	top   int
	field *widget.Prompt // nil until a search starts
}

type helpLine struct{ keys, title, others string }

// lines lists the commands that have keys, or else all that the search finds.
func (h *help) lines(e *Editor) (lines []helpLine) {
	var words []string
	if h.field != nil {
		words = strings.Fields(strings.ToLower(h.field.Text()))
	}
	group := ""
	for _, c := range e.commands {
		ways := e.waysTo(c)
		about := strings.ToLower(strings.Join(append([]string{c.group, c.title, c.name}, ways...), " "))
		lacks := func(word string) bool { return !strings.Contains(about, word) }
		if len(words) == 0 && (len(ways) == 0 || c.selects) || slices.ContainsFunc(words, lacks) {
			continue
		}
		if c.group != group {
			lines, group = append(lines, helpLine{}, helpLine{title: c.group}), c.group
		}
		if len(ways) == 0 {
			ways = []string{"In the palette"}
		}
		lines = append(lines, helpLine{ways[0], c.title, strings.Join(ways[1:], ", ")})
	}
	switch {
	case len(lines) == 0:
		return []helpLine{{title: "No command matches."}}
	case len(words) == 0:
		lines = append(lines, helpLine{keys: "Shift and a move", title: "Select"})
	}
	return lines[1:]
}

// waysTo lists a command's keys, and its place in the format menu.
func (e *Editor) waysTo(c command) (ways []string) {
	for _, key := range c.keys {
		ways = append(ways, string(key))
	}
	if c.menu != "" {
		ways = append(ways, e.keyOf("format-menu")+" "+c.menu)
	}
	return ways
}

const helpWidth = 58

func (h *help) shape(e *Editor) (columns, rows int) {
	columns = max(1, e.size.Width/helpWidth)
	lines := len(h.lines(e))
	if lines <= e.size.Height-2 {
		return 1, lines
	}
	return columns, (lines + columns - 1) / columns
}

func (h *help) handle(e *Editor, event input.Event) {
	page := max(1, e.size.Height-2)
	moves := map[input.Key]int{"Up": -1, "Down": 1, "PgUp": -page, "PgDn": page}
	if h.field == nil {
		moves[" "], moves["Home"], moves["End"] = page, -1000, 1000
	}
	_, typed := event.Key.Text()
	switch name := e.nameOf(event.Key); {
	case moves[event.Key] != 0:
		_, rows := h.shape(e)
		h.top = max(0, min(h.top+moves[event.Key], rows-page))
	case e.cancels(event) || name == "help":
		e.overlay = nil
	case name == "palette":
		e.palette()
	case h.field == nil && (name == "find" || event.Key == "/"):
		h.search(input.Event{})
	case h.field != nil || typed || event.Paste != nil:
		h.search(event)
	}
}

func (h *help) search(event input.Event) {
	if h.field == nil {
		h.field = widget.NewPrompt(" Find in the help: ", "")
	}
	if h.field.Handle(event) == widget.Changed {
		h.top = 0
	}
}

func (h *help) draw(e *Editor, g *screen.Grid) {
	g.Reset(e.size.Width, e.size.Height)
	columns, rows := h.shape(e)
	width := e.size.Width / columns
	for i, line := range h.lines(e) {
		x, y := 1+i/rows*width, i%rows-h.top
		if end := min(e.size.Width, x+width-1); line.keys == "" {
			g.Print(x, y, end, line.title, e.theme.MenuKey)
		} else {
			g.Print(x+1, y, end, line.keys, e.theme.HintKey)
			x = max(x+44, g.Print(x+18, y, end, line.title, screen.Style{})+2)
			if others := "or " + line.others; line.others != "" && x+len(others) <= end {
				g.Print(x, y, end, others, e.theme.Hint)
			}
		}
	}
	status := e.statusRow()
	g.Fill(status, e.theme.Status)
	g.Fill(e.bottomRow(), screen.Style{})
	g.Print(1, status.Y, status.W, "Help   "+e.keyOf("palette")+" finds any command, with a key or without.", e.theme.Status)
	e.drawProblemAbove(g)
	if h.field != nil {
		h.field.Draw(g, e.bottomRow(), e.theme.Widgets)
		return
	}
	e.drawHints(g, []hint{{"↑↓", "Scroll"}, {"a-z", "Find"}, {"Esc", "Back"}})
}

// KeyTables returns every command as Markdown, for the manual.
func KeyTables() string {
	var page strings.Builder
	e, group := New(Start{}), ""
	for _, c := range e.commands {
		if c.group != group {
			group = c.group
			fmt.Fprintf(&page, "\n## %s\n\n| Keys | Command | Name |\n| --- | --- | --- |\n", group)
		}
		fmt.Fprintf(&page, "| %s | %s | `%s` |\n", strings.ReplaceAll(strings.Join(e.waysTo(c), ", "), "|", `\|`), c.title, c.name)
	}
	return page.String()
}
