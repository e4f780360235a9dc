package input

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Key is a key press in its normal form.
//
// A typed character is itself: "a", "A", "é", " ". Any other key is its
// modifiers, in the order Ctrl, Alt, Shift, and then a capital letter, a sign or
// a name: "Ctrl+S", "Ctrl+Shift+Z", "Alt+]", "Ctrl+Space", "Shift+Tab". The
// names are Enter, Tab, Backspace, Delete, Insert, Esc, Space, Left, Right, Up,
// Down, Home, End, PgUp, PgDn, and F1 to F24.
type Key string

// Mod is a set of modifier keys.
type Mod uint8

// The modifier keys.
const (
	Ctrl Mod = 1 << iota
	Alt
	Shift
)

// Rune returns the key for the character r with mods held. With Ctrl or Alt the
// case of r is ignored, and mods alone says whether Shift was down. A letter of
// another script then stands for the Latin one on its key.
func Rune(r rune, mods Mod) Key {
	switch {
	case mods == 0:
		return Key(r)
	case mods == Shift:
		return Key(unicode.ToUpper(r))
	case r == ' ':
		return Named("Space", mods)
	}
	return Named(string(unicode.ToUpper(latin(r))), mods)
}

// Named returns the key of this name, such as "Left", with mods held.
func Named(name string, mods Mod) Key {
	if mods&Shift != 0 {
		name = "Shift+" + name
	}
	if mods&Alt != 0 {
		name = "Alt+" + name
	}
	if mods&Ctrl != 0 {
		name = "Ctrl+" + name
	}
	return Key(name)
}

// Text returns the character that k types, if it types one.
func (k Key) Text() (string, bool) {
	if _, ok := character(string(k)); !ok {
		return "", false
	}
	return string(k), true
}

// Split returns k's modifiers, and the name or character that follows them.
func (k Key) Split() (Mod, string) {
	var mods Mod
	rest := string(k)
	for {
		word, after, _ := strings.Cut(rest, "+")
		mod := modifier(word)
		if mod == 0 || after == "" {
			return mods, rest
		}
		mods, rest = mods|mod, after
	}
}

// ParseKey reads a key as a person writes it in the settings. The order of the
// modifiers does not matter, nor does case, but for a character typed alone.
func ParseKey(s string) (Key, error) {
	mods, rest := Key(s).Split()
	if strings.EqualFold(rest, "space") {
		rest = " "
	}
	if r, ok := character(rest); ok {
		return Rune(r, mods), nil
	}
	if name := keyName(strings.ToLower(rest)); name != "" {
		return Named(name, mods), nil
	}
	return "", fmt.Errorf("unknown key %q: write it like Ctrl+S, Alt+Shift+Up or F5", s)
}

// character reports whether s is a single character that can be typed.
func character(s string) (rune, bool) {
	r, n := utf8.DecodeRuneInString(s)
	return r, n > 0 && n == len(s) && utf8.ValidString(s) && !unicode.IsControl(r)
}

func modifier(word string) Mod {
	switch strings.ToLower(word) {
	case "ctrl", "control":
		return Ctrl
	case "alt", "option", "meta":
		return Alt
	case "shift":
		return Shift
	}
	return 0
}

// keyName returns the normal form of a name in lower case, or "" if no key has it.
func keyName(name string) string {
	switch name {
	case "enter", "tab", "backspace", "delete", "insert", "esc", "left", "right", "up", "down", "home", "end":
		return strings.ToUpper(name[:1]) + name[1:]
	case "return":
		return "Enter"
	case "escape":
		return "Esc"
	case "del":
		return "Delete"
	case "pgup", "pageup":
		return "PgUp"
	case "pgdn", "pagedown":
		return "PgDn"
	}
	digits, ok := strings.CutPrefix(name, "f")
	if n, err := strconv.ParseUint(digits, 10, 8); ok && err == nil && n >= 1 && n <= 24 {
		return "F" + strconv.Itoa(int(n))
	}
	return ""
}
