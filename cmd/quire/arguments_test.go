//go:build unix

package main

import (
	"strings"
	"testing"

	"quire/internal/dev/ptytest"
)

func TestPipedTextOpensAtALine(t *testing.T) {
	t.Parallel()
	u := ptytest.NewUser(t, "first")
	cmd := u.Command(ptytest.Binary(t), "+2")
	cmd.Stdin = strings.NewReader("one\ntwo\n")
	term := u.StartCommand(cmd)
	term.WaitFor("two")
	term.Type("!")
	term.WaitFor("!two")
}

func TestEmptyTLSFlagsAreRefused(t *testing.T) {
	t.Parallel()
	// The address is unusable, so that no relay is left running if this fails.
	refuse(t, ptytest.NewUser(t, "first"), 2, "each needs a file", "serve", "--listen", "127.0.0.1:99999", "--tls-cert", "", "--tls-key", "")
}

func TestACompilersMessageOpensItsPlace(t *testing.T) {
	t.Parallel()
	const message = "a.go:2:3: undefined: errors"
	for _, args := range [][]string{{message}, strings.Fields(message)} {
		u := ptytest.NewUser(t, "first")
		u.WriteFile("a.go", "one\ntwo\n")
		term := start(u, args...)
		term.Type("!")
		term.WaitFor("tw!o")
		if strings.Contains(term.Screen(), "errors") {
			t.Errorf("%q opened a word of the message:\n%s", args, term.Screen())
		}
	}
}
