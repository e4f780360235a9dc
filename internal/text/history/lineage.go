package history

import (
	"bytes"

	"quire/piece"
)

// A Lineage is the histories that one file has had, oldest first, since sharing
// starts a new one. Its versions are numbered as in the last history, and those of
// the earlier ones run on below 0. Its methods take a version out of range for
// the nearest one.
type Lineage []*Timeline

// Present returns the last history.
func (l Lineage) Present() *Timeline { return l[len(l)-1] }

// Start returns the number of the base of history i.
func (l Lineage) Start(i int) (n int) {
	for _, t := range l[i : len(l)-1] {
		n -= t.Len() + 1
	}
	return n
}

// locate returns the history that has version n, and the number that it has there.
func (l Lineage) locate(n int) (i, local int) {
	for i = len(l) - 1; i > 0 && n < 0; i-- {
		n += l[i-1].Len() + 1
	}
	return i, n
}

// Text returns the text of version n.
func (l Lineage) Text(n int) piece.Text {
	i, local := l.locate(n)
	return l[i].Text(local)
}

// Named returns the version that was last given a name.
func (l Lineage) Named(name string) (int, bool) {
	for i := len(l) - 1; i >= 0; i-- {
		if n, ok := l[i].Named(name); ok {
			return l.Start(i) + n, true
		}
	}
	return 0, false
}

// At returns the version that stood at a time, in the last history that had begun
// by then. If none had, it returns the first version, and reports false.
func (l Lineage) At(time int64) (int, bool) {
	for i := len(l) - 1; i >= 0; i-- {
		if n, ok := l[i].At(time); ok {
			return l.Start(i) + n, true
		}
	}
	return l.Start(0), false
}

// Blame returns who wrote each byte of version n. A history that starts from the
// text at which the one before it ended takes over that one's authors.
func (l Lineage) Blame(n int) *Blame {
	last, local := l.locate(n)
	first := last
	for first > 0 && l.continues(first) {
		first--
	}
	b := l[first].Blame(0)
	for _, t := range l[first:last] {
		t.advance(b, t.Len())
	}
	l[last].advance(b, local)
	return b
}

// continues reports whether history i starts from the bytes at which the one before it ended.
func (l Lineage) continues(i int) bool { return sameBytes(l[i-1].Text(l[i-1].Len()), l[i].Text(0)) }

func sameBytes(a, b piece.Text) bool {
	if a.Len() != b.Len() {
		return false
	}
	first, errA := a.Bytes(0, a.Len())
	second, errB := b.Bytes(0, b.Len())
	return errA == nil && errB == nil && bytes.Equal(first, second)
}
