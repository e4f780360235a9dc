package layout

import (
	"slices"
	"sort"

	"quire/piece"
)

// The cache empties when it passes any of these, which costs one screen of layout.
const (
	maxLines = 2048
	maxCells = 256 << 10
	maxBurst = 256 // edits with no lookup between them
)

// A Cache lays out one text as it changes. Tell it of every edit with Follow,
// and always pass it the latest text. It is not safe for concurrent use.
type Cache struct {
	breaker breaker
	entries []entry // by start
	cells   int     // in all entries
	laid    int
	version int // counts edits
	burst   int // edits since the last lookup

	// These hold for the present version only.
	reader  reader
	segment segment
}

// An entry says that a line starting at start depends on the bytes [start, to).
type entry struct {
	start, to int
	confirmed int   // the last version in which it was known to be a line of the text
	line      *Line // its offsets are brought up to date when it is confirmed
}

// New returns an empty cache.
func New(o Options) *Cache {
	o.Width = max(o.Width, 1)
	if o.TabWidth < 1 {
		o.TabWidth = 8
	}
	return &Cache{breaker: breaker{Options: o}}
}

// Laid returns how many lines have been laid out, as opposed to found in the cache.
func (c *Cache) Laid() int { return c.laid }

// Follow drops the lines that depend on bytes that e touches, and shifts those after it.
func (c *Cache) Follow(e piece.Edit) {
	c.version++
	c.burst++
	if c.burst > maxBurst {
		c.empty()
		return
	}
	shift := 0
	if !e.IsFormat() {
		shift = e.Len() - (e.To - e.From)
	}
	kept := 0
	for _, en := range c.entries {
		if en.start >= e.To {
			en.start, en.to = en.start+shift, en.to+shift
		} else if en.to > e.From {
			c.cells -= len(en.line.Cells)
			continue
		}
		c.entries[kept] = en
		kept++
	}
	c.entries = slices.Delete(c.entries, kept, len(c.entries))
}

func (c *Cache) empty() {
	clear(c.entries)
	c.entries, c.cells = c.entries[:0], 0
}

// Next returns the line after l, or nil if l is the last.
func (c *Cache) Next(t piece.Text, l *Line) *Line {
	if l.final() {
		return nil
	}
	return c.Line(t, l.End)
}

// Prev returns the line before l, or nil if l is the first.
func (c *Cache) Prev(t piece.Text, l *Line) *Line {
	if l.Start == 0 {
		return nil
	}
	return c.Line(t, l.Start-1)
}

// Line returns the line that holds pos, which is clamped to the text. A
// position at a soft break belongs to the later line.
func (c *Cache) Line(t piece.Text, pos int) *Line {
	if c.burst == 0 && c.reader.size != t.Len() {
		c.empty() // not the text that was followed
	}
	if c.burst > 0 || c.reader.failed || c.reader.size != t.Len() {
		c.reader.reset(t)
		c.segment, c.burst = segment{}, 0
	}
	pos = c.reader.clamp(pos)
	start := 0
	if i := c.search(pos+1) - 1; i >= 0 && c.entries[i].confirmed == c.version {
		l := c.entries[i].line
		if l.holds(pos) {
			return l
		}
		start = l.End
	}
	if !c.segment.holds(pos) {
		c.segment = c.reader.segmentAt(pos, c.breaker.BreakAtCR)
		c.segment.shape = c.breaker.paragraphAt(t, c.segment.start)
	}
	for start = max(start, c.segment.start); ; {
		l := c.lineFrom(start)
		if pos < l.End || l.Last {
			return l
		}
		start = l.End
	}
}

// search returns the index of the first entry that starts at or after pos.
func (c *Cache) search(pos int) int {
	return sort.Search(len(c.entries), func(i int) bool { return c.entries[i].start >= pos })
}

// lineFrom returns the line at start, where a line of the present segment is known to begin.
func (c *Cache) lineFrom(start int) *Line {
	i := c.search(start)
	l := c.reuse(i, start)
	if l == nil {
		l = c.breaker.lay(&c.reader, &c.segment, start)
		c.laid++
	}
	if c.reader.failed {
		return l
	}
	if len(c.entries) > maxLines || c.cells > maxCells {
		c.empty()
		i = 0
	}
	// The line replaces every entry that starts inside it.
	j := i
	for ; j < len(c.entries) && l.holds(c.entries[j].start); j++ {
		c.cells -= len(c.entries[j].line.Cells)
	}
	to := max(start+1, min(start+l.seen, c.segment.body))
	c.entries = slices.Replace(c.entries, i, j, entry{start: start, to: to, confirmed: c.version, line: l})
	c.cells += len(l.Cells)
	return l
}

// reuse returns the line of entry i if it is right for start in the present segment.
func (c *Cache) reuse(i, start int) *Line {
	if i == len(c.entries) || c.entries[i].start != start {
		return nil
	}
	l := c.entries[i].line
	if l.under != c.segment.setting(start, l.seen) {
		return nil
	}
	if l.Start == start {
		return l
	}
	moved := *l
	moved.Start, moved.End = start, start+l.End-l.Start
	return &moved
}
