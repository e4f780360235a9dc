//go:build !windows

package term

import "github.com/gdamore/tcell/v2"

func openDevice() (tcell.Tty, error) { return tcell.NewDevTty() }
