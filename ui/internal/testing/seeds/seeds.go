// Package seeds tells a seeded test which seeds to run. It has no state.
package seeds

import (
	"cmp"
	"os"
	"strconv"
	"strings"
	"testing"
)

// Range reads an environment variable: FIRST-LAST, or a count from 1. Unset, it
// stands for the usual count.
func Range(t testing.TB, variable string, usual int) (first, last uint64) {
	t.Helper()
	spec := cmp.Or(os.Getenv(variable), strconv.Itoa(usual))
	from, to, ranged := strings.Cut(spec, "-")
	if !ranged {
		from, to = "1", spec
	}
	first, firstErr := strconv.ParseUint(from, 10, 63)
	last, lastErr := strconv.ParseUint(to, 10, 63)
	if firstErr != nil || lastErr != nil || last < first {
		t.Fatalf("%s is %q; give a count, or FIRST-LAST", variable, spec)
	}
	return first, last
}
