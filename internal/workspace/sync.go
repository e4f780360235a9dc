package workspace

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/workspace/relaylink"
	"quire/internal/workspace/syncer"
)

const (
	stallLimit    = 30 * time.Second
	slowestRate   = 16 << 10 // bytes a second that an upload is given time for
	shutdownLimit = 3 * time.Second
)

var errNotStored = errors.New("the relay answers, but has not stored everything; it may be busy or full. The edits are kept, so try again later")

// catchUp implements Share.
func (h *Headless) catchUp(ctx context.Context) error {
	return h.Until(ctx, func() (bool, error) {
		_, err := h.syncer.Once(time.Now())
		return h.Share().State() == participant.Online, err
	})
}

// Sync implements Share.
func (h *Headless) Sync(ctx context.Context, options syncer.Options) error {
	h.syncer.Options = options
	step := func() (bool, error) { return h.syncer.Once(time.Now()) }
	if err := h.catchUp(ctx); err != nil {
		return err
	}
	// The connection notices a relay that is silent, but not one that keeps saying "later".
	limit := stallLimit + time.Duration((h.Text().Len()+h.Share().Unsent())/slowestRate)*time.Second
	ctx, cancel := context.WithTimeoutCause(ctx, limit, errNotStored)
	defer cancel()
	if err := h.Until(ctx, step); errors.Is(ctx.Err(), context.DeadlineExceeded) && h.File().Writing() {
		return fmt.Errorf("another program is still writing %s; sync again when it has finished", h.Name())
	} else if err != nil {
		return err
	}
	finishUploads(&h.driver.conn, func() {
		want := h.flushes + 1
		_ = h.Until(ctx, func() (bool, error) {
			return h.Share().State() != participant.Online || h.flushes >= want && h.Settled(), nil
		})
		h.flush()
	})
	h.takeReview(ctx, step)
	tellIfSet(options.Tell, h.driver.conn.ReviewLog().Trouble())
	return nil
}

// takeReview gives the document the records that have come, which a .quire file then has to hold.
func (h *Headless) takeReview(ctx context.Context, step func() (bool, error)) {
	polled := h.onWorker(h.driver.pollReview)
	_ = h.Until(ctx, func() (bool, error) { // the review never fails a sync
		if !polled() {
			return false, nil
		}
		return step()
	})
}

// onWorker has the store's goroutine do some work. The function that it returns reports whether the document has heard of all that.
func (h *Headless) onWorker(work func()) (done func() bool) {
	var finished atomic.Bool
	h.driver.queue.afterCommits(func() {
		work()
		finished.Store(true)
		h.driver.deliver(document.Event{})
	})
	return finished.Load
}

func tellIfSet(tell func(string), words string) {
	if words != "" {
		callIfSet(tell, words)
	}
}

// finishUploads waits to send a snapshot, if the relay asks for one. Otherwise the
// log of a file that only scripts change would never be compacted. The first round
// trip brings the request, and the second confirms that the snapshot is stored. A
// failure is ignored, since the log is complete without the snapshot.
// It also waits a moment for the review log to be read and written.
func finishUploads(conn *relaylink.Connection, awaitFlushed func()) {
	for range 2 {
		if conn.Flush() {
			awaitFlushed()
		}
	}
	conn.ReviewLog().Settle()
}

// Watch implements Share.
func (h *Headless) Watch(ctx context.Context, options syncer.Options) error {
	h.syncer.Options = options
	step := func() (bool, error) { return false, h.syncer.Watch(time.Now()) }
	if err := h.Until(ctx, step); ctx.Err() == nil {
		return err
	}
	h.shutDown(step)
	if n := h.Share().UnsentChanges(); n > 0 {
		options.Tell(fmt.Sprintf("Unsent changes (%d) are kept, and the next sync sends them.", n))
	}
	return nil
}

// shutDown checks the file one last time, and waits a moment for saves and uploads.
func (h *Headless) shutDown(step func() (bool, error)) {
	ctx, cancel := context.WithTimeout(context.Background(), shutdownLimit)
	defer cancel()
	looked, saved := h.onWorker(func() { h.driver.report(h.driver.store.Look(false)) }), false
	_ = h.Until(ctx, func() (bool, error) { // whatever is left stays in the journal
		if !looked() {
			return false, nil
		}
		if _, err := step(); err != nil || !h.Settled() {
			return false, err
		}
		if !saved && h.File().Dirty() && !h.File().Unmerged() && !h.File().Missing() {
			saved = true
			h.File().Saver().Flush()
			return false, nil
		}
		state := h.Share().State()
		return state == participant.Offline || h.Share().Unsent() == 0, nil
	})
}
