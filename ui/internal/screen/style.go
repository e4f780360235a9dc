package screen

// A Style is how a cell looks. The zero Style is the terminal's default.
type Style struct {
	Fg, Bg Color
	Attr   Attr
}

// Attr is a set of text attributes.
type Attr uint8

// The text attributes.
const (
	Bold Attr = 1 << iota
	Dim
	Italic
	Underline
	Strike
	Reverse
)

// Over returns s laid over base: base shows where s has the default colour, and
// the attributes of both apply, except that a new background ends dimness, which
// would be hard to read on it.
func (s Style) Over(base Style) Style {
	if s.Fg == 0 {
		s.Fg = base.Fg
	}
	if s.Bg == 0 {
		s.Bg = base.Bg
	} else {
		base.Attr &^= Dim
	}
	s.Attr |= base.Attr
	return s
}

// A Color is the terminal's default (zero), an entry of its palette, or an RGB value.
type Color uint32

const (
	paletteColor Color = 1 << 24
	rgbColor     Color = 1 << 25
)

// Palette returns entry n of the terminal's 256 colours. The first 16 follow the user's theme.
func Palette(n uint8) Color { return paletteColor | Color(n) }

// RGB returns an exact colour. A terminal with fewer colours shows its nearest.
func RGB(r, g, b uint8) Color { return rgbColor | Color(r)<<16 | Color(g)<<8 | Color(b) }

// Palette returns c's entry in the palette, if it is one.
func (c Color) Palette() (n uint8, ok bool) { return uint8(c), c&paletteColor != 0 }

// RGB returns c's components, if it is an exact colour.
func (c Color) RGB() (r, g, b uint8, ok bool) {
	return uint8(c >> 16), uint8(c >> 8), uint8(c), c&rgbColor != 0
}
