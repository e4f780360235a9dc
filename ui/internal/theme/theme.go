// Package theme says how everything on the screen looks.
//
// A Theme is a function of its name and of how many colours the terminal has,
// and never changes. A frame is drawn in its styles, and then goes through Recolour.
package theme

import (
	"quire/internal/text/syntax"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
	"quire/undo"
)

// A Theme is the looks of everything. They are written in the terminal's own
// colours, which suit its background, dark or light. The dark and light themes
// only say what those colours are.
type Theme struct {
	Gutter, Unsaved, Thumb, Mark      screen.Style
	Selection, Match, Bracket         screen.Style
	Status, HintKey, Hint             screen.Style
	Message, Problem, Question        screen.Style
	Marker, Code, Link, MenuKey       screen.Style
	Added, Deleted, Misspelt          screen.Style
	Commented, Collided, Ours, Theirs screen.Style
	Popup, PopupChosen                screen.Style
	Severities                        [3]screen.Style // of a language server's problems, the worst first
	Syntax                            [syntax.Kinds]screen.Style
	Widgets                           widget.Styles
	peers                             []screen.Style

	colors  int
	palette *palette // nil leaves the terminal's
}

// A palette is a theme's ink, its paper, and its first nine colours.
type palette struct {
	ink, paper screen.Color
	shade      screen.Color // if set, it stands in for reverse video
	colours    []screen.Color
}

const (
	black = iota
	red
	green
	yellow
	blue
	magenta
	cyan
	white
	grey
)

// New returns the theme of a name, for a terminal with so many colours.
func New(colors int, name string) Theme {
	plain := func(attr screen.Attr) screen.Style { return screen.Style{Attr: attr} }
	ink := func(n uint8, attr screen.Attr) screen.Style { return screen.Style{Fg: screen.Palette(n), Attr: attr} }
	t := Theme{
		Gutter: plain(screen.Dim), Unsaved: ink(yellow, screen.Bold), Thumb: plain(screen.Reverse), Mark: ink(red, screen.Bold),
		Selection: plain(screen.Reverse), Match: plain(screen.Underline | screen.Bold), Bracket: plain(screen.Underline | screen.Bold),
		Status: plain(screen.Reverse), HintKey: plain(screen.Bold), Hint: plain(screen.Dim),
		Problem: ink(red, screen.Bold), Question: plain(screen.Bold),
		Marker: ink(cyan, 0), Code: ink(green, 0), Link: ink(blue, screen.Underline), MenuKey: ink(cyan, screen.Bold),
		Added: ink(green, screen.Underline), Deleted: ink(red, screen.Strike), Misspelt: ink(red, screen.Underline),
		Commented: ink(yellow, screen.Italic|screen.Bold), Collided: ink(red, screen.Underline|screen.Bold), Ours: ink(cyan, 0), Theirs: ink(magenta, 0),
		Popup: plain(screen.Reverse), PopupChosen: plain(screen.Bold | screen.Underline),
		Severities: [...]screen.Style{ink(red, screen.Bold), ink(yellow, screen.Bold), ink(blue, 0)},
		Syntax: [syntax.Kinds]screen.Style{
			syntax.Comment: plain(screen.Dim), syntax.Keyword: ink(magenta, 0), syntax.Type: ink(cyan, 0), syntax.Function: ink(blue, 0),
			syntax.String: ink(green, 0), syntax.Constant: ink(yellow, 0), syntax.Heading: ink(blue, screen.Bold),
			syntax.Strong: plain(screen.Bold), syntax.Emphasis: plain(screen.Italic), syntax.Added: ink(green, 0), syntax.Removed: ink(red, 0),
		},
		Widgets: widget.DefaultStyles(), peers: []screen.Style{plain(screen.Underline | screen.Bold)}, colors: colors,
	}
	if colors < 8 {
		t.Syntax[syntax.Keyword] = plain(screen.Bold)
		return t
	}
	behind := func(n uint8) screen.Style { return screen.Style{Fg: screen.Palette(black), Bg: screen.Palette(n)} }
	t.peers = []screen.Style{behind(green), behind(magenta), behind(yellow), behind(cyan), behind(red), behind(blue)}
	t.Match, t.palette = behind(yellow), paletteOf(name, colors)
	t.PopupChosen = behind(cyan)
	if colors >= 256 && name == "light" {
		t.Popup = screen.Style{Fg: t.darkInk(), Bg: rgbColour(0xe4e7ee)}
	} else if colors >= 256 {
		t.Popup = screen.Style{Fg: rgbColour(0xe4e4e4), Bg: rgbColour(0x3a3a3a)}
	}
	if colors >= 16 {
		t.Thumb = behind(grey)
	}
	switch { // a tint, since an underline in a colour is a suggestion
	case colors < 256:
	case name == "light":
		t.Commented = screen.Style{Bg: rgbColour(0xf7efd0)}
	case name == "dark":
		t.Commented = screen.Style{Bg: rgbColour(0x48422a)}
	default:
		t.Commented = screen.Style{Fg: rgbColour(0xf4ecd0), Bg: rgbColour(0x5f5000)}
	}
	if name == "light" && colors >= 256 { // its own yellow is for letters
		t.Match = screen.Style{Fg: t.darkInk(), Bg: rgbColour(0xfbe08a)}
	}
	return t
}

func paletteOf(name string, colors int) *palette {
	var hex []uint32 // ink, paper, shade, and then from black to grey
	switch {
	case name == "dark" && colors >= 256:
		hex = []uint32{0xd8dbe2, 0x1e2128, 0x3a4358, 0x1e2128, 0xef7a85, 0x9ccc85, 0xe8c47c, 0x78b4f0, 0xc99bec, 0x6cc9d2, 0xd8dbe2, 0x565d6d}
	case name == "light" && colors >= 256:
		hex = []uint32{0x2b2f38, 0xfbfaf7, 0xd3dff2, 0xfbfaf7, 0xc0302f, 0x2f7a34, 0x946200, 0x1d5fbf, 0x8b35b0, 0x087684, 0x2b2f38, 0xa9adb6}
	case name == "dark":
		return &palette{ink: screen.Palette(white), paper: screen.Palette(black)}
	case name == "light":
		return &palette{ink: screen.Palette(black), paper: screen.Palette(uint8(min(colors, 16) - 1))}
	default:
		return nil
	}
	all := make([]screen.Color, len(hex))
	for i, rgb := range hex {
		all[i] = rgbColour(rgb)
	}
	return &palette{all[0], all[1], all[2], all[3:]}
}

func rgbColour(rgb uint32) screen.Color { return screen.RGB(uint8(rgb>>16), uint8(rgb>>8), uint8(rgb)) }

// Recolour turns a finished frame's colours into the theme's own.
func (t *Theme) Recolour(g *screen.Grid) {
	if t.colors < 8 { // The screen library would show each dark colour as reverse video.
		g.RestyleAll(func(s screen.Style) screen.Style { return screen.Style{Attr: s.Attr} })
	}
	p := t.palette
	if p == nil {
		return
	}
	own := func(c, byDefault screen.Color) screen.Color {
		if n, named := c.Palette(); named && int(n) < len(p.colours) {
			return p.colours[n]
		} else if c == 0 {
			return byDefault
		}
		return c
	}
	g.RestyleAll(func(s screen.Style) screen.Style {
		if p.shade != 0 && s.Attr&screen.Reverse != 0 && s.Bg == 0 {
			s.Bg, s.Attr = p.shade, s.Attr&^screen.Reverse
		}
		return screen.Style{Fg: own(s.Fg, p.ink), Bg: own(s.Bg, p.paper), Attr: s.Attr}
	})
}

// Selected is the look of selected text: one colour, whatever its own, unless
// the theme has a shade to put behind it.
func (t *Theme) Selected(s screen.Style) screen.Style {
	if t.palette == nil || t.palette.shade == 0 || s.Bg != 0 {
		s.Fg = 0
	}
	return screen.Style{Fg: s.Fg, Attr: s.Attr&^screen.Dim | t.Selection.Attr}
}

// Caret is the look of a further cursor, for which a shade is too faint.
func (t *Theme) Caret(s screen.Style) screen.Style {
	s = t.Selected(s)
	if t.palette != nil {
		s.Fg, s.Bg = 0, t.palette.paper
	}
	return s
}

// Of returns an author's colours, which are the same on every screen.
func (t *Theme) Of(author undo.Author) screen.Style { return t.peers[author.ID%uint64(len(t.peers))] }

// InkOf returns an author's colour, for the letters and not behind them.
func (t *Theme) InkOf(author undo.Author) screen.Style { return screen.Style{Fg: t.Of(author).Bg} }

// darkInk is for letters on a pale highlight, in any theme.
func (t *Theme) darkInk() screen.Color {
	if t.colors >= 256 {
		return rgbColour(0x202020)
	}
	return screen.Palette(black)
}
