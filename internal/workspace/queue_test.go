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
func TestCommitsAreBatchedButNeverForLong(t *testing.T) {
	const keys, keyEvery = 100, 30 * time.Millisecond
	synctest.Test(t, func(t *testing.T) {
		d := newFixture(t, "old\n")
		driver, o, err := d.workspace.Open(document.Request{Path: d.path})
		must(t, err)
		var writes, durable atomic.Int64
		driver.Start(func(e document.Event) {
			if e.Journal != nil && e.Journal.Committed > 0 {
				writes.Add(1)
				durable.Store(int64(e.Journal.Committed))
				driver.queue.add(driver.poll) // as the watcher does
			}
		}, false)
		doc, err := document.Open(o, time.Now())
		must(t, err)
		for key := int64(1); key <= keys; key++ {
			must(t, doc.Edit([]piece.Edit{{Text: "x"}}, false))
			for _, effect := range doc.Take() {
				driver.Do(effect)
			}
			synctest.Wait()
			if waiting := key - durable.Load(); key == 1 && waiting > 0 || time.Duration(waiting-1)*keyEvery > commitGap {
				t.Errorf("at key %d, %d are not journalled", key, waiting)
			}
			time.Sleep(keyEvery)
		}
		driver.Close()
		if most := int64(keys*keyEvery/commitGap) + 2; writes.Load() > most {
			t.Errorf("%d writes, want at most %d", writes.Load(), most)
		}
		d.opensAs(strings.Repeat("x", keys) + "old\n")
	})
}

func TestWorkThatDependsOnCommitsComesAfterThem(t *testing.T) {
	d := newFixture(t, "old\n")
	w := d.request(document.Request{Path: d.path}, false)
	for i := range 20 {
		w.insert("x")
		w.driver.queue.afterCommits(func() { d.opensAs(strings.Repeat("x", i+1) + "old\n") })
	}
	w.close()
}
