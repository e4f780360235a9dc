package term

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quire/ui/internal/input"
)

func describeEvent(ev input.Event) string {
	switch {
	case ev.Paste != nil:
		return fmt.Sprintf("paste%q", ev.Paste)
	case ev.LongPaste:
		return "refused"
	case ev.Mouse != nil:
		return fmt.Sprint(*ev.Mouse)
	case ev.Size != nil:
		return fmt.Sprintf("%dx%d", ev.Size.Width, ev.Size.Height)
	}
	return string(ev.Key)
}

// decodeAll decodes text that comes in reads of at most n bytes, and then silence.
func decodeAll(text string, n int) (events []input.Event) {
	var d decoder
	for read := range slices.Chunk([]byte(text), n) {
		events = append(events, d.feed(read)...)
	}
	return append(events, d.expire()...)
}

func describeEvents(events []input.Event) string {
	var words []string
	for _, ev := range events {
		words = append(words, describeEvent(ev))
	}
	return strings.Join(words, " ")
}

// In these cases, ␛ stands for ESC.
func decodeCases() map[string]string {
	return map[string]string{
		"aAé漢\uFFFD":              "a A é 漢 \uFFFD",
		"\r\t\b\x7f\n":            "Enter Tab Backspace Backspace Enter",
		"\x00\x1f\x13\x1a\x1c":    `Ctrl+Space Ctrl+/ Ctrl+S Ctrl+Z Ctrl+\`,
		"a\xff\xc3(b\xc2\x9b\xe6": "a ( b",
		"␛":                       "Esc",
		"␛␛":                      "Esc Esc",
		"␛␛␛[3~":                  "Esc Alt+Delete",
		"␛␛[3~␛␛[5~␛␛[b␛␛[3^":     "Alt+Delete Alt+PgUp Alt+Shift+Down Ctrl+Alt+Delete",
		"␛␛[3;5~␛␛[21~␛␛[4~␛␛[3":  "Esc Ctrl+Delete Esc F10 Esc End Esc",
		"␛[1092::97;5u␛[1092;5u␛[27;5;1092~":  "Ctrl+A Ctrl+A Ctrl+A",
		"␛[1103:1071:122;6u␛[1092::102;5u":    "Ctrl+Shift+Z Ctrl+F",
		"ф␛ф␛Ф␛[963;5u␛[1491;5u␛[3615::97;5u": "ф Alt+A Alt+Shift+A Ctrl+S Ctrl+S Ctrl+A",
		"␛[92:124;4u␛[55:47;6u␛[122:90;6u":    "Alt+| Ctrl+/ Ctrl+Shift+Z",
		"␛[97::113;5u␛[233::50;3u":            "Ctrl+A Alt+É",
		"␛␛[A":                                "Alt+Up",
		"␛[":                                  "Alt+[",
		"␛O":                                  "Alt+Shift+O",
		"␛a␛A␛\x7f␛\x13␛é":                    "Alt+A Alt+Shift+A Alt+Backspace Ctrl+Alt+S Alt+É",
		"␛]a␛_b␛^c␛Xd␛Pe":                     "Alt+] a Alt+_ b Alt+^ c Alt+Shift+X d Alt+Shift+P e",
		"␛]1":                                 "Alt+] 1",
		"␛]11;rgb:0/0/0\aa␛P>|x␛\\b":          "a b",
		"␛[A␛OB␛[1;6D␛[1;3A␛[1;9C␛[Z":         "Up Down Ctrl+Shift+Left Alt+Up Alt+Right Shift+Tab",
		"␛[H␛OF␛[1~␛[4~␛[1;5F␛[6~␛[3;5~":      "Home End Home End Ctrl+End PgDn Ctrl+Delete",
		"␛OP␛[21~␛[1;2S␛[[A␛OM␛Oq":            "F1 F10 Shift+F4 F1 Enter 1",
		"␛[7$␛[8^␛[a␛Od":                      "Shift+Home Ctrl+End Shift+Up Ctrl+Left",
		"␛[122;6u␛[90;6u␛[27;6;90~":           "Ctrl+Shift+Z Ctrl+Shift+Z Ctrl+Shift+Z",
		"␛[115;5u␛[115;197u␛[27;5;115~":       "Ctrl+S Ctrl+S Ctrl+S",
		"␛[27u␛[32;5u␛[47;5u␛[27;6;47~":       "Esc Ctrl+Space Ctrl+/ Ctrl+/",
		"␛[105;5u␛[13;5u␛[127;5u␛[127;2u":     "Ctrl+I Ctrl+Enter Ctrl+Backspace Backspace",
		"␛[27;2;65~␛[27;2;33~␛[27;2;9~":       "A ! Shift+Tab",
		"␛[57414u␛[57400u␛[57417;5u":          "Enter 1 Ctrl+Left",
		"␛[99;9u␛[97;1:3u␛[57441u␛[u":         "",
		"␛[I␛[?62;22c␛[?1;0$y␛[5;9R␛[99~":     "",
		"␛[1;␛[Aa␛[1\rb␛[1;5":                 "Up a Enter b",

		"␛[<0;3;4M␛[<36;4;4M␛[<0;4;4m":   "{2 3 press left false false false} {3 3 drag left true false false} {3 3 release left false false false}",
		"␛[<81;1;1M␛[<35;1;1M␛[M\"!\xff": "{0 0 wheel-down  false false true} {0 222 press right false false false}",

		"a␛[200~b\r\n\xff␛[201\uFFFD␛␛[201~c": `a paste"b\r\n\xff\x1b[201` + "\uFFFD" + `\x1b" c`,
		"␛␛[200~a␛[201~␛[200~␛[201~␛[201~":    `Esc paste"a"`,
		"␛[200~cut off": `paste"cut off"`,
		"␛[200~":        "",
	}
}

func TestDecode(t *testing.T) {
	for text, want := range decodeCases() {
		for _, n := range []int{1, 2, 7, 4096} {
			if got := describeEvents(decodeAll(strings.ReplaceAll(text, "␛", "\x1b"), n)); got != want {
				t.Errorf("%q in reads of %d:\n got %s\nwant %s", text, n, got, want)
			}
		}
	}
}

func TestAnyBytesGiveSoundEvents(t *testing.T) {
	parts := strings.Fields("\x1b \x1b[ \x1b[< \x1bO \x1b] [ M u ~ $ ; : 1 5 27 97 55296 9999999 A \\ \a \x00 \xff \xe6 é ı \x1b[200~ \x1b[201~")
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(rapid.SampledFrom(parts), 1, 30).Draw(t, "parts"), "")
		events := decodeAll(text, len(text))
		if whole, cut := describeEvents(events), describeEvents(decodeAll(text, rapid.IntRange(1, 9).Draw(t, "n"))); whole != cut {
			t.Fatalf("%q is %s in one read, and %s in several", text, whole, cut)
		}
		for _, ev := range events {
			if normal, _ := input.ParseKey(string(ev.Key)); normal != ev.Key {
				t.Fatalf("%q gives %q, which is not in normal form", text, ev.Key)
			}
		}
	})
}

func BenchmarkDecodePaste(b *testing.B) {
	for _, size := range []int{1e6, 1e7} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			text := pasteStart + string(bytes.Repeat([]byte("some\x1b text\r"), size/11)) + pasteEnd
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				decodeAll(text, 4096)
			}
		})
	}
}
