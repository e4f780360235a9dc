//go:build unix

package main

import (
	"fmt"
	"html"
	"image/color"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"quire/internal/dev/ptytest"
)

// Sizes, in pixels.
const cellWidth, cellHeight, margin, titleHeight, gap = 9, 19, 12, 36, 16

// A window is a terminal as it is to be drawn.
type window struct {
	title         string
	term          *ptytest.Term
	width, height int
	scheme
}

// A scheme is a terminal's own colours.
type scheme struct {
	ink, paper, frame string
	colours           []string // from black to grey
}

func dark() scheme {
	return scheme{"#d8dbe2", "#1b1e25", "#343945", strings.Fields("#1b1e25 #ef7a85 #9ccc85 #e8c47c #78b4f0 #c99bec #6cc9d2 #d8dbe2 #565d6d")}
}

func light() scheme {
	return scheme{"#2b2f38", "#fdfcfa", "#dcdde1", strings.Fields("#14161b #d9484a #3f9b48 #bd8a0e #3b7be0 #a556cc #1798a8 #d0d2d8 #8b909b")}
}

func (s scheme) hex(c color.Color, byDefault string) string {
	n := len(s.colours)
	switch c := c.(type) {
	case nil:
		return byDefault
	case ansi.BasicColor:
		n = int(c)
	case ansi.IndexedColor:
		n = int(c)
	}
	if n < len(s.colours) {
		return s.colours[n]
	}
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}

// svg draws windows side by side.
func svg(windows []window) string {
	var body strings.Builder
	x, tallest := 0, 0
	for _, w := range windows {
		width, height := w.width*cellWidth+2*margin, w.height*cellHeight+titleHeight+margin
		fmt.Fprintf(&body, "<g transform=\"translate(%d 1)\">\n", x+1)
		fmt.Fprintf(&body, "<rect width=\"%d\" height=\"%d\" rx=\"9\" fill=%q stroke=%q/>\n", width, height, w.paper, w.frame)
		for i := range 3 {
			fmt.Fprintf(&body, "<circle cx=\"%d\" cy=\"17\" r=\"5\" fill=%q/>\n", 20+17*i, w.frame)
		}
		fmt.Fprintf(&body, "<text x=\"%d\" y=\"21\" text-anchor=\"middle\" font-size=\"13\" opacity=\".6\" fill=%q>%s</text>\n", width/2, w.ink, html.EscapeString(w.title))
		fmt.Fprintf(&body, "<g transform=\"translate(%d %d)\">\n", margin, titleHeight)
		w.draw(&body)
		body.WriteString("</g>\n</g>\n")
		x, tallest = x+width+gap, max(tallest, height)
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="15">`+"\n%[3]s</svg>\n", x-gap+2, tallest+2, &body)
}

func (w window) draw(out *strings.Builder) {
	for y := range w.height {
		for x, end := 0, 0; x < w.width; x = end {
			look := w.term.Cell(x, y)
			var letters []string
			for ; end < w.width; end++ {
				c := w.term.Cell(end, y)
				look.Text = c.Text
				if c != look {
					break
				}
				letters = append(letters, c.Text)
			}
			w.drawRun(out, x*cellWidth, y*cellHeight, letters, look)
		}
	}
	if x, y, shown := w.term.Cursor(); shown {
		rect(out, x*cellWidth, y*cellHeight, 2, cellHeight, w.ink)
	}
}

func rect(out *strings.Builder, x, y, width, height int, fill string) {
	fmt.Fprintf(out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=%q shape-rendering=\"crispEdges\"/>\n", x, y, width, height, fill)
}

// drawRun draws cells of one look. Each word is placed by itself, so that any font keeps to the grid.
func (w window) drawRun(out *strings.Builder, x, y int, letters []string, look ptytest.Cell) {
	ink, paper, width := w.hex(look.Fg, w.ink), w.hex(look.Bg, w.paper), len(letters)*cellWidth
	if look.Reverse {
		ink, paper = paper, ink
	}
	if paper != w.paper {
		rect(out, x, y, width, cellHeight, paper)
	}
	if look.Underline {
		rect(out, x, y+16, width, 1, ink)
	}
	if look.Strike {
		rect(out, x, y+9, width, 1, ink)
	}
	style := ""
	if look.Bold {
		style += ` font-weight="bold"`
	}
	if look.Italic {
		style += ` font-style="italic"`
	}
	if look.Dim {
		style += ` opacity=".6"`
	}
	for i := 0; i < len(letters); i++ {
		end := i
		for end < len(letters) && letters[end] != " " {
			end++
		}
		if word := html.EscapeString(strings.Join(letters[i:end], "")); word != "" {
			fmt.Fprintf(out, "<text x=\"%d\" y=\"%d\" textLength=\"%d\" fill=%q%s>%s</text>\n", x+i*cellWidth, y+14, (end-i)*cellWidth, ink, style, word)
		}
		i = end
	}
}
