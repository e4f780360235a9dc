package term

import (
	"testing"
	"unsafe"
)

func TestAConsoleKeyComesOnce(t *testing.T) {
	const shiftKey, ctrlKey = 0x10, 0x11
	press := func(key, unit uint16, held uint32) []consoleKey {
		return []consoleKey{{down: 1, repeats: 1, key: key, unit: unit, held: held}, {repeats: 1, key: key, unit: unit, held: held}}
	}
	for _, c := range []struct {
		name, want string
		keys       []consoleKey
	}{
		{"a letter", "a", press('A', 'a', 0)},
		{"a capital", "A", append(press(shiftKey, 0, 0), press('A', 'A', 0)...)},
		{"Ctrl+Space", "\x00", append(press(ctrlKey, 0, ctrlHeld), press('2', 0, ctrlHeld)...)},
		{"a dead key under AltGr", "", press('2', 0, ctrlHeld|altHeld)},
		{"a surrogate pair", "😀", append(press(0, 0xD83D, 0), press(0, 0xDE00, 0)...)},
		{"a held key", "ééé", []consoleKey{{down: 1, repeats: 3, unit: 'é'}}},
		{"a code on the number pad", "é", []consoleKey{{down: 1, key: altKey}, {key: altKey, unit: 'é'}}},
	} {
		var console consoleText
		var got []byte
		for _, k := range c.keys {
			got = console.append(got, k)
		}
		if string(got) != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
	if size := unsafe.Sizeof(consoleKey{}); size != 16 {
		t.Errorf("a record has %d bytes, and Windows writes 16", size)
	}
}
