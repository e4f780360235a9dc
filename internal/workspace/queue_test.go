package workspace

import (
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"quire/internal/document"
	"quire/piece"
)

// The clock here is synctest's, so no time passes but what the test says.
func TestCommitsGatherButNeverForLong(t *testing.T) {
	const keys, keyEvery = 100, 30 * time.Millisecond
	synctest.Test(t, func(t *testing.T) {
		d := newDesk(t, "old\n")
		h, o, err := d.env.Open(document.Request{Path: d.path})
		must(t, err)
		var writes, durable atomic.Int64
		h.Start(func(e document.Event) {
			if e.Journal != nil && e.Journal.Committed > 0 {
				writes.Add(1)
				durable.Store(int64(e.Journal.Committed))
				h.aside(h.poll) // as the watcher does
			}
		}, false)
		doc, err := document.Open(o, time.Now())
		must(t, err)
		for key := int64(1); key <= keys; key++ {
			must(t, doc.Edit([]piece.Edit{{Text: "x"}}, false))
			for _, effect := range doc.Take() {
				h.Do(effect)
			}
			synctest.Wait()
			if waiting := key - durable.Load(); key == 1 && waiting > 0 || time.Duration(waiting-1)*keyEvery > commitGap {
				t.Errorf("at key %d, %d are not journalled", key, waiting)
			}
			time.Sleep(keyEvery)
		}
		h.Close()
		if most := int64(keys*keyEvery/commitGap) + 2; writes.Load() > most {
			t.Errorf("%d writes, want at most %d", writes.Load(), most)
		}
		d.opensAs(strings.Repeat("x", keys) + "old\n")
	})
}

func TestWorkThatCountsOnCommitsComesAfterThem(t *testing.T) {
	d := newDesk(t, "old\n")
	w := d.request(document.Request{Path: d.path}, false)
	for i := range 20 {
		w.insert("x")
		w.host.later(func() { d.opensAs(strings.Repeat("x", i+1) + "old\n") })
	}
	w.close()
}
