package diff

import "testing"

func TestMarked(t *testing.T) {
	for _, c := range [][3]string{
		{"the quick brown fox\n", "the slow red fox\n", "the [-quick brown-]{+slow red+} fox\n"},
		{"a b\r\n", "a c\r\n", "a [-b-]{+c+}\r\n"},
		{"", "one\n\ntwo\n", "{+one+}\n\n{+two+}\n"},
		{"gone\n", "", "[-gone-]\n"},
		{"wrapped here and\nthere\n", "wrapped\nhere and there\n", "wrapped\nhere and there\n"},
		{"costs 45,000 now", "costs 52,00045,000 now", "costs [-45,000-]{+52,00045,000+} now"},
		{"1,200.50, 3", "1,300.50, 4", "[-1,200.50-]{+1,300.50+}, [-3-]{+4+}"},
		{"pay 12 now", "pay 12.5 now", "pay [-12-]{+12.5+} now"},
		{"今天下雨", "明天下雨", "[-今-]{+明+}天下雨"},
	} {
		if got := Marked(c[0], c[1]); got != c[2] {
			t.Errorf("%q to %q gave %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
