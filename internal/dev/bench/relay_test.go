package main

import (
	"errors"
	"runtime"
	"testing"

	"quire/internal/dev/pgtest"
)

func TestRealRelay(t *testing.T) {
	built := site{dir: t.TempDir()}
	if err := built.build(); err != nil {
		t.Fatal(err)
	}
	for _, f := range faults() {
		t.Run("kills lose nothing/"+string(f), func(t *testing.T) {
			t.Parallel()
			kills := map[fault]int{boltRelay: 3, postgresRelay: 2}[f]
			result, err := runKills(site{quire: built.quire, dir: t.TempDir()}, f, max(1, kills))
			if errors.Is(err, pgtest.ErrMissing) {
				t.Skip(err)
			} else if err != nil || result.Acknowledged == 0 {
				t.Errorf("got %+v, %v", result, err)
			}
		})
	}
	t.Run("the load is counted", func(t *testing.T) {
		t.Parallel()
		if runtime.GOOS != "linux" {
			t.Skip("measuring needs Linux")
		}
		result, err := load{Docs: 2, Clients: 3, Rate: 20, Seconds: 0.25}.run(site{quire: built.quire, dir: t.TempDir()})
		if err != nil || result.Keystrokes != 30 || result.Undelivered < 0 || result.CPUUsPerDelivery <= 0 {
			t.Errorf("got %+v, %v", result, err)
		}
	})
}
