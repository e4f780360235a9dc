package term

import (
	"unicode/utf16"
	"unicode/utf8"
)

// A consoleKey is Windows's KEY_EVENT_RECORD. It is declared for every system, so that its tests run anywhere.
type consoleKey struct {
	down                  int32
	repeats, key, _, unit uint16
	held                  uint32
}

const (
	altKey   = 0x12   // VK_MENU
	altHeld  = 0b0011 // the right one and the left
	ctrlHeld = 0b1100
)

// types reports whether the record is input. A release repeats its key's character, and
// a modifier or a dead key comes with a zero, which would pass for Ctrl+Space.
func (k consoleKey) types() bool {
	switch {
	case k.down == 0:
		return k.key == altKey && k.unit != 0 // the end of a code typed on the number pad
	case k.unit == 0:
		return k.key == 0 || (k.key == ' ' || k.key == '2') && k.held&ctrlHeld != 0 && k.held&altHeld == 0
	}
	return true
}

// consoleText turns a console's records into the bytes that a terminal would send.
type consoleText struct {
	high rune // the first half of a surrogate pair
}

func (c *consoleText) append(text []byte, k consoleKey) []byte {
	if !k.types() {
		return text
	}
	r, high := rune(k.unit), c.high
	c.high = 0
	if r >= 0xD800 && r < 0xDC00 {
		c.high = r
		return text
	}
	if utf16.IsSurrogate(r) {
		r = utf16.DecodeRune(high, r)
	}
	for range max(1, k.repeats) {
		text = utf8.AppendRune(text, r)
	}
	return text
}
