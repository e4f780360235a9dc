package catalog

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"

	"quire/internal/app/guard"
	"quire/internal/document/record"
	"quire/piece"
)

// A Start is what a text's history begins with.
type Start struct {
	Origin record.Origin
	Text   piece.Text
}

// Bases returns the first record of each history. Compressing them is the largest part of sharing
// a folder, so it uses every core. The result does not depend on how many there are.
func Bases(starts []Start) ([]record.Record, error) {
	bases, errs := make([]record.Record, len(starts)), make([]error, len(starts))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(starts)) {
		workers.Go(guard.Wrap(func() {
			for i := taken.Add(1) - 1; i < int64(len(starts)); i = taken.Add(1) - 1 {
				bases[i], errs[i] = record.Base(starts[i].Origin, starts[i].Text)
			}
		}))
	}
	workers.Wait()
	return bases, cmp.Or(errs...)
}
