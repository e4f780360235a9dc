package schema

import (
	"strconv"
	"strings"
)

// Colours lists the colours that have names.
func Colours() []string {
	return []string{"red", "orange", "yellow", "green", "cyan", "blue", "purple", "grey"}
}

// RGB returns the colour of a value, which is a name or #rrggbb, for use on a white
// background. For a highlight, a name gives a paler colour than for text.
func RGB(value string, highlight bool) (rgb uint32, ok bool) {
	forText := [...]uint32{0xc62828, 0xd96c00, 0xb08800, 0x2e7d32, 0x00838f, 0x1565c0, 0x8e24aa, 0x757575}
	forHighlight := [...]uint32{0xffcdd2, 0xffe0b2, 0xfff59d, 0xc8e6c9, 0xb2ebf2, 0xbbdefb, 0xe1bee7, 0xe0e0e0}
	for i, name := range Colours() {
		if value == name && highlight {
			return forHighlight[i], true
		} else if value == name {
			return forText[i], true
		}
	}
	digits, hex := strings.CutPrefix(value, "#")
	n, err := strconv.ParseUint(digits, 16, 32)
	return uint32(n), hex && len(digits) == 6 && err == nil
}
