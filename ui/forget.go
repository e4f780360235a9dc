package ui

import "quire/ui/internal/replay"

// ForgetRecordings erases the recording of every run that opened a file, and
// returns how many there were. The path is absolute, with links resolved.
func ForgetRecordings(stateDir, path string) (int, error) { return replay.Forget(stateDir, path) }
