//go:build !darwin && !freebsd

package filewatch

// watchAllowance is zero, since a watch needs no descriptors here.
func watchAllowance() int { return 0 }
