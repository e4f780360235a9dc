//go:build !darwin && !freebsd

package textfile

// watchAllowance is zero, since a watch needs no descriptors here.
func watchAllowance() int { return 0 }
