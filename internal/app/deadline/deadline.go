// Package deadline helps a step function keep its timers. A timer is a time, and the
// zero time means that it is not set. Nothing here reads a clock.
package deadline

import "time"

// Due reports whether a timer is set and its time has come. It then clears the timer.
func Due(now time.Time, timer *time.Time) bool {
	if timer.IsZero() || now.Before(*timer) {
		return false
	}
	*timer = time.Time{}
	return true
}

// Soonest returns the first of the timers that are set, or the zero time.
func Soonest(timers ...time.Time) (next time.Time) {
	for _, at := range timers {
		if !at.IsZero() && (next.IsZero() || at.Before(next)) {
			next = at
		}
	}
	return next
}
