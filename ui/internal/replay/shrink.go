package replay

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"quire/internal/app/version"
)

// Shrink returns a bundle for which still holds, and from which no one event can
// be dropped. It must hold for b, which is left as it is. The candidates that
// still is given have no hashes or screens; the result has its own.
//
// This is Zeller and Hildebrandt's delta debugging, by complements alone.
func Shrink(b *Bundle, still func(*Bundle) bool) *Bundle {
	s := shrinker{header: b.Header, still: still}
	for _, line := range b.Lines {
		line.Hash = 0
		switch {
		case line.Block != nil || line.Panic != nil:
			s.fixed = append(s.fixed, line)
		case line.Screen == nil:
			s.lines = append(s.lines, line)
		}
	}
	for i := len(s.lines) - 1; i > 0; i-- {
		if s.lines[i].Checkpoint != nil && s.try(s.lines[i:]) {
			break
		}
	}
	tied := true
	for size := len(s.lines) / 2; size > 0; {
		dropped := s.dropRuns(size)
		if tied && s.try(makeIndependent(s.bundle(s.lines))[:len(s.lines)]) {
			tied = false
		} else if size > 1 || !dropped {
			size = min(size/2, max(1, len(s.lines)/2))
		}
	}
	return rehash(s.bundle(s.lines))
}

type shrinker struct {
	header Header
	lines  []Line // the start, then what may be dropped
	fixed  []Line
	still  func(*Bundle) bool
}

func (s *shrinker) bundle(lines []Line) *Bundle {
	return &Bundle{Header: s.header, Lines: slices.Concat(lines, s.fixed)}
}

func (s *shrinker) try(lines []Line) bool {
	ok := s.still(s.bundle(lines))
	if ok {
		s.lines = lines
	}
	return ok
}

// dropRuns tries to do without each run of so many lines. It starts at the end,
// since an event depends only on earlier ones.
func (s *shrinker) dropRuns(size int) (dropped bool) {
	for end := len(s.lines); end > 1; end -= size {
		dropped = s.try(slices.Concat(s.lines[:max(1, end-size)], s.lines[end:])) || dropped
	}
	return dropped
}

// rehash returns the recording of what b's events do now: with their hashes, the
// blocks that they read, and the panic or the screen that they end on. A bundle
// that cannot start is returned as it is.
func rehash(b *Bundle) *Bundle {
	p, err := NewPlayer(b)
	if err != nil {
		return b
	}
	var hashes []uint32
	for p.Step() {
		hashes = append(hashes, p.hash)
		p.Screen() // for the blocks that --play will need
	}
	text := maskLinks(p.Screen().String())
	fresh, n := NewBundle(version.Number), 0
	fresh.Header.Scrubbed = b.Header.Scrubbed
	if p.reopened { // only a foreign bundle may start so
		fresh.Header = b.Header
	}
	for _, line := range b.Lines {
		switch {
		case line.Event != nil && n < len(hashes):
			fresh.Lines, n = append(fresh.Lines, Line{Event: line.Event, Hash: hashes[n]}), n+1
		case line.Start != nil, line.Checkpoint != nil, line.Block != nil && p.read[blockName{line.Block.Origin, line.Block.Offset}]:
			fresh.Lines = append(fresh.Lines, line)
		}
	}
	if p.Panic != nil {
		fresh.Lines = append(fresh.Lines, Line{Panic: p.Panic})
	} else {
		fresh.Lines = append(fresh.Lines, Line{Screen: &text})
	}
	return fresh
}

// ShrinkPanic shrinks a bundle to what raises its panic.
func ShrinkPanic(b *Bundle) (*Bundle, error) {
	for _, painted := range []bool{false, true} { // painting is slow, and few panics need it
		p, err := play(b, painted)
		if err != nil {
			return nil, err
		}
		if p.Panic != nil {
			return Shrink(b, func(c *Bundle) bool {
				q, err := play(c, painted)
				return err == nil && q.Panic.Same(p.Panic)
			}), nil
		}
	}
	return nil, errors.New("it does not panic; say with --until what it must bring on screen")
}

// ShrinkUntil shrinks a bundle to what first brings a text on screen.
func ShrinkUntil(b *Bundle, text string) (*Bundle, error) {
	p, err := NewPlayer(b)
	if err != nil {
		return nil, err
	}
	shows := func(p *Player) bool { return strings.Contains(p.Screen().String(), text) && p.Panic == nil }
	for !shows(p) {
		if !p.Step() {
			return nil, fmt.Errorf("%q is never on screen; --until takes text from one row", text)
		}
	}
	return Shrink(b.first(p.Events), func(c *Bundle) bool {
		q, err := play(c, false)
		return err == nil && shows(q)
	}), nil
}
