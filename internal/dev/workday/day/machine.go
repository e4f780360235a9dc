//go:build unix

package day

import (
	"os"
	"regexp"
	"strings"

	"quire/internal/dev/ptytest"
)

// staleNotice matches what Quire says when it keeps text that a written file lacks.
var staleNotice = regexp.MustCompile(`lacks newer|--force`)

// A machine is one person's folders, and the processes that have run there.
type machine struct {
	*ptytest.User
	name   string
	script hand
	heard  map[*ptytest.Term]int // how much of each process's output told has read
}

func (s *stage) newMachine(name string) *machine {
	m := &machine{User: ptytest.NewUser(s.t, name), name: name, heard: map[*ptytest.Term]int{}}
	m.Width = 200 // so that the longest question fits in the bottom line
	return m
}

func (m *machine) start(args ...string) *ptytest.Term {
	term := m.Start(args...)
	m.heard[term] = 0
	return term
}

// text returns what the file holds, or "" if there is none just now.
func (m *machine) text() string {
	text, _ := os.ReadFile(m.Path(fileName))
	return string(text)
}

// told reports whether Quire has spoken of a stale copy since the last call.
func (m *machine) told() (told bool) {
	for term, from := range m.heard {
		output := term.Output()
		told = told || staleNotice.MatchString(output[from:])
		m.heard[term] = len(output)
		if term.Exited() {
			term.HangUp()
			delete(m.heard, term)
		}
	}
	return told
}

// run runs a command that must succeed, and returns what it printed.
func (s *stage) run(m *machine, args ...string) string {
	r := m.Run(args...)
	if r.Code != 0 {
		s.fail("%s: quire %s ended with %d:\n%s%s", m.name, args[0], r.Code, r.Stdout, r.Stderr)
	}
	return strings.TrimSpace(r.Stdout)
}
