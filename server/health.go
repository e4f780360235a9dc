package server

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"
)

const (
	checkLimit = 3 * time.Second
	failingFor = 15 * time.Second // after an error; clients retry sooner than this
)

// health is what is known of the store's failures. It logs them sparingly, since
// every retry and every probe fails again.
type health struct {
	log         *slog.Logger
	checkFailed atomic.Bool // the last check failed
	failedAt    atomic.Pointer[time.Time]
	loggedAt    time.Time
}

// jobFailed is for the goroutine that runs jobs.
func (h *health) jobFailed(err error) {
	now := time.Now()
	h.failedAt.Store(&now)
	if now.Sub(h.loggedAt) > failingFor {
		h.loggedAt = now
		h.log.Error("the store failed; what it could not keep was not acknowledged", "error", err)
	}
}

func (h *health) failedLately() bool {
	at := h.failedAt.Load()
	return at != nil && time.Since(*at) <= failingFor
}

// check reads the store. That a write would fail shows only once one has.
func (h *health) check(s store) bool {
	ctx, cancel := context.WithTimeout(context.Background(), checkLimit)
	defer cancel()
	err := s.Check(ctx)
	if !h.checkFailed.Swap(err != nil) && err != nil {
		h.log.Error("the store failed its check", "error", err)
	}
	return err == nil && !h.failedLately()
}
