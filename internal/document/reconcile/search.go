package reconcile

import (
	"math"

	"quire/internal/text/diff"
	"quire/piece"
)

// A distance says how unlike two texts are, in three ways.
type distance struct {
	// bytes is what was deleted and inserted. It falls steadily towards the
	// version that a text was made from, so it leads a search there.
	bytes float64
	// effort is about the keys that it takes to make the change: going to each
	// place, and typing. Deleting is nearly free, however much goes.
	effort float64
	// tieBreak is the little that deleting costs. It orders what effort cannot.
	tieBreak float64
}

// placeEffort is what one more place costs, in typed bytes.
const placeEffort = 12

// spaceCost is what a change of white space costs. It only settles a tie.
const spaceCost = 1.0 / 1024

func (d distance) cost() float64 { return d.effort + d.tieBreak }

func (d distance) size() float64 { return d.bytes }

// nearby is the most unchanged text that is read to tell whether two hunks are at one place.
const nearby = 160

func distanceOf(from piece.Text, hunks []diff.Hunk) (d distance) {
	end, deleted := -1, 0
	for _, h := range hunks {
		gone, typed := h.To-h.From, nonSpaceLen(h.Text)
		if gone <= nearby*nearby {
			gone = nonSpaceLen(from.Slice(h.From, h.To).String())
		}
		if gone+typed == 0 {
			d.tieBreak += spaceCost
			continue
		}
		if end < 0 || h.From-end > nearby || !onePlace(from.Slice(end, h.From).String()) {
			d.effort, d.tieBreak, deleted = d.effort+placeEffort, d.tieBreak+math.Log2(float64(1+deleted))/4, 0
		}
		d.bytes, d.effort = d.bytes+float64(gone+typed), d.effort+float64(typed)
		end, deleted = h.To, deleted+gone
	}
	d.tieBreak += math.Log2(float64(1+deleted)) / 4
	return d
}

// onePlace reports whether two hunks with this between them were likely one edit.
func onePlace(between string) bool { return nonSpaceLen(between) < placeEffort/2 }

const (
	strides = 16
	// searchLimit caps the bytes that a search compares in earnest, so that a
	// formatter's run over a large file is not compared with many versions.
	searchLimit = 4 << 20
)

// A search looks among numbered versions for the one that a text was made from.
type search struct {
	count  int
	at     func(int) piece.Text
	target piece.Text
	tried  map[int]distance
	spent  int
}

func newSearch(count int, at func(int) piece.Text, target piece.Text) *search {
	s := &search{count: count, at: at, target: target, tried: map[int]distance{}}
	s.try(count - 1)
	return s
}

func (s *search) try(i int) {
	if _, tried := s.tried[i]; tried || i < 0 || i >= s.count || s.spent > searchLimit {
		return
	}
	text := s.at(i)
	hunks := diff.Texts(text, s.target)
	for _, h := range hunks {
		s.spent += nearby + h.To - h.From + len(h.Text)
	}
	s.tried[i] = distanceOf(text, hunks)
}

// best returns the version tried so far that is least by a measure, the newest on a tie.
func (s *search) best(measure func(distance) float64) int {
	best := s.count - 1
	for i, d := range s.tried {
		if m, least := measure(d), measure(s.tried[best]); m < least || m == least && i > best {
			best = i
		}
	}
	return best
}

// run strides over the versions, narrows around the nearest, and returns it.
func (s *search) run() int {
	widest := 1 + s.count/strides
	for i := s.count - 1; i > 0; i -= widest {
		s.try(i)
	}
	s.try(0)
	for _, measure := range []func(distance) float64{distance.size, distance.cost} {
		for stride := widest; stride > 1; {
			stride = (stride + 1) / 2
			centre := s.best(measure)
			s.try(centre - stride)
			s.try(centre + stride)
		}
	}
	return s.best(distance.cost)
}
