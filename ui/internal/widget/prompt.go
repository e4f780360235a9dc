package widget

import (
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/layout"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

// MaxText is the most bytes that typing and pasting may bring a Prompt to. It
// keeps a huge paste, made by mistake, from slowing every frame.
const MaxText = 16 << 10

// A Prompt is a one-line field. Its cursor is always at a grapheme boundary.
// The zero Prompt is empty and has no label.
type Prompt struct {
	Label string // Drawn before the text, as it is: "Find: ".

	text     string
	cells    []layout.Cell // of text
	cursor   int           // index in cells
	selected int           // how many cells at the end the next typing replaces
}

// NewPrompt returns a prompt that holds text, with the cursor at its end.
func NewPrompt(label, text string) *Prompt {
	p := &Prompt{Label: label}
	p.SetText(text)
	return p
}

// Text returns what the field holds.
func (p *Prompt) Text() string { return p.text }

// SetText replaces the text, and puts the cursor at its end.
func (p *Prompt) SetText(text string) { p.replace(0, len(p.cells), text) }

// SelectFrom selects the text from an offset on. Typing or deleting replaces it, and moving keeps it.
func (p *Prompt) SelectFrom(offset int) {
	p.cursor = len(p.cells)
	p.selected = p.cursor - sort.Search(len(p.cells), func(i int) bool { return p.cells[i].Off >= offset })
}

// Handle applies a key or a paste. A paste loses the line breaks at its ends,
// and each one inside it becomes a space. Invalid bytes become U+FFFD, since
// names and links are stored as JSON. What would pass MaxText is Ignored.
func (p *Prompt) Handle(ev input.Event) Outcome {
	if len(ev.Paste) > 0 {
		text := strings.Trim(strings.ToValidUTF8(string(ev.Paste), "\ufffd"), "\r\n")
		return p.insert(strings.NewReplacer("\r\n", " ", "\r", " ", "\n", " ").Replace(text))
	}
	if text, ok := ev.Key.Text(); ok {
		return p.insert(text)
	}
	left, right := max(p.cursor-1, 0), min(p.cursor+1, len(p.cells))
	if p.selected > 0 && (ev.Key == "Backspace" || ev.Key == "Delete") {
		return p.insert("")
	}
	switch ev.Key {
	case "Enter":
		return Accepted
	case "Esc":
		return Cancelled
	case "Left":
		p.cursor = left
	case "Right":
		p.cursor = right
	case "Home", "Ctrl+A":
		p.cursor = 0
	case "End", "Ctrl+E":
		p.cursor = len(p.cells)
	case "Ctrl+Left", "Alt+Left", "Alt+B":
		p.cursor = p.wordLeft()
	case "Ctrl+Right", "Alt+Right", "Alt+F":
		p.cursor = p.wordRight()
	case "Backspace":
		p.replace(left, p.cursor, "")
	case "Delete":
		p.replace(p.cursor, right, "")
	case "Ctrl+Backspace", "Alt+Backspace", "Ctrl+W":
		p.replace(p.wordLeft(), p.cursor, "")
	case "Ctrl+Delete", "Alt+Delete", "Alt+D":
		p.replace(p.cursor, p.wordRight(), "")
	case "Ctrl+U":
		p.replace(0, p.cursor, "")
	case "Ctrl+K":
		p.replace(p.cursor, len(p.cells), "")
	default:
		return Ignored
	}
	p.selected = 0
	return Changed
}

func (p *Prompt) insert(text string) Outcome {
	if len(p.text)+len(text) > MaxText {
		return Ignored
	}
	p.replace(p.cursor-p.selected, p.cursor, text)
	return Changed
}

// replace puts text in place of cells[from:to], and the cursor after the grapheme that holds its end.
func (p *Prompt) replace(from, to int, text string) {
	head := p.text[:p.offset(from)] + text
	p.text = head + p.text[p.offset(to):]
	p.cells = layout.Cells(p.text)
	p.cursor, p.selected = 0, 0
	for p.offset(p.cursor) < len(head) {
		p.cursor++
	}
}

func (p *Prompt) offset(i int) int {
	if i == len(p.cells) {
		return len(p.text)
	}
	return p.cells[i].Off
}

func (p *Prompt) column(i int) int {
	if i == 0 {
		return 0
	}
	return p.cells[i-1].Col + p.cells[i-1].Width
}

func (p *Prompt) inWord(i int) bool {
	r, _ := utf8.DecodeRuneInString(p.text[p.offset(i):])
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r)
}

func (p *Prompt) wordLeft() int {
	i := p.cursor
	for i > 0 && !p.inWord(i-1) {
		i--
	}
	for i > 0 && p.inWord(i-1) {
		i--
	}
	return i
}

func (p *Prompt) wordRight() int {
	i := p.cursor
	for i < len(p.cells) && !p.inWord(i) {
		i++
	}
	for i < len(p.cells) && p.inWord(i) {
		i++
	}
	return i
}

// DrawWrapped draws the prompt at the bottom of r, in as many of its rows as it needs, and returns the first.
func (p *Prompt) DrawWrapped(g *screen.Grid, r screen.Rect, styles Styles) (top int) {
	indent, starts, first, rows := p.placeWrapped(r)
	cursorRow := sort.SearchInts(starts, p.cursor+1) - 1
	top = r.Y + r.H - rows
	g.Fill(screen.Rect{X: r.X, Y: top, W: r.W, H: rows}, styles.Text)
	g.Print(r.X, top, r.X+indent, p.Label, styles.Label.Over(styles.Text))
	for row, start := range starts[first : first+rows] {
		end := len(p.cells)
		if first+row+1 < len(starts) {
			end = starts[first+row+1]
		}
		for i, c := range p.cells[start:end] {
			g.Put(r.X+indent+c.Col-p.column(start), top+row, c.Text, c.Width, p.styleOf(start+i, styles))
		}
	}
	g.SetCursor(r.X+indent+p.column(p.cursor)-p.column(starts[cursorRow]), top+cursorRow-first)
	return top
}

func (p *Prompt) styleOf(cell int, styles Styles) screen.Style {
	if cell >= len(p.cells)-p.selected {
		return styles.Selected.Over(styles.Text)
	}
	return styles.Text
}

// LineBreak stands for one in a prompt that is drawn wrapped.
const LineBreak = "↵"

// rowStarts returns the first cell of each row.
func (p *Prompt) rowStarts(width int) []int {
	starts, afterBlank := []int{0}, 0
	for i, c := range p.cells {
		if start := starts[len(starts)-1]; i > start && c.Col+c.Width-p.column(start) > width && c.Kind != layout.Space {
			starts = append(starts, i)
			if afterBlank > start {
				starts[len(starts)-1] = afterBlank
			}
		}
		if c.Text == LineBreak {
			starts = append(starts, i+1)
		} else if c.Kind == layout.Space {
			afterBlank = i + 1
		}
	}
	return starts
}

// Draw draws the prompt in the top row of r, scrolled so that its cursor shows,
// and gives the grid that cursor. A long label gives way to the text.
func (p *Prompt) Draw(g *screen.Grid, r screen.Rect, styles Styles) {
	if r.W <= 0 || r.H <= 0 {
		return
	}
	r.H = 1
	g.Fill(r, styles.Text)
	x, scroll := p.place(r)
	g.Print(r.X, r.Y, x, p.Label, styles.Label.Over(styles.Text))

	room, at := r.X+r.W-x, p.column(p.cursor)
	for i, c := range p.cells {
		if column := c.Col - scroll; column >= 0 && column+c.Width <= room {
			g.Put(x+column, r.Y, c.Text, c.Width, p.styleOf(i, styles))
		}
	}
	if scroll > 0 && at > scroll {
		g.Put(x, r.Y, "…", 1, styles.Detail.Over(styles.Text))
	}
	g.SetCursor(x+at-scroll, r.Y)
}
