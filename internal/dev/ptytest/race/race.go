// Package race tells a test whether it runs under the race detector, which makes
// code about ten times slower. It has no state, and builds for any system.
package race

import (
	"runtime/debug"
	"slices"
)

// Enabled reports whether this program was built with the race detector.
func Enabled() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// Size returns brief under the race detector, and otherwise full. CI runs both,
// as docs/testing.md describes.
func Size(full, brief int) int {
	if Enabled() {
		return brief
	}
	return full
}
