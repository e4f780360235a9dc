//go:build !unix

package clipboard

import "os/exec"

// detach has nothing to do where the system itself holds the clipboard.
func detach(*exec.Cmd) {}
