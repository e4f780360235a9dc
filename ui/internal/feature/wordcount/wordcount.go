// Package wordcount counts the words of prose, and of its selections, in the status line.
//
// Its state is an index for each buffer that holds prose. An event counts only so many
// bytes, so after a long text has been opened or pasted, the count comes a little later.
// No checkpoint is taken meanwhile, and so an index can be rebuilt from the text alone.
package wordcount

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"quire/internal/document/participant"
	"quire/internal/richtext/schema"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

// bytesPerEvent is how much one event may count, and one paint.
const bytesPerEvent = 256 << 10

type counter struct {
	editor.Host
	indexes map[*view.Buffer]*index
}

// New returns the feature.
func New(host editor.Host) editor.Feature {
	c := &counter{host, map[*view.Buffer]*index{}}
	return editor.Feature{
		Name:         "wordcount",
		Follow:       c.follow,
		BufferClosed: func(b *view.Buffer) { delete(c.indexes, b) },
		Placed:       c.count,
		Deadline:     c.deadline,
		Status:       c.status,
		Busy:         c.behind,
		State:        editor.Keep(func() struct{} { return struct{}{} }, func(struct{}) { c.countAll() }),
		Check:        c.check,
	}
}

// isProse leaves out a huge file, which would have to be read from the disk.
func isProse(b *view.Buffer) bool {
	path := b.Doc.Path()
	return !b.Doc.Huge() && (b.Doc.Rich() || schema.KindOf(path) == schema.Markdown || strings.EqualFold(filepath.Ext(path), ".txt"))
}

func (c *counter) follow(b *view.Buffer, f *participant.Followed) {
	if f.Reset {
		delete(c.indexes, b)
	} else if x := c.indexes[b]; x != nil {
		x.follow(&f.Edit)
	}
}

func (c *counter) count() {
	budget := bytesPerEvent
	for _, b := range c.Buffers().All() {
		if !isProse(b) {
			delete(c.indexes, b)
			continue
		}
		if c.indexes[b] == nil {
			c.indexes[b] = newIndex(b.Text().Len())
		}
		if x := c.indexes[b]; !x.done() {
			budget -= x.catchUp(b.Text(), budget)
		}
	}
}

func (c *counter) countAll() {
	c.count()
	for c.behind() {
		c.count()
	}
}

func (c *counter) behind() bool {
	for _, x := range c.indexes {
		if !x.done() {
			return true
		}
	}
	return false
}

func (c *counter) deadline() time.Time {
	if c.behind() {
		return c.Env().Now.Add(time.Millisecond)
	}
	return time.Time{}
}

func (c *counter) status(v *view.View) []render.Field {
	x := c.indexes[v.Buffer]
	if x == nil || !x.done() {
		return nil
	}
	field := render.Field{Text: say(x.total, tally{}, false), Slot: render.Position, Rank: 5}
	if v.Doc.Rich() {
		field.Rank = 2
	}
	if part, ok := selected(v, x); ok {
		field.Text = say(x.total, part, true)
	}
	return []render.Field{field}
}

// selected counts a view's selections, if it has any, and not too many for one paint.
func selected(v *view.View, x *index) (sum tally, ok bool) {
	work := 0
	for _, s := range v.Selections {
		if !s.Empty() {
			work += min(s.To()-s.From(), 2*blockSize) + costOfRange
		}
	}
	if work == 0 || work > bytesPerEvent {
		return tally{}, false
	}
	text := v.Text()
	for _, s := range v.Selections {
		if !s.Empty() {
			sum = sum.plus(x.within(text, s.From(), s.To()))
		}
	}
	return sum, true
}

// costOfRange is about as many bytes as could be counted in the time of finding some.
const costOfRange = 256

func say(all, part tally, hasPart bool) string {
	count := func(n, of int, thing string) string {
		if hasPart {
			return fmt.Sprintf("%d of %s", n, phrase.Count(of, thing))
		}
		return phrase.Count(of, thing)
	}
	words, letters := count(part.words, all.words, "word"), count(part.letters, all.letters, "letter")
	switch {
	case all.letters == 0:
		return words
	case all.words == 0:
		return letters
	}
	return words + " + " + letters
}

func (c *counter) check(v *view.View) error {
	if x, text := c.indexes[v.Buffer], v.Text(); x != nil && x.done() && text.Len() <= bytesPerEvent {
		if want := countIn(text, 0, 0, text.Len()); x.total != want {
			return fmt.Errorf("the count of words is out of step: %v, and the text has %v", x.total, want)
		}
	}
	return nil
}
