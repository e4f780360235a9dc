package screen

import (
	"fmt"
	"strings"
)

// String returns the grid as plain text. Each row loses its trailing blanks and ends in a newline.
func (g *Grid) String() string {
	var out, line strings.Builder
	for y := range g.h {
		line.Reset()
		for _, c := range g.Row(y) {
			line.WriteString(c.Text)
		}
		out.WriteString(strings.TrimRight(line.String(), " "))
		out.WriteByte('\n')
	}
	return out.String()
}

// ANSI returns the grid as text with SGR escape sequences. Each row ends in the
// default style and a newline.
func (g *Grid) ANSI() string {
	var out strings.Builder
	for y := range g.h {
		var pen Style
		for _, c := range g.Row(y) {
			if c.Style != pen {
				pen = c.Style
				out.WriteString(pen.sgr())
			}
			out.WriteString(c.Text)
		}
		if pen != (Style{}) {
			out.WriteString(Style{}.sgr())
		}
		out.WriteByte('\n')
	}
	return out.String()
}

// sgr returns the sequence that selects s, whatever was selected before.
func (s Style) sgr() string {
	seq := "\x1b[0"
	for bit, code := range [...]string{";1", ";2", ";3", ";4", ";9", ";7"} {
		if s.Attr&(1<<bit) != 0 {
			seq += code
		}
	}
	return seq + s.Fg.sgr(38) + s.Bg.sgr(48) + "m"
}

func (c Color) sgr(layer int) string {
	if n, ok := c.Palette(); ok {
		return fmt.Sprintf(";%d;5;%d", layer, n)
	}
	if r, g, b, ok := c.RGB(); ok {
		return fmt.Sprintf(";%d;2;%d;%d;%d", layer, r, g, b)
	}
	return ""
}
