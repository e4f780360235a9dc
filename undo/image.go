package undo

import (
	"maps"
	"slices"

	"quire/piece"
)

// An Image is a [Stack] as plain data, for when there is no history to rebuild it
// from. All that could tell what was written, or by whom, is outside its Shape.
type Image struct {
	Shape    []byte     `scrub:"keep"`      // positions and lengths
	Replicas []uint64   `scrub:"id"`        // of the steps
	Formats  []Mark     `json:",omitempty"` // the keys and values that undoing sets
	Removed  piece.Text `json:"-"`          // what undoing puts back, the nearest steps first
}

// The columns of an image's shape. It has no text.
const (
	colLayers = iota + 1
	colParts
	colLengths
	stackColumns
)

// An imageWriter numbers replicas and formats in the order that it meets them.
type imageWriter struct {
	image    Image
	columns  [stackColumns]column
	removed  *piece.Table
	replicas map[uint64]int
	formats  map[Mark]int
}

// Image returns the stack as it is now, and leaves it unchanged. Take it between
// two changes, and not between the edits of an undo.
func (s *Stack) Image() Image {
	settled := *s
	settled.finishRevert()
	w := imageWriter{removed: piece.NewTable(piece.Text{}), replicas: map[uint64]int{}, formats: map[Mark]int{}}
	w.pile(settled.undo)
	w.pile(settled.redo)
	w.image.Shape, w.image.Removed = pack(tagStack, w.columns[:]), w.removed.Snapshot()
	return w.image
}

func (w *imageWriter) pile(p pile) {
	out, counter := &w.columns[colLayers], 0
	out.putNumber(len(p))
	for _, l := range slices.Backward(p) {
		out.putNumber(numbered(w.replicas, &w.image.Replicas, l.step.Replica))
		out.putSigned(counter - l.step.Counter)
		counter = l.step.Counter
		l.fold()
		w.delta(l.wholeInverse())
		w.delta(l.folded)
	}
}

func (w *imageWriter) delta(d delta) {
	out := &w.columns[colParts]
	out.putNumber(len(d))
	for _, p := range d {
		out.putNumber(int(p.verb))
		w.columns[colLengths].putNumber(p.n)
		out.putNumber(len(p.sets))
		for _, key := range slices.Sorted(maps.Keys(p.sets)) {
			out.putNumber(numbered(w.formats, &w.image.Formats, Mark{Key: key, Value: p.sets[key]}))
		}
		if end := w.removed.Len(); p.text.Len() > 0 {
			_ = w.removed.Apply(piece.Edit{From: end, To: end, Shared: p.text}) // the end is always there
		}
	}
}

// numbered returns a value's place in a list, which gains it if it is new.
func numbered[T comparable](places map[T]int, list *[]T, value T) int {
	place, met := places[value]
	if !met {
		place = len(*list)
		places[value], *list = place, append(*list, value)
	}
	return place
}

type imageReader struct {
	image   Image
	columns [stackColumns]column
	used    int // of the removed text
}

// Stack returns a stack that goes on as the one in the image would. It fails
// with ErrDamaged or ErrNewer.
func (m Image) Stack() (Stack, error) {
	r := imageReader{image: m}
	if err := unpack(tagStack, m.Shape, r.columns[:]); err != nil {
		return Stack{}, err
	}
	s := Stack{undo: r.pile(), redo: r.pile()}
	if r.used != m.Removed.Len() {
		r.columns[colLengths].bad = true
	}
	if err := finish(r.columns[:]); err != nil {
		return Stack{}, err
	}
	return s, nil
}

func (r *imageReader) pile() pile {
	in, counter := &r.columns[colLayers], 0
	p := make(pile, in.number(len(in.data)/2))
	for i := range slices.Backward(p) {
		replica := listed(in, r.image.Replicas)
		counter -= in.signed()
		p[i] = layer{step: ID{replica, counter}, inverse: r.delta(true), folded: r.delta(false)}
	}
	return p
}

// delta reads one. Only an inverse has the text that it puts.
func (r *imageReader) delta(inverse bool) (d delta) {
	in := &r.columns[colParts]
	for range in.number(len(in.data) / 2) {
		p := part{verb: verb(in.number(int(insert))), n: r.columns[colLengths].number(maxNumber)}
		for range in.number(len(in.data)) {
			if p.sets == nil {
				p.sets = map[string]string{}
			}
			format := listed(in, r.image.Formats)
			p.sets[format.Key] = format.Value
		}
		if inverse && p.verb == insert {
			p.text = r.image.Removed.Slice(r.used, r.used+p.n)
			r.used += p.n
		}
		d = append(d, p)
	}
	return d
}

// listed reads a place in a list, and returns the value there.
func listed[T any](in *column, list []T) (value T) {
	if place := in.number(len(list) - 1); !in.bad {
		value = list[place]
	}
	return value
}
