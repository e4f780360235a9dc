//go:build !unix

package term

// backspaceIsDel is true of the Windows console, which has no setting for it.
func backspaceIsDel() bool { return true }
