package ui

import (
	"errors"

	"quire/ui/internal/replay"
)

// Forget erases a file's last position and the recording of every run that opened
// it, and reports whether there were any. The path is absolute, with links resolved.
func Forget(stateDir, path string) (found bool, err error) {
	placed, placeErr := cursorsIn(stateDir).forget(path)
	runs, err := replay.Forget(stateDir, path)
	return placed || runs > 0, errors.Join(placeErr, err)
}
