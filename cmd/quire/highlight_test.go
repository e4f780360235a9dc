//go:build unix

package main

import (
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestKeysDoNotWaitForTheLexer(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{
		"line.js": strings.Repeat(`f("a",/b/);`, 5<<20/11),
		"open.js": strings.Repeat("/* a\n", 4<<10),
		"open.go": strings.Repeat("/* a\n", 4<<10),
	} {
		u := ptytest.NewUser(t, "writer")
		u.WriteFile(name, text)
		term := start(u, name)
		for i := range 8 {
			term.Type("z")
			term.WaitFor(strings.Repeat("z", i+1))
		}
		term.Press("Ctrl+End")
		term.Type("qq")
		term.WaitUntil(func() bool { return strings.Count(term.Screen(), "q") >= 2 })
		leave(t, term, "Ctrl+Q", "n")
	}
}
