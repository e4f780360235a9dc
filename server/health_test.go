package server

import (
	"bytes"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestHealthCountsFromTheLastFailure(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log bytes.Buffer
		h := health{log: slog.New(slog.NewTextHandler(&log, nil))}
		for i := range 3 {
			h.jobFailed(errors.New("the disk is full"))
			time.Sleep(failingFor - time.Second)
			if !h.failedLately() {
				t.Errorf("healthy too soon after failure %d", i+1)
			}
		}
		time.Sleep(2 * time.Second)
		if h.failedLately() {
			t.Error("still failing after a quiet while")
		}
		if n := strings.Count(log.String(), "the disk is full"); n != 2 {
			t.Errorf("three failures in 28 s were logged %d times, want 2", n)
		}
	})
}
