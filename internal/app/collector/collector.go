// Package collector paces the garbage collector for an editor, whose heap may be
// mostly text.
//
// Go lets a heap double between collections, so that their cost stays in step with
// what is allocated. But a collection never reads text, which has no pointers. So
// here the room to grow follows the rest of the heap.
//
// Its only state is the runtime's setting, which it renews after each collection.
package collector

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	usualPercent = 100
	leastPercent = 10
	leastRoom    = 4 << 20 // as in the runtime
)

// Pace takes over the pace for the rest of the process.
func Pace() {
	// Starting up would set off the first collection, in the middle of the first paint.
	debug.SetGCPercent(2 * usualPercent)
	adjustAfterCollection()
}

func adjustAfterCollection() {
	// An object with no pointer could share its block with others, and outlive the collection.
	runtime.AddCleanup(new(*byte), func(struct{}) {
		heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
		metrics.Read(heap)
		debug.SetGCPercent(percent(heap[0].Value.Uint64(), heap[1].Value.Uint64()))
		adjustAfterCollection()
	}, struct{}{})
}

// percent returns how far a heap may grow, of which a collection must read scanned bytes.
func percent(live, scanned uint64) int {
	room := max(2*scanned, leastRoom)
	if room >= live {
		return usualPercent
	}
	return max(leastPercent, int(100*room/live))
}
