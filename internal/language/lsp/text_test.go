package lsp

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"pgregory.net/rapid"

	"quire/internal/language"
	"quire/internal/text/diff"
)

// The model reads the text as a server gets it: out of JSON, and in UTF-16.
func TestPositionsAreThoseOfUTF16(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		parts := rapid.SliceOf(rapid.SampledFrom([]string{"a", "é", "😀", "\r\n", "\n", "\rx", "\xff", "\xe2\x82 ", "\uFFFD", "\t"})).Draw(t, "parts")
		source := strings.Join(parts, "")
		text := newText(language.Version{}, "", source)
		if !utf8.ValidString(text.sent) || len(text.sent) != len(source) {
			t.Fatalf("sent %q", text.sent)
		}
		for n := range len(parts) + 1 {
			at := len(strings.Join(parts[:n], ""))
			var received string
			if data, _ := json.Marshal(text.sent[:at]); json.Unmarshal(data, &received) != nil {
				t.Fatal("no JSON")
			}
			lines := strings.Split(received, "\n")
			want := position{len(lines) - 1, len(utf16.Encode([]rune(lines[len(lines)-1])))}
			if got := text.position(at); got != want || text.offset(want) != at {
				t.Fatalf("byte %d is %v, want %v, which is byte %d", at, got, want, text.offset(want))
			}
		}
	})
}

func TestEditsChangeOnlyWhatDiffers(t *testing.T) {
	whole := func(text string) []textEdit { return []textEdit{{span{End: position{9, 0}}, text}} }
	lines := strings.Repeat("\r\n", 8)
	for _, c := range []struct {
		name, source string
		edits        []textEdit
		want         string
		touched      int
	}{
		{"CRLF stays", "a:=1\r\n" + lines, whole("a := 1\n" + strings.Repeat("\n", 8)), "a := 1\r\n" + lines, 4},
		{"a bad byte stays", "x  // \xff\r\n" + lines, whole("x // \x1a\r\n" + lines), "x // \xff\r\n" + lines, 2},
		{"out of order", "😀 a b", []textEdit{{span{position{0, 5}, position{0, 6}}, "d"}, {span{position{0, 3}, position{0, 4}}, "c"}}, "😀 c d", 3},
		{"overlapping", "abc", []textEdit{{span{End: position{0, 2}}, ""}, {span{position{0, 1}, position{0, 3}}, ""}}, "", 0},
		{"beyond the text", "abc", []textEdit{{span{position{7, 0}, position{7, 1}}, "x"}}, "", 0},
		{"a bad byte moves", "\xff\nb\n", []textEdit{{span{position{2, 0}, position{2, 0}}, "\x1a"}}, "", 0},
	} {
		hunks, err := newText(language.Version{}, "", c.source).hunks(c.edits)
		if got, touched := applied(c.source, hunks); (err != nil) != (c.want == "") || err == nil && (got != c.want || touched > c.touched) {
			t.Errorf("%s: %q, by replacing %d bytes (%v)", c.name, got, touched, err)
		}
	}
}

func applied(text string, hunks []language.Hunk) (result string, touched int) {
	var all []diff.Hunk
	for _, h := range hunks {
		all, touched = append(all, diff.Hunk(h)), touched+h.To-h.From
	}
	return diff.Apply(text, all), touched
}

// A minified file is one line, and formatting it takes an edit for every few bytes.
func TestPositionsInALongLineAreFoundAtOnce(t *testing.T) {
	const word, n = "é😀ab", 400_000
	text := newText(language.Version{}, "", "\n"+strings.Repeat(word, n)+"\r\nz")
	for i := range n + 1 {
		at, p := 1+i*len(word), position{1, 5 * i}
		if text.offset(p) != at || text.position(at) != p {
			t.Fatalf("%v is byte %d, and byte %d is %v", p, text.offset(p), at, text.position(at))
		}
	}
	if end := text.offset(position{1, 9 * n}); end != 1+n*len(word) {
		t.Errorf("the line ends at %d", end)
	}
}

func TestHalfAnEditIsNone(t *testing.T) {
	const whole = `"range":{"start":{"line":0,"character":0},"end":{"line":0,"character":1}}`
	for raw, sound := range map[string]bool{
		`{` + whole + `,"newText":""}`: true, `{` + whole + `}`: false, `{"newText":"x"}`: false, `{"range":{},"newText":"x"}`: false,
		`{"range":{"start":{"line":0,"character":-1},"end":{"line":0,"character":1}},"newText":"x"}`: false,
	} {
		if err := json.Unmarshal([]byte(raw), new(textEdit)); (err == nil) != sound {
			t.Errorf("%s: %v", raw, err)
		}
	}
}
