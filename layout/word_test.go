package layout

import (
	"slices"
	"testing"

	"quire/piece"
)

func TestWordMoves(t *testing.T) {
	const s = "if a_1.cafe\u0301(x) {  \r\n\n\t漢字 🇫🇷🇯🇵"
	text := piece.FromString(s)
	var forward, backward []string
	for pos := 0; pos < len(s); pos = NextWord(text, pos) {
		forward = append(forward, s[pos:NextWord(text, pos)])
	}
	for pos := len(s); pos > 0; pos = PrevWord(text, pos) {
		backward = append(backward, s[PrevWord(text, pos):pos])
	}
	slices.Reverse(backward)
	if want := []string{"if", " a_1", ".", "cafe\u0301", "(", "x", ")", " {", "  ", "\r\n", "\n\t漢字", " 🇫🇷🇯🇵"}; !slices.Equal(forward, want) {
		t.Errorf("forwards: %q", forward)
	}
	if want := []string{"if ", "a_1", ".", "cafe\u0301", "(", "x", ") ", "{  \r\n", "\n", "\t", "漢字 ", "🇫🇷🇯🇵"}; !slices.Equal(backward, want) {
		t.Errorf("backwards: %q", backward)
	}
}

func TestWordAt(t *testing.T) {
	const s = "one  += two\n\n"
	for pos, want := range map[int]string{0: "one", 1: "one", 3: "one", 4: "  ", 6: "+=", 8: "two", 11: "two", 12: "", 13: ""} {
		if from, to := WordAt(piece.FromString(s), pos); s[from:to] != want {
			t.Errorf("at %d: got %q, want %q", pos, s[from:to], want)
		}
	}
}
