package history

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Choice is the versions of a file or of a folder that a user can ask for.
type Choice struct {
	First, Last int
	Began       int64 // in seconds since 1970
	Named       func(string) (int, bool)
	At          func(int64) (int, bool)
}

// Choice returns the lineage's versions.
func (l Lineage) Choice() Choice {
	return Choice{l.Start(0), l.Present().Len(), l[0].Stamp(0).Time, l.Named, l.At}
}

// Find returns the version that a user means by a number, a name, an age or a time, tried
// in that order. Times are in now's zone. An age beyond the history's gives the first
// version, and a warning.
func (c Choice) Find(spec string, now time.Time) (n int, warning string, err error) {
	if n, err := strconv.Atoi(spec); err == nil || errors.Is(err, strconv.ErrRange) {
		if n < c.First || n > c.Last {
			return 0, "", fmt.Errorf("there is no version %s; choose from %d to %d", spec, c.First, c.Last)
		}
		return n, "", nil
	}
	if n, ok := c.Named(spec); ok {
		return n, "", nil
	}
	start := time.Unix(c.Began, 0).In(now.Location()).Format(time.DateTime)
	if age, ok := ageOf(spec); ok {
		n, ok := c.At(now.Add(-age).Unix())
		if !ok {
			warning = fmt.Sprintf("the history starts at %s, less than %s ago, so its base is used", start, spec)
		}
		return n, warning, nil
	}
	when, ok := timeOf(spec, now)
	if !ok {
		return 0, "", fmt.Errorf("there is no version %q; give a number or name from quire log, an age such as 10m, or a time such as 14:30", spec)
	}
	n, ok = c.At(when.Unix())
	if !ok {
		return 0, "", fmt.Errorf("there is no version at %s; the history starts at %s, with version %d", spec, start, c.First)
	}
	return n, "", nil
}

func ageOf(spec string) (time.Duration, bool) {
	if number, ok := strings.CutSuffix(spec, "d"); ok {
		days, err := strconv.ParseUint(number, 10, 16)
		return time.Duration(days) * 24 * time.Hour, err == nil
	}
	age, err := time.ParseDuration(spec)
	return age, err == nil && age >= 0
}

// timeOf reads a time. With no date it is today's, and with no zone, local.
func timeOf(spec string, now time.Time) (time.Time, bool) {
	for _, full := range []string{strings.Replace(spec, " ", "T", 1), now.Format(time.DateOnly) + "T" + spec} {
		for _, form := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
			if when, err := time.ParseInLocation(form, full, now.Location()); err == nil {
				return when, true
			}
		}
	}
	return time.Time{}, false
}
