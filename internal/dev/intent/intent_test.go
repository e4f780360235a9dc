package intent

import (
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	l := NewLedger()
	a, b, c := l.Line(), l.Line(), l.Line()
	word, gone, orphan, maybe := l.Word(a), l.Word(a), l.Word(c), l.Word(b)
	l.Delete(gone, c)
	l.Excuse(maybe)
	fill := strings.NewReplacer("A", string(a), "B", string(b), "W", string(word), "G", string(gone), "O", string(orphan),
		"M", string(maybe), "m", string(maybe[:3]), "p", string(word[:len(word)-1]))
	for text, want := range map[string]string{
		"A W\n OB\n":      "",
		"A W\nB M O\n":    "",
		"A W\nB m O\n":    "",
		"A W W\nB O\n":    "2 times",
		"A W\nB M M O\n":  "2 times",
		"A\nB O\n":        "is lost",
		"A W\nB\n":        "is lost",
		"A W G\nB O\n":    "is back",
		"A\nB W O\n":      "in the line of",
		"A\n W\nB O\n":    "has left the line",
		"A WB O\n":        "in the line of",
		"A W\nB O zzz\n":  "nobody wrote",
		"A p\nB O\n":      "is lost",
		"A W\nA W\nB O\n": "2 times",
	} {
		err := l.Check(fill.Replace(text))
		if want == "" && err != nil || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
	if got := l.Whole(fill.Replace("A W\n")); len(got) != 2 || l.Whole(fill.Replace("A O\n")) != nil || l.Whole(fill.Replace("A p\n")) != nil {
		t.Errorf("Whole does not tell a finished line from others: %v", got)
	}
}
