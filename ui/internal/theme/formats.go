package theme

import (
	"quire/internal/format"
	"quire/piece"
	"quire/ui/internal/screen"
)

// Look returns the style for what is in force.
func (t *Theme) Look(props piece.Props) (look screen.Style) {
	for key, value := range props.All() {
		switch on := value == format.On; {
		case key == format.Bold && on:
			look.Attr |= screen.Bold
		case key == format.Italic && on:
			look.Attr |= screen.Italic
		case key == format.Underline && on:
			look.Attr |= screen.Underline
		case key == format.Strike && on:
			look.Attr |= screen.Strike
		case key == format.Code && on:
			look = look.Over(t.Code)
		case key == format.Link:
			look = look.Over(t.Link)
		case key == format.Colour:
			look.Fg = t.colour(value, false)
		case key == format.Highlight:
			look = look.Over(screen.Style{Fg: t.darkInk(), Bg: t.colour(value, true)})
			if t.colors < 8 {
				look.Attr |= screen.Reverse
			}
		}
	}
	return look
}

// colour gives a named ink from the terminal's own palette, which suits its background.
func (t *Theme) colour(value string, highlight bool) screen.Color {
	own := map[string]uint8{"red": red, "green": green, "yellow": yellow, "blue": blue, "purple": magenta, "cyan": cyan, "grey": grey}
	if n, named := own[value]; named && (!highlight || t.colors < 256) {
		return screen.Palette(n)
	}
	if rgb, ok := format.RGB(value, highlight); ok {
		return rgbColour(rgb)
	}
	return 0
}
