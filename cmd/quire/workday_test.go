//go:build unix

package main

import (
	"testing"

	"quire/internal/dev/workday/day"
)

func TestShortDayAlone(t *testing.T) {
	t.Parallel()
	day.Alone(t.Context(), t, day.Plan{Keys: 1000, Seed: 1})
}

func TestShortDayShared(t *testing.T) {
	t.Parallel()
	day.Shared(t.Context(), t, day.Plan{Keys: 1500, Seed: 1})
}
