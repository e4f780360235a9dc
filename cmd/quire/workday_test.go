//go:build unix

package main

import (
	"testing"

	"quire/internal/dev/ptytest/race"
	"quire/internal/dev/workday/day"
)

func TestShortDayAlone(t *testing.T) {
	t.Parallel()
	day.Alone(t.Context(), t, day.Plan{Keys: race.Size(1000, 200), Seed: 1})
}

func TestShortDayShared(t *testing.T) {
	t.Parallel()
	day.Shared(t.Context(), t, day.Plan{Keys: race.Size(1500, 600), Seed: 1})
}
