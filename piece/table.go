package piece

import (
	"errors"
	"fmt"
	"slices"
)

const (
	fanout     = 24
	bufferSize = 4 * memoryBlock
)

// ErrRange is the error for an offset that lies outside the text.
var ErrRange = errors.New("offset outside the text")

// A Table is a text that can be edited. It belongs to one goroutine.
type Table struct {
	root   entry
	end    Props
	fanout int
	writer *writer // nil while a snapshot shares every node

	buffer *Source // typed text; bytes past used belong to no piece yet
	used   int
	tip    tip

	inserted int // insertions since the last Flatten, a bound on the new pieces
}

// NewTable returns a table that starts as t, and shares its pieces.
func NewTable(t Text) *Table {
	table := &Table{root: t.edge(), end: t.end(), fanout: fanout}
	if table.root.child == nil {
		table.root.child = &node{}
	}
	return table
}

// Len returns the number of bytes.
func (t *Table) Len() int { return t.root.size }

// Snapshot returns the present text, in constant time.
func (t *Table) Snapshot() Text {
	t.writer = nil
	return Text{&top{t.root, t.end}}
}

// Slice returns a range as [Text.Slice] does. A short one is cheaper than a
// snapshot, because the table keeps its nodes.
func (t *Table) Slice(from, to int) Text {
	slice, shares := (&top{t.root, t.end}).slice(from, to)
	if shares {
		t.writer = nil
	}
	return slice
}

// Apply makes an edit. If its range does not fit, nothing changes.
func (t *Table) Apply(e Edit) error {
	if !e.Fits(t.Len()) {
		return fmt.Errorf("edit of [%d, %d) in %d bytes: %w", e.From, e.To, t.Len(), ErrRange)
	}
	t.own()
	if e.IsFormat() {
		t.tip.moveTo(t.tip.pos)
		t.format(e.From, e.To, patchOf(e.Key, e.Value))
		return nil
	}
	if t.atTip(&e) {
		return nil
	}
	t.tip.moveTo(e.From + e.Len())
	if e.From < e.To {
		t.writer.remove(&t.root, e.From, e.To)
		t.balanceRoot()
	}
	pos := e.From
	if e.Text != "" {
		t.insert(pos, t.newPiece(e.Text, e.Props))
		pos += len(e.Text)
	}
	if e.Shared.Len() > 0 {
		t.share(pos, e.Shared)
	}
	return nil
}

// Count gives a source the index that its Scan made, and fills in the lines of
// the pieces that point into it.
func (t *Table) Count(s *Source, index Index) error {
	if want := (s.size+s.block-1)/s.block + 1; len(index) != want {
		return fmt.Errorf("the index has %d entries, and its source needs %d", len(index), want)
	}
	s.index.Store(&index)
	t.own()
	t.writer.count(&t.root)
	return nil
}

// Flatten gathers a text that edits have left in many small pieces into one
// string, which also frees the bytes that were deleted. It leaves alone a text
// with few pieces for its length, or with any in a store.
func (t *Table) Flatten() {
	text, pieces := t.Snapshot(), 0
	if t.inserted < fanout+t.Len()/memoryBlock {
		return
	}
	t.inserted = 0
	for span := range text.Spans() {
		pieces++
		if span.Source != nil {
			return
		}
	}
	if runs := slices.Collect(text.Runs(0, text.Len()+1)); pieces > len(runs) {
		flat, _ := FromRuns(text.String(), runs) // a text's own runs fit it
		t.root, t.tip.path = flat.edge(), nil    // the path would keep the old tree alive
	}
}

func (t *Table) own() {
	if t.writer == nil {
		t.writer = &writer{t.fanout}
		t.tip.moveTo(t.tip.pos)
	}
}

func (t *Table) insert(pos int, p entry) {
	t.inserted++
	t.writer.insert(&t.root, pos, &p)
	t.balanceRoot()
}

func (t *Table) share(pos int, text Text) {
	text.walk(0, text.Len(), func(at int, p entry) bool {
		t.insert(pos+at, p.source.piece(p.off, p.size, p.props))
		return true
	})
}

func (t *Table) format(from, to int, patch Props) {
	if to > t.Len() && from < to {
		t.end, to = t.end.merge(patch, false), t.Len()
	}
	if from < to {
		t.writer.format(&t.root, from, to, patch)
		t.balanceRoot()
	}
}

// newPiece returns a piece for new text. Short texts lie end to end in the
// buffer, so that typing extends one piece.
func (t *Table) newPiece(text string, props Props) entry {
	if len(text) >= memoryBlock {
		return adopt(text).piece(0, len(text), props)
	}
	if t.buffer == nil || t.used+len(text) > bufferSize {
		t.buffer, t.used = &Source{data: make([]byte, bufferSize), size: bufferSize, block: memoryBlock}, 0
	}
	off := t.used
	t.used += copy(t.buffer.data[off:], text)
	return entry{size: len(text), lines: int64(countLines(t.buffer.data[off:t.used])), off: off, source: t.buffer, props: props}
}

// balanceRoot grows or shrinks the tree at its root.
func (t *Table) balanceRoot() {
	if len(t.root.child.entries) > t.fanout {
		above := t.writer.node([]entry{t.root})
		t.writer.split(above, 0)
		t.root = edgeTo(above)
	}
	for len(t.root.child.entries) == 1 && !t.root.child.isLeaf() {
		t.root = t.writer.open(&t.root).entries[0]
	}
}
