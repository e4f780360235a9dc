//go:build unix

package main

import "testing"

func TestSettingsOpenWithDefaultsAndApplyOnSaving(t *testing.T) {
	term := start(ownerOf(t, "f", ""))
	command(term, "Open the settings")
	term.WaitFor(`# theme = "terminal"`)
	term.Paste("colour = 1\ntab_width = 0\nkeys = {F3 = 'help'}\n")
	term.Press("Ctrl+S")
	term.WaitFor("line 1: there is no setting colour. Line 2: tab_width")
	term.Press("F3")
	term.WaitFor("finds any command")
}
