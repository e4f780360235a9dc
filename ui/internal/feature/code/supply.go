package code

import (
	"cmp"
	"slices"

	"quire/internal/language"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

// Servers are sent the texts after a pause in editing, but never later than maxDelay. Both are milliseconds.
const (
	pause    = 250
	maxDelay = 1500
)

// A supply is what is open, and when the servers are to be told.
type supply struct {
	Seq        int    `json:",omitempty"`
	Open       []file `json:",omitempty"`
	Since, Due int64  `json:",omitempty"` // 0 while they have been
}

type file struct {
	language.Version
	Path  string `scrub:"path"`
	Saved bool
}

func (c *code) serves(b *view.Buffer) bool {
	return b.ID != 0 && slices.Contains(c.Env().Start.Served, language.Extension(b.Doc.Path())) && b.Doc.Text().Len() <= language.MaxText && !b.Doc.Huge()
}

// look brings the list of open files up to date, and reports whether that has changed it.
func (c *code) look() (changed bool) {
	open, n := c.supply.Open, 0
	for _, b := range c.Buffers().All() {
		if !c.serves(b) {
			continue
		}
		f := file{b.Version(), b.Doc.Path(), !b.Doc.File().Dirty()}
		if n == len(open) || open[n] != f {
			open, changed = append(open[:n], f), true
		}
		n++
	}
	c.supply.Open = open[:n]
	return changed || n < len(open)
}

func (c *code) supplyIfDue() {
	s, now := &c.supply, c.Env().Millis()
	if c.look() {
		s.Since = cmp.Or(s.Since, now)
		s.Due = min(now+pause, s.Since+maxDelay)
	}
	if s.Due != 0 && s.Due <= now {
		c.Do(editor.Serve{Open: c.snapshot()})
		s.Since, s.Due = 0, 0
	}
}

// snapshot returns the texts as they are. They stay due, since the job that takes them may be stopped.
func (c *code) snapshot() language.Open {
	c.supply.Seq++
	open := language.Open{Seq: c.supply.Seq}
	for _, b := range c.Buffers().All() {
		if c.serves(b) {
			open.Texts = append(open.Texts, b.Snapshot())
		}
	}
	return open
}
