package lineends

import "testing"

func TestLineEnds(t *testing.T) {
	for _, c := range []struct {
		sample, usual string
		mixed         bool
	}{{"", "\n", false}, {"a\nb", "\n", false}, {"a\r\nb\nc\r\n", "\r\n", true}, {"a\rb\r", "\r", false}, {"a\r\nb\r", "\r\n", false}} {
		if usual, mixed := Of(c.sample); usual != c.usual || mixed != c.mixed {
			t.Errorf("%q gave %q, %v", c.sample, usual, mixed)
		}
	}
}
