package diff

import "testing"

func TestMarked(t *testing.T) {
	for _, c := range [][3]string{
		{"the quick brown fox\n", "the slow red fox\n", "the [-quick brown-]{+slow red+} fox\n"},
		{"a b\r\n", "a c\r\n", "a [-b-]{+c+}\r\n"},
		{"", "one\n\ntwo\n", "{+one+}\n\n{+two+}\n"},
		{"gone\n", "", "[-gone-]\n"},
		{"wrapped here and\nthere\n", "wrapped\nhere and there\n", "wrapped\nhere and there\n"},
		{"今天下雨", "明天下雨", "[-今-]{+明+}天下雨"},
	} {
		if got := Marked(c[0], c[1]); got != c[2] {
			t.Errorf("%q to %q gave %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
