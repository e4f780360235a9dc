package trace

import (
	"os"
	"path/filepath"
	"testing"

	"quire/collab"
	"quire/piece"
)

// BenchmarkTraces is for profiling one kind of work on one trace.
func BenchmarkTraces(b *testing.B) {
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("QUIRE_DATA"), "traces", "*.json.gz"))
	for _, path := range paths {
		b.Run(filepath.Base(path), func(b *testing.B) {
			trace, err := Read(path)
			if err != nil {
				b.Fatal(err)
			}
			b.Run("folded", func(b *testing.B) { benchmark(b, trace.Play) })
			b.Run("typed", func(b *testing.B) { benchmark(b, trace.AsTyped().Play) })
		})
	}
}

func benchmark(b *testing.B, play func() (*collab.Replica, error)) {
	played, err := play()
	if err != nil {
		b.Fatal(err)
	}
	history, _ := played.Export(nil)
	b.Run("apply", func(b *testing.B) {
		for b.Loop() {
			_, _ = play()
		}
	})
	b.Run("merge", func(b *testing.B) {
		for b.Loop() {
			_ = collab.New(0, piece.Text{}).Import(history)
		}
	})
}
