package collector

import "testing"

func TestOnlyAHeapOfTextIsGivenLessRoom(t *testing.T) {
	const mb = 1 << 20
	for _, c := range []struct {
		live, scanned uint64
		want          int
	}{{0, 0, 100}, {3 * mb, mb, 100}, {500 * mb, 300 * mb, 100}, {20 * mb, mb, 20}, {100 * mb, 20 * mb, 40}, {1000 * mb, mb, 10}} {
		if got := percent(c.live, c.scanned); got != c.want {
			t.Errorf("a heap of %d, with %d to scan, grows by %d%%, want %d%%", c.live, c.scanned, got, c.want)
		}
	}
}
