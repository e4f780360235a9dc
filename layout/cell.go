package layout

import (
	"fmt"
	"unicode/utf8"

	"quire/piece"
)

// Kind says how to draw a [Cell].
type Kind uint8

// The kinds of cell.
const (
	Glyph Kind = iota // Text is one grapheme, Width columns wide
	Space             // Text is one space; fill Width columns, over 1 in a justified line
	Tab               // Text is one space; fill Width columns
	Mark              // Text is Width bytes of printable ASCII, such as ^[, <FF> or <U+202E>
	Label             // Text is the words for an object, Width columns wide; see Options.Object
)

// A Cell is one cursor step on screen. Its Text never holds a control character.
type Cell struct {
	Off, Len   int // its bytes, counted from the start of the line
	Col, Width int // its columns, with indent and alignment applied; Width is at least 1
	Text       string
	Kind       Kind
	Props      piece.Props // those of its first byte
}

// Cells lays out a one-line label. Tabs and line ends become marks too.
func Cells(s string) []Cell {
	b := []byte(s)
	cells := make([]Cell, 0, utf8.RuneCount(b))
	for off, col := 0, 0; off < len(b); {
		c := Cell{Off: off, Col: col}
		c.measure(b[off:])
		if c.Kind != Mark {
			c.Text = s[off : off+c.Len]
		}
		cells = append(cells, c)
		off, col = off+c.Len, col+c.Width
	}
	return cells
}

// Width returns the number of columns that [Cells] gives s.
func Width(s string) int {
	width := 0
	for b := []byte(s); len(b) > 0; {
		var c Cell
		c.measure(b)
		b, width = b[c.Len:], width+c.Width
	}
	return width
}

// measure sets the length, width and kind of a zero cell from the grapheme
// that starts b. It sets Text only for a mark.
func (c *Cell) measure(b []byte) {
	c.Len, c.Width = firstGrapheme(b)
	if c.Width > 0 {
		if c.Len == 1 && b[0] == ' ' {
			c.Kind = Space
		}
		return
	}
	const hex = "0123456789ABCDEF"
	switch r, n := utf8.DecodeRune(b); {
	case invalid(r, n):
		c.Text = string([]byte{'<', hex[b[0]>>4], hex[b[0]&0xF], '>'})
	case r < utf8.RuneSelf:
		c.Text, c.Len = string([]byte{'^', b[0] ^ 0x40}), 1
	default:
		c.Text = fmt.Sprintf("<U+%04X>", r)
	}
	c.Kind, c.Width = Mark, len(c.Text)
}

func (c *Cell) blank() bool { return c.Kind == Space || c.Kind == Tab }

func (c *Cell) right() int { return c.Col + c.Width }

// clip makes a cell that is wider than a whole line into a mark that fits.
func (c *Cell) clip(width int) {
	if c.Kind != Mark {
		c.Kind, c.Text = Mark, "?"
	}
	c.Width = min(width, len(c.Text))
	c.Text = c.Text[:c.Width]
}

// object is the character that stands for something that is not text.
const object = "\uFFFC"

// label makes a cell show as many of some words as fit.
func (c *Cell) label(words string, room int) {
	c.Kind, c.Text, c.Width = Label, "", 0
	parts := Cells(words)
	for i, part := range parts {
		if part.right() > room || part.right() == room && i < len(parts)-1 {
			c.Text, c.Width = c.Text+"…", c.Width+1
			return
		}
		c.Text, c.Width = c.Text+part.Text, part.right()
	}
}
