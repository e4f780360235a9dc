//go:build unix

package day

import (
	"slices"
	"strings"
	"time"

	"quire/internal/dev/intent"
)

// A typist edits the shared file in the editor.
type typist struct {
	window
	day    *sharedDay
	hand   hand
	unsafe []change // those that the editor has not yet called synced
}

func (p *typist) work() {
	for !p.day.roundOver() && len(p.hand.cards) > 0 {
		switch n := p.rand.IntN(60); {
		case n < 2 && p.plan.has(liveScripts):
			p.runScript()
		case n == 2 && p.plan.has(kills):
			p.crash()
		case n < 7:
			p.term.Press("Ctrl+S")
		default:
			p.edit()
		}
	}
	p.day.typing--
	p.awaitSynced()
}

func (p *typist) awaitSynced() {
	p.see("synced", view.synced)
	p.unsafe = nil
}

// find selects a token. It may be yet to come: from a script's write, or after a
// kill from the relay, which can store a change before the journal does.
func (p *typist) find(token intent.Token) {
	for end := time.Now().Add(30 * time.Second); ; {
		p.term.Press("Ctrl+F")
		p.term.Type(string(token))
		v := p.see("a search for "+string(token), func(v view) bool {
			answered := strings.Contains(v.message, " of ") || strings.Contains(v.message, "no matches")
			return v.asks() || v.finding() && strings.Contains(v.message, string(token)) && answered
		})
		if v.asks() {
			p.fail("%s is asked a question that no script caused: %s", p.name, v.message)
		}
		p.term.Press("Esc")
		p.see("the search to close", func(v view) bool { return !v.finding() })
		if strings.Contains(v.message, " 1 of 1 ") {
			return
		}
		if strings.Contains(v.message, " of ") || time.Now().After(end) || p.ctx.Err() != nil {
			p.fail("%s should find a token once: %s", p.name, v.message)
		}
	}
}

// begin chooses a change and selects its token. It returns the keys that make the change.
func (p *typist) begin() (change, []string) {
	c := p.day.choose(&p.hand, false)
	p.note("%v", c)
	p.find(c.at)
	p.unsafe = append(p.unsafe, c)
	words := keysOf(spell(c.added))
	switch {
	case c.verb == addWords:
		return c, append([]string{"Right", " "}, words...)
	case c.verb == addLine:
		return c, append([]string{"Left", "Enter", "Left"}, words...)
	case c.verb == deleteLine:
		return c, []string{"Left", "Ctrl+K"}
	case c.verb == replaceWord:
		return c, words
	case p.oneIn(2):
		return c, append([]string{"Right"}, slices.Repeat([]string{"Backspace"}, len(c.at))...)
	}
	return c, []string{"Delete"}
}

func (p *typist) edit() {
	c, keys := p.begin()
	// Watching for each letter spreads the typing over the others' saves and merges.
	watchful, word := !p.oneIn(4), ""
	for i, key := range keys {
		p.press(key)
		word += key
		if len(key) > 1 || key == " " {
			word = ""
		}
		if word != "" && (watchful || i == len(keys)-1) {
			p.see(word, func(v view) bool { return strings.Contains(v.text, word) })
		}
	}
	if len(c.added) == 0 {
		p.see(string(c.at)+" to go", func(v view) bool { return !strings.Contains(v.text, string(c.at)) })
		return // the screen may not show the last key yet
	}
	// The sooner a change is known to be safe, the less a kill excuses.
	if p.see("the relay", func(v view) bool { return !watchful || !v.sending() }).synced() {
		p.unsafe = nil
	}
}

// crash kills the editor in the middle of a change, and opens the file again.
func (p *typist) crash() {
	_, keys := p.begin()
	p.press(keys[:p.rand.IntN(len(keys)+1)]...)
	p.term.Kill()
	p.note("is killed")
	p.day.tally.kills++
	for _, c := range p.unsafe {
		p.ledger.Excuse(slices.Concat(c.added, c.removed)...)
		p.hand.discard(c.added)
		p.day.tally.unsure += len(c.added) + len(c.removed)
	}
	p.unsafe = nil
	p.open()
}

// runScript changes the file from a shell, and then answers the editor's question.
func (p *typist) runScript() {
	p.day.typing--
	s := script{p.actor, p.day, p.machine, &p.machine.script}
	last := s.rewrite()
	p.day.typing++
	// A write that a save has just replaced is merged with no question.
	sent := func() bool { return strings.Contains(p.day.watched.text(), string(last)) }
	if !p.see("the question about an outside change", func(v view) bool { return v.asks() || sent() }).asks() {
		p.note("is not asked about the script's change")
		p.day.tally.unasked++
		return
	}
	p.rest()
	p.term.Press("y")
	p.see("the question to go", func(v view) bool { return !v.asks() })
	p.find(last)
	p.awaitSynced()
}
