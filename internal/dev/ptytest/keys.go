//go:build unix

package ptytest

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// encode returns what a terminal sends for a key: xterm's plain form where that
// is unambiguous, and otherwise kitty's. So Esc never merges with the next key.
func encode(key string) (sequence string, ok bool) {
	const shift, alt, ctrl = 1, 2, 4
	mods := 0
	for i, prefix := range [...]string{"Ctrl+", "Alt+", "Shift+"} {
		key, ok = strings.CutPrefix(key, prefix)
		if ok {
			mods |= [...]int{ctrl, alt, shift}[i]
		}
	}
	if number, last, ok := specialKey(key); ok {
		switch {
		case mods != 0:
			return fmt.Sprintf("\x1b[%d;%d%c", number, mods+1, last), true
		case last == '~':
			return fmt.Sprintf("\x1b[%d~", number), true
		}
		return fmt.Sprintf("\x1bO%c", last), true
	}
	r, ok := map[string]rune{"Enter": '\r', "Tab": '\t', "Backspace": 0x7f, "Esc": 0x1b, "Space": ' '}[key]
	if !ok {
		if utf8.RuneCountInString(key) != 1 {
			return "", false
		}
		r, _ = utf8.DecodeRuneInString(key)
	}
	switch {
	case mods == 0 && r != 0x1b:
		return string(r), true
	case mods == shift && r == '\t':
		return "\x1b[Z", true
	case mods == ctrl && strings.ContainsRune(" ABCDEFGKLNOPQRSTUVWXYZ", r):
		return string(r & 0x1f), true
	}
	return fmt.Sprintf("\x1b[%d;%du", unicode.ToLower(r), mods+1), true
}

// specialKey returns the number and last byte of the sequence for a key that is no character.
func specialKey(name string) (number int, last byte, ok bool) {
	letters := map[string]byte{
		"Up": 'A', "Down": 'B', "Right": 'C', "Left": 'D', "Home": 'H', "End": 'F',
		"F1": 'P', "F2": 'Q', "F3": 'R', "F4": 'S',
	}
	last, ok = letters[name]
	if ok {
		return 1, last, true
	}
	number, ok = map[string]int{
		"Insert": 2, "Delete": 3, "PgUp": 5, "PgDn": 6,
		"F5": 15, "F6": 17, "F7": 18, "F8": 19, "F9": 20, "F10": 21, "F11": 23, "F12": 24,
	}[name]
	return number, '~', ok
}
