package search

import (
	"context"
	"errors"
	"io"
	"runtime"
	"unicode/utf8"

	"quire/layout"
	"quire/piece"
)

const (
	chunkSize    = 1 << 20
	longestMatch = 64 << 10
	lookBehind   = 4 << 10
	maxReplaced  = 2_000_000 // by one command
)

// A Replacement is a match, and the text that takes its place.
type Replacement struct {
	Match
	Text string `json:",omitempty" scrub:"words"`
}

// A scan is one pass over a range of a text.
type scan struct {
	*Pattern
	text     piece.Text
	chunk    int
	ahead    int
	expand   func([]byte, []int) string
	progress func(bytes int)
}

type chunk struct {
	from, to int
	exact    bool // a match is known to end at from, or none to lie across it
	reach    int  // the end of one that seemed to lie across it
	buf      []byte
	found    []Replacement
	err      error
	done     chan struct{}
}

func (s *scan) search(c *chunk) {
	start, end := max(0, c.from-lookBehind), min(s.text.Len(), c.to+s.ahead)
	if cap(c.buf) < end-start {
		c.buf = make([]byte, end-start)
	}
	data := c.buf[:end-start]
	_, c.err = s.text.ReadAt(data, int64(start))
	if c.err != nil && !errors.Is(c.err, io.EOF) {
		return
	}
	c.found, c.err = c.found[:0], nil
	c.reach = start + s.each(data, c.from-start, c.to-start, c.exact, func(groups []int) {
		r := Replacement{Match: Match{groups[0] + start, groups[1] + start}}
		if s.splits(data, groups[0], r.From) || s.splits(data, groups[1], r.To) {
			return
		}
		if s.expand != nil {
			r.Text = s.expand(data, groups)
		}
		c.found = append(c.found, r)
	})
}

// splits reports whether a match's edge lies inside a grapheme.
func (s *scan) splits(data []byte, at, pos int) bool {
	if at == 0 || at == len(data) || data[at-1] < 0x80 && data[at] < 0x80 && data[at-1] != '\r' {
		return false
	}
	return layout.Snap(s.text, pos) != pos
}

// misjudged reports whether a chunk guessed wrongly where the matches before it
// end, as it seldom does.
func (s *scan) misjudged(c *chunk, end int) bool {
	return c.reach > max(c.from, end) || len(c.found) > 0 && c.found[0].From < end || s.re != nil && end > max(c.from, c.reach)
}

// run reports the matches that start in [from, to), in order.
func (s *scan) run(ctx context.Context, from, to int, found func(Replacement) error) error {
	var running, spare []*chunk
	last := Match{-1, from}
	for next := from; next < to || len(running) > 0; {
		for next < to && len(running) < 2*min(runtime.GOMAXPROCS(0), 8) {
			c := &chunk{}
			if n := len(spare) - 1; n >= 0 {
				c, spare = spare[n], spare[:n]
			}
			c.from, c.to, c.done, next = next, min(to, next+s.chunk), make(chan struct{}), next+s.chunk
			c.exact = false
			running = append(running, c)
			if to-from <= s.chunk {
				s.search(c) // a short text starts no goroutine, so the editor may search it itself
				close(c.done)
				break
			}
			go func() { defer close(c.done); s.search(c) }()
		}
		c := running[0]
		<-c.done
		size := c.to - c.from
		if c.from > from && s.misjudged(c, last.To) {
			c.from, c.exact = min(max(c.from, last.To), c.to, s.text.Len()), true
			s.search(c)
		}
		if err := errors.Join(ctx.Err(), c.err); err != nil {
			return err
		}
		for _, r := range c.found {
			if r.From < last.To || r.To == last.To && last.From >= 0 { // as in sed, no empty match adjoins another
				continue
			}
			if err := found(r); err != nil {
				return err
			}
			last = r.Match
		}
		running, spare = running[1:], append(spare, c)
		if s.progress != nil {
			s.progress(size)
		}
	}
	return nil
}

func (p *Pattern) scan(text piece.Text) *scan {
	s := &scan{Pattern: p, text: text, chunk: chunkSize, ahead: longestMatch}
	if p.re == nil {
		s.ahead = longestSpelling*len(p.literal.text) + utf8.UTFMax
	}
	return s
}

// In returns the matches that start in a short range, such as a screenful, and
// end soon after it.
func (p *Pattern) In(text piece.Text, from, to int) (matches []Match) {
	s := p.scan(text)
	if p.re != nil {
		s.ahead = lookBehind
	}
	_ = s.run(context.Background(), from, min(to, from+chunkSize), func(r Replacement) error { // what cannot be read has none
		matches = append(matches, r.Match)
		return nil
	})
	return matches
}

// A Result is how far a Find has come.
type Result struct {
	Match   *Match `json:",omitempty"`
	Percent int    `json:",omitempty"`
	Done    bool   `json:",omitempty"`
	// Once it is done: how many matches there are, and which this is, from 1.
	Count, Number int `json:",omitempty"`
}

// Find looks for the first match at or after pos, or the last one before it,
// going round the ends. It reports that as soon as it is known, and goes on to count.
func (p *Pattern) Find(ctx context.Context, text piece.Text, pos int, backward bool, report func(Result)) error {
	var result Result
	s, searched, before := p.scan(text), 0, 0
	s.progress = func(bytes int) {
		searched += bytes
		if percent := searched * 100 / (text.Len() + 1); (percent > result.Percent || searched == bytes) && text.Len() > 16*chunkSize {
			result.Percent = percent
			report(result)
		}
	}
	ranges := []Match{{pos, text.Len() + 1}, {0, pos}}
	if backward {
		ranges[0], ranges[1] = ranges[1], ranges[0]
	}
	for _, r := range ranges {
		var last Match
		counted := result.Count
		err := s.run(ctx, r.From, r.To, func(found Replacement) error {
			result.Count, last = result.Count+1, found.Match
			if found.From < pos {
				before++
			}
			if !backward && result.Match == nil {
				result.Match = new(last)
				report(result)
			}
			return nil
		})
		if err != nil {
			return err
		}
		if backward && result.Match == nil && result.Count > counted {
			result.Match = new(last)
			report(result)
		}
	}
	result.Done = true
	if result.Count > 0 {
		result.Number = before%result.Count + 1
		if backward {
			result.Number = (before+result.Count-1)%result.Count + 1
		}
	}
	report(result)
	return nil
}

// Replacements returns the matches that start in [from, to), with what a
// template makes of each.
func (p *Pattern) Replacements(ctx context.Context, text piece.Text, from, to int, template, lineEnd string) (all []Replacement, err error) {
	s := p.scan(text)
	s.expand = p.expander(template, lineEnd)
	err = s.run(ctx, from, to, func(r Replacement) error {
		all = append(all, r)
		if len(all) > maxReplaced {
			return errors.New("there are over two million matches; pipe the text through sed")
		}
		return nil
	})
	return all, err
}

var errEnough = errors.New("no more matches are wanted")

// Each reports the matches in order, for as long as found returns true.
func (p *Pattern) Each(ctx context.Context, text piece.Text, found func(Match) bool) error {
	err := p.scan(text).run(ctx, 0, text.Len(), func(r Replacement) error {
		if !found(r.Match) {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}
