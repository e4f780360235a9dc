package diff

import (
	"bytes"
	"strings"

	"quire/piece"
)

// windowSize is how much of each text is first searched for the end of a change.
const windowSize = 32 << 10

// Texts is [Hunks] for texts that may be large. It copies only what is near a
// change, so its memory follows the size of the changes and not of the texts.
// Properties are ignored. As with [piece.Text.String], a text ends where its
// store fails to read.
func Texts(before, after piece.Text) []Hunk {
	return texts(before, after, windowSize)
}

func texts(before, after piece.Text, window int) []Hunk {
	if max(before.Len(), after.Len()) > window {
		w := walk{
			matcher: matcher{work: workLimit},
			old:     remainder{text: before, span: span{0, before.Len()}, buf: make([]byte, window)},
			new:     remainder{text: after, span: span{0, after.Len()}, buf: make([]byte, window)},
			window:  window,
		}
		if hunks := w.run(); !w.old.failed && !w.new.failed {
			return hunks
		}
	}
	return Hunks(before.String(), after.String())
}

// remainder is the part of a text that has not been compared yet. Both its ends
// lie between words.
type remainder struct {
	span
	text   piece.Text
	buf    []byte
	failed bool
}

// chunk returns n bytes from an offset. They are valid until the next call.
func (r *remainder) chunk(at, n int) []byte {
	if _, err := r.text.ReadAt(r.buf[:n], int64(at)); err != nil {
		r.failed = true
	}
	return r.buf[:n]
}

// head returns a copy of the first n bytes, or of all if there are fewer.
func (r *remainder) head(n int) string {
	var b strings.Builder
	n = min(n, r.len())
	b.Grow(n)
	for b.Len() < n {
		b.Write(r.chunk(r.from+b.Len(), min(len(r.buf), n-b.Len())))
	}
	return b.String()
}

// fromStart returns n bytes that lie so far from the start.
func (r *remainder) fromStart(at, n int) piece.Text { return r.text.Slice(r.from+at, r.from+at+n) }

// fromEnd returns n bytes that lie so far from the end.
func (r *remainder) fromEnd(at, n int) piece.Text { return r.text.Slice(r.to-at-n, r.to-at) }

// walk goes through two texts side by side. It skips what is equal, and gives
// each stretch that is not to the matcher.
type walk struct {
	matcher
	old, new remainder
	window   int
}

func (w *walk) run() (hunks []Hunk) {
	w.skipStart()
	w.skipEnd()
	for (w.old.len() > 0 || w.new.len() > 0) && !w.old.failed && !w.new.failed {
		before, after, anchor := w.stretch()
		for _, h := range w.hunks(before, after) {
			// A clone, so that a short hunk does not keep its whole stretch alive.
			if 2*len(h.Text) < len(after) {
				h.Text = strings.Clone(h.Text)
			}
			hunks = add(hunks, Hunk{w.old.from + h.From, w.old.from + h.To, h.Text})
		}
		w.old.from += len(before) + anchor
		w.new.from += len(after) + anchor
		w.skipStart()
	}
	return hunks
}

// skipStart drops the lines that both remainders start with. Of a line longer
// than the window it drops words too.
func (w *walk) skipStart() {
	skip, leaping := 0, true
	for at, most := 0, min(w.old.len(), w.new.len()); at < most; at += w.window {
		if leaping && at > 0 {
			at, leaping = w.leap(at, most, (*remainder).fromStart)
		}
		n := min(w.window, most-at)
		a, b := w.old.chunk(w.old.from+at, n), w.new.chunk(w.new.from+at, n)
		same := a[:commonStart(a, b)]
		if i := bytes.LastIndexByte(same, '\n'); i >= 0 {
			skip = at + i + 1
		} else if at-skip >= w.window {
			for i := len(same) - 1; i > 0 && skip <= at; i-- {
				if alwaysBoundary(same[i-1], same[i]) {
					skip = at + i
				}
			}
		}
		if len(same) < n {
			break
		}
	}
	w.old.from += skip
	w.new.from += skip
}

// skipEnd is skipStart for the other end.
func (w *walk) skipEnd() {
	skip, leaping := 0, true
	for at, most := 0, min(w.old.len(), w.new.len()); at < most; at += w.window {
		if leaping && at > 0 {
			at, leaping = w.leap(at, most, (*remainder).fromEnd)
		}
		n := min(w.window, most-at)
		a, b := w.old.chunk(w.old.to-at-n, n), w.new.chunk(w.new.to-at-n, n)
		same := a[n-commonEnd(a, b):]
		if i := bytes.IndexByte(same, '\n'); i >= 0 {
			skip = at + len(same) - i - 1
		} else if at-skip >= w.window {
			for i := 1; i < len(same) && skip <= at; i++ {
				if alwaysBoundary(same[i-1], same[i]) {
					skip = at + len(same) - i
				}
			}
		}
		if len(same) < n {
			break
		}
	}
	w.old.to -= skip
	w.new.to -= skip
}

// leap passes over many windows if they are all equal. It stops short of the last,
// in which the caller looks for a place to cut.
func (w *walk) leap(at, most int, part func(r *remainder, at, n int) piece.Text) (next int, leapt bool) {
	const windows = 16
	n := windows * w.window
	if at+n > most || !equal(part(&w.old, at, n), part(&w.new, at, n)) {
		return at, false
	}
	return at + n - w.window, true
}

// commonStart counts the equal bytes at the start of two slices of one length.
func commonStart(a, b []byte) (n int) {
	if bytes.Equal(a, b) {
		return len(a)
	}
	for a[n] == b[n] {
		n++
	}
	return n
}

// commonEnd counts the equal bytes at the end of two slices of one length.
func commonEnd(a, b []byte) (n int) {
	if bytes.Equal(a, b) {
		return len(a)
	}
	for a[len(a)-1-n] == b[len(b)-1-n] {
		n++
	}
	return n
}

// stretch returns the starts of the remainders up to a line where they are in
// step again, and the length of that line. It looks ever further for one, and
// with none returns all that is left.
func (w *walk) stretch() (before, after string, anchor int) {
	left := max(w.old.len(), w.new.len())
	for n := w.window; 4*n < left && w.old.len() > 0 && w.new.len() > 0; n *= 4 {
		before, after = w.old.head(n), w.new.head(n)
		if a, b, found := findAnchor(before, after); found {
			return before[:a.from], after[:b.from], a.len()
		}
	}
	return w.old.head(left), w.new.head(left), 0
}

// findAnchor returns a line that occurs once in each window, from the middle of
// many that do so in the same order. A few such lines prove nothing: they may
// have been moved or copied from beyond the window.
func findAnchor(before, after string) (inBefore, inAfter span, found bool) {
	const fewestLines, leastShare = 3, 8
	ids := map[string]int32{}
	a, b := tokenize(before, lineLength, ids), tokenize(after, lineLength, ids)
	m := matcher{a: a.ids, b: b.ids, counts: make([]count, len(ids))}
	anchors := longestRising(m.unique(span{0, len(a.ids)}, span{0, len(b.ids)}))
	size := 0
	for _, p := range anchors {
		size += a.spans[p.i].len()
	}
	if len(anchors) < fewestLines || size*leastShare < max(len(before), len(after)) {
		return span{}, span{}, false
	}
	p := anchors[len(anchors)/2]
	return a.spans[p.i], b.spans[p.j], true
}
