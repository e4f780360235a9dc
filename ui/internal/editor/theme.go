package editor

import (
	"quire/internal/syntax"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
	"quire/undo"
)

// A theme is the looks of everything. They are written in the terminal's own
// colours, which suit its background, dark or light. The dark and light themes
// only say what those colours are.
type theme struct {
	gutter, unsaved, thumb, mark screen.Style
	selection, match, bracket    screen.Style
	status, hintKey, hint        screen.Style
	message, problem, question   screen.Style
	marker, code, link, menuKey  screen.Style
	added, deleted               screen.Style
	syntax                       [syntax.Kinds]screen.Style
	widgets                      widget.Styles
	peers                        []screen.Style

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

func newTheme(colors int, name string) theme {
	plain := func(attr screen.Attr) screen.Style { return screen.Style{Attr: attr} }
	ink := func(n uint8, attr screen.Attr) screen.Style { return screen.Style{Fg: screen.Palette(n), Attr: attr} }
	t := theme{
		gutter: plain(screen.Dim), unsaved: ink(yellow, screen.Bold), thumb: plain(screen.Reverse), mark: ink(red, screen.Bold),
		selection: plain(screen.Reverse), match: plain(screen.Underline | screen.Bold), bracket: plain(screen.Underline | screen.Bold),
		status: plain(screen.Reverse), hintKey: plain(screen.Bold), hint: plain(screen.Dim),
		problem: ink(red, screen.Bold), question: plain(screen.Bold),
		marker: ink(cyan, 0), code: ink(green, 0), link: ink(blue, screen.Underline), menuKey: ink(cyan, screen.Bold),
		added: ink(green, screen.Underline), deleted: ink(red, screen.Strike),
		syntax: [syntax.Kinds]screen.Style{
			syntax.Comment: plain(screen.Dim), syntax.Keyword: ink(magenta, 0), syntax.Type: ink(cyan, 0), syntax.Function: ink(blue, 0),
			syntax.String: ink(green, 0), syntax.Constant: ink(yellow, 0), syntax.Heading: ink(blue, screen.Bold),
			syntax.Strong: plain(screen.Bold), syntax.Emphasis: plain(screen.Italic), syntax.Added: ink(green, 0), syntax.Removed: ink(red, 0),
		},
		widgets: widget.DefaultStyles(), peers: []screen.Style{plain(screen.Underline | screen.Bold)}, colors: colors,
	}
	if colors < 8 {
		t.syntax[syntax.Keyword] = plain(screen.Bold)
		return t
	}
	behind := func(n uint8) screen.Style { return screen.Style{Fg: screen.Palette(black), Bg: screen.Palette(n)} }
	t.peers = []screen.Style{behind(green), behind(magenta), behind(yellow), behind(cyan), behind(red), behind(blue)}
	if t.match, t.palette = behind(yellow), paletteOf(name, colors); colors >= 16 {
		t.thumb = behind(grey)
	}
	if name == "light" && colors >= 256 { // its own yellow is for letters
		t.match = screen.Style{Fg: t.darkInk(), Bg: rgbColour(0xfbe08a)}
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

// recolour turns a finished frame's colours into the theme's own.
func (t *theme) recolour(g *screen.Grid) {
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

// selected is the look of selected text: one colour, whatever its own, unless
// the theme has a shade to put behind it.
func (t *theme) selected(s screen.Style) screen.Style {
	if t.palette == nil || t.palette.shade == 0 || s.Bg != 0 {
		s.Fg = 0
	}
	return screen.Style{Fg: s.Fg, Attr: s.Attr&^screen.Dim | t.selection.Attr}
}

// caret is the look of a further cursor, for which a shade is too faint.
func (t *theme) caret(s screen.Style) screen.Style {
	if s = t.selected(s); t.palette != nil {
		s.Fg, s.Bg = 0, t.palette.paper
	}
	return s
}

// of returns an author's colours, which are the same on every screen.
func (t *theme) of(author undo.Author) screen.Style { return t.peers[author.ID%uint64(len(t.peers))] }

// inkOf returns an author's colour, for the letters and not behind them.
func (t *theme) inkOf(author undo.Author) screen.Style { return screen.Style{Fg: t.of(author).Bg} }

// darkInk is for letters on a pale highlight, in any theme.
func (t *theme) darkInk() screen.Color {
	if t.colors >= 256 {
		return rgbColour(0x202020)
	}
	return screen.Palette(black)
}
