package main

import (
	"os"
	"syscall"
)

// peakMB returns the most memory that a process had resident.
func peakMB(ended *os.ProcessState) float64 {
	usage, ok := ended.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	return round(float64(usage.Maxrss) / 1024)
}
