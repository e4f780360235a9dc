package theme

import (
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/screen"
)

// Look returns the style for what is in force.
func (t *Theme) Look(props piece.Props) (look screen.Style) {
	for key, value := range props.All() {
		switch on := value == schema.On; {
		case key == schema.Bold && on:
			look.Attr |= screen.Bold
		case key == schema.Italic && on:
			look.Attr |= screen.Italic
		case key == schema.Underline && on:
			look.Attr |= screen.Underline
		case key == schema.Strike && on:
			look.Attr |= screen.Strike
		case key == schema.Code && on && props.Get(schema.Style) != schema.CodeBlock: // a block has the colours of its syntax
			look = look.Over(t.Code)
		case key == schema.Link:
			look = look.Over(t.Link)
		case key == schema.Colour:
			look.Fg = t.colour(value, false)
		case key == schema.Highlight:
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
	if rgb, ok := schema.RGB(value, highlight); ok {
		return rgbColour(rgb)
	}
	return 0
}
