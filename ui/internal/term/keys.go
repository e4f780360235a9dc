package term

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/ui/internal/input"
)

// runeKey returns the key that a character or a control code stands for, or "".
func runeKey(r rune, mods input.Mod) input.Key {
	switch {
	case r == '\r', r == '\n': // Enter typed before the terminal became raw arrives as LF.
		return input.Named("Enter", mods)
	case r == '\t':
		return input.Named("Tab", mods)
	case r == '\b', r == del: // Shift is often still down from a capital.
		return input.Named("Backspace", mods&^input.Shift)
	case r == esc:
		return input.Named("Esc", mods)
	case r == 0:
		return input.Rune(' ', mods|input.Ctrl)
	case r == 0x1f:
		return input.Rune('/', mods|input.Ctrl)
	case r < ' ':
		return input.Rune('@'+r, mods|input.Ctrl)
	case unicode.IsControl(r), !utf8.ValidRune(r):
		return ""
	}
	return input.Rune(r, mods)
}

// params holds a sequence's numbers: up to three fields, of up to three parts each.
type params [3][3]int

func parseParams(s string) (p params, ok bool) {
	for i, field := range strings.Split(s, ";") {
		for j, part := range strings.Split(field, ":") {
			n, err := strconv.ParseUint("0"+part, 10, 24)
			if err != nil || i >= len(p) || j >= len(p[i]) {
				return p, false
			}
			p[i][j] = int(n)
		}
	}
	return p, true
}

// modifiers reads xterm's modifier number. other is set by Super, Hyper and
// Meta; kitty's bits for Caps Lock and Num Lock mean nothing here.
func modifiers(n int) (mods input.Mod, other bool) {
	bits := max(n-1, 0)
	for i, mod := range [...]input.Mod{input.Shift, input.Alt, input.Ctrl} {
		if bits&(1<<i) != 0 {
			mods |= mod
		}
	}
	return mods, bits&(8|16|32) != 0
}

// csiKey returns the key for ESC [ body last, or "".
func csiKey(body string, last byte) input.Key {
	if body == "[" && last >= 'A' && last <= 'E' {
		return functionKey(int(last-'A')+1, 0)
	}
	const released = 3
	p, ok := parseParams(body)
	if !ok || p[1][1] == released {
		return ""
	}
	code := p[0][0]
	mods, other := modifiers(p[1][0])
	switch {
	case other && (last == 'u' || code == 27):
		return "" // Cmd+C must not type a c.
	case other:
		mods |= input.Alt // iTerm2 reports Option with an arrow as Meta.
	}
	switch {
	case last == 'u':
		return kittyKey(kittyCode(p[0], mods))
	case last == '~' && code == 27:
		return otherKey(rune(p[2][0]), mods)
	case last == '~':
		return numberedKey(code, mods)
	case last == '$': // This and the next three are rxvt's.
		return numberedKey(code, input.Shift)
	case last == '^':
		return numberedKey(code, input.Ctrl)
	case last == '@':
		return numberedKey(code, input.Ctrl|input.Shift)
	case last >= 'a' && last <= 'd' && body == "":
		return letterKey(last-'a'+'A', input.Shift)
	case code > 1:
		return ""
	}
	return letterKey(last, mods)
}

// ss3Key returns the key for ESC O body last, or "".
func ss3Key(body string, last byte) input.Key {
	p, ok := parseParams(body)
	mods, _ := modifiers(max(p[0][0], p[1][0]))
	switch {
	case !ok:
		return ""
	case last >= 'a' && last <= 'd': // rxvt
		return letterKey(last-'a'+'A', input.Ctrl)
	case last == 'M', last == 'X', last >= 'j' && last <= 'y': // the keypad
		if last == 'X' {
			return runeKey('=', mods)
		}
		return runeKey(rune(last-'@'), mods)
	}
	return letterKey(last, mods)
}

// kittyCode picks among what the kitty protocol says of a key: its character, that
// with Shift, and what a US keyboard has there. The last two may be 0.
func kittyCode(codes [3]int, mods input.Mod) (rune, input.Mod) {
	code, shifted, base := rune(codes[0]), rune(codes[1]), rune(codes[2])
	foreign := (unicode.IsLetter(code) || unicode.IsMark(code)) && !unicode.Is(unicode.Latin, code)
	switch {
	case foreign && base != 0 && mods&^input.Shift != 0:
		return base, mods
	case mods&input.Shift != 0 && shifted > ' ' && !unicode.IsLetter(shifted):
		return shifted, mods &^ input.Shift // as the other protocols have it
	}
	return code, mods
}

// kittyKey returns the key for a code of the kitty keyboard protocol.
func kittyKey(code rune, mods input.Mod) input.Key {
	const firstPrivate, keypad, lastPrivate = 57344, 57399, 63743
	const typed = "0123456789./*-+\r=,"
	names := [...]string{"Left", "Right", "Up", "Down", "PgUp", "PgDn", "Home", "End", "Insert", "Delete"}
	switch i := int(code - keypad); {
	case i >= 0 && i < len(typed):
		return runeKey(rune(typed[i]), mods)
	case i >= len(typed) && i < len(typed)+len(names):
		return input.Named(names[i-len(typed)], mods)
	case code == 0, code >= firstPrivate && code <= lastPrivate:
		return ""
	}
	return runeKey(code, mods)
}

// otherKey returns the key for xterm's modifyOtherKeys, whose code has Shift applied already.
func otherKey(code rune, mods input.Mod) input.Key {
	if code == 0 {
		return ""
	}
	if code > ' ' && (mods == input.Shift || !unicode.IsLetter(code)) {
		mods &^= input.Shift
	}
	return runeKey(code, mods)
}

// letterKey returns the key whose sequence ends in this letter, or "".
func letterKey(letter byte, mods input.Mod) input.Key {
	names := [...]string{"Up", "Down", "Right", "Left", "Home", "End", "F1", "F2", "F3", "F4"}
	if i := strings.IndexByte("ABCDHFPQRS", letter); i >= 0 {
		return input.Named(names[i], mods)
	}
	if letter == 'Z' {
		return input.Named("Tab", mods|input.Shift)
	}
	return ""
}

// numberedKey returns the key for ESC [ code ~, or "".
func numberedKey(code int, mods input.Mod) input.Key {
	names := [...]string{"Home", "Insert", "Delete", "End", "PgUp", "PgDn", "Home", "End"}
	if code >= 1 && code <= len(names) {
		return input.Named(names[code-1], mods)
	}
	for i, c := range [...]int{11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34} {
		if c == code {
			return functionKey(i+1, mods)
		}
	}
	return ""
}

func functionKey(n int, mods input.Mod) input.Key { return input.Named("F"+strconv.Itoa(n), mods) }
