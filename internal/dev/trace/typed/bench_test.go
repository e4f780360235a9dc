package typed

import (
	"os"
	"path/filepath"
	"testing"

	"quire/collab"
	"quire/internal/dev/trace"
	"quire/piece"
)

// BenchmarkTraces is for profiling one kind of work on one trace.
func BenchmarkTraces(b *testing.B) {
	paths, _ := filepath.Glob(filepath.Join(os.Getenv("QUIRE_DATA"), "traces", "*.json.gz"))
	for _, path := range paths {
		b.Run(filepath.Base(path), func(b *testing.B) {
			t, err := trace.Read(path)
			if err != nil {
				b.Fatal(err)
			}
			b.Run("folded", func(b *testing.B) { benchmark(b, t.Play) })
			b.Run("typed", func(b *testing.B) { benchmark(b, Of(t).Play) })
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
