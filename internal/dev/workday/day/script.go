//go:build unix

package day

import (
	"os"
	"strings"

	"quire/internal/dev/intent"
)

// A script changes a machine's file as other programs do.
type script struct {
	*actor
	day     *sharedDay
	machine *machine
	hand    *hand
}

// work writes the file again and again. With no watcher there, a sync follows each time.
func (s script) work(watched bool) {
	for !s.day.roundOver() && (!watched || s.plan.has(liveScripts)) {
		if s.oneIn(4) && s.plan.has(appenders) {
			s.appendLines()
		} else {
			s.rewrite()
		}
		if !watched || s.oneIn(3) {
			s.sync()
		}
		s.day.pause(s.actor, 150)
	}
}

func (s script) must(err error) {
	if err != nil {
		s.fail("%s cannot write its file: %v", s.name, err)
	}
}

// rewrite makes a few changes and writes the whole file. It returns a token that it added.
func (s script) rewrite() intent.Token {
	text, path := s.machine.text(), s.machine.Path(fileName)
	var c change
	// The last change adds a token. Otherwise the file might equal an older version, which Quire asks about.
	for left := s.rand.IntN(3); left >= 0; left-- {
		c = s.day.choose(s.hand, left == 0)
		s.note("by a script %v", c)
		if n := strings.Count(text, string(c.at)); n != 1 {
			s.fail("%s is %d times in the file of %s", c.at, n, s.machine.name)
		}
		text = c.apply(text)
		s.day.erased[s.machine] = append(s.day.erased[s.machine], c.removed...)
	}
	s.day.tally.writes++
	if !s.oneIn(3) || !s.plan.has(slowWriters) {
		s.note("renames a new file into place")
		s.must(os.WriteFile(path+".new", []byte(text), 0o644))
		s.must(os.Rename(path+".new", path))
		return c.added[0]
	}
	half := s.rand.IntN(len(text))
	s.note("writes slowly, in place")
	s.write(os.O_TRUNC, text[:half], text[half:])
	return c.added[0]
}

func (s script) appendLines() {
	var parts []string
	for range 1 + s.rand.IntN(3) {
		l := s.newLine(s.rand.IntN(3))
		s.note("appends %v", l)
		s.day.lines = append(s.day.lines, l)
		parts = append(parts, l.String()+"\n")
	}
	s.day.tally.writes++
	s.write(os.O_APPEND, parts...)
}

// write holds the file open, and lets the others type between the parts.
func (s script) write(flag int, parts ...string) {
	file, err := os.OpenFile(s.machine.Path(fileName), os.O_WRONLY|flag, 0)
	s.must(err)
	for i, part := range parts {
		if i > 0 && s.plan.has(slowWriters) {
			s.day.pause(s.actor, 300)
		}
		_, err := file.WriteString(part)
		s.must(err)
	}
	s.must(file.Close())
	s.note("closes the file")
}

// sync runs `quire sync` until it succeeds. Only a kill may keep it from that.
func (s script) sync() {
	for {
		restarts := s.day.tally.relayKills
		term := s.machine.start("sync", fileName)
		s.note("starts a sync")
		if s.day.typing > 0 && s.oneIn(8) && s.plan.has(kills) {
			s.day.pause(s.actor, 30)
			term.Kill()
			s.note("kills the sync")
			s.day.tally.kills++
			continue
		}
		s.await("quire sync", term.Exited)
		code := term.Wait()
		s.note("has synced, with exit %d: %s", code, strings.TrimSpace(term.Screen()))
		s.day.tally.syncs++
		if code == 0 {
			return
		}
		if restarts == s.day.tally.relayKills {
			s.fail("%s: quire sync ended with %d: %s", s.name, code, strings.TrimSpace(term.Screen()))
		}
	}
}
