//go:build !linux

package server

import "testing"

const deepFolder = 0

func forbidWrites(t *testing.T, _ int) (undo func()) {
	t.Skip("only Linux can limit the files of another process")
	return nil
}
