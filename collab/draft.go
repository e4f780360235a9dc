package collab

import (
	"slices"
	"strings"

	"quire/piece"
)

const (
	draftBlock = 2 << 10
	maxDraft   = 1 << 20 // beyond this, walking the blocks costs more than the table's tree
)

// A draft is a text with no properties, lines or snapshots, which makes an edit
// several times cheaper than in a table.
type draft struct {
	blocks    [][]byte // at least one; any may be empty
	size      int
	at, start int // the block of the last edit, and its offset

	// What was last typed in a row. It is in no block until an edit goes elsewhere.
	typed   []byte
	typedTo int
}

// draftOf returns nil for a text that a draft cannot hold.
func draftOf(text piece.Text) *draft {
	for span := range text.Spans() {
		if span.Source != nil || span.Props != (piece.Props{}) || span.To > maxDraft {
			return nil
		}
	}
	d := &draft{blocks: [][]byte{make([]byte, 0, draftBlock)}}
	d.typed = []byte(text.String())
	d.size, d.typedTo = text.Len(), text.Len()
	return d
}

// apply makes an edit that fits the text, unless a draft cannot hold the result.
func (d *draft) apply(e *piece.Edit) bool {
	if e.IsFormat() || e.Props != (piece.Props{}) || d.size+len(e.Text) > maxDraft {
		return false
	}
	if n := e.To - e.From; e.To == d.typedTo && n <= len(d.typed) {
		d.typed = d.typed[:len(d.typed)-n]
	} else {
		d.flush()
		d.remove(e.From, n)
	}
	d.typed, d.typedTo = append(d.typed, e.Text...), e.From+len(e.Text)
	d.size += len(e.Text) - (e.To - e.From)
	return true
}

// seek moves to a block that holds or ends at pos, and returns pos within it.
func (d *draft) seek(pos int) int {
	for pos < d.start {
		d.at--
		d.start -= len(d.blocks[d.at])
	}
	for pos > d.start+len(d.blocks[d.at]) {
		d.start += len(d.blocks[d.at])
		d.at++
	}
	return pos - d.start
}

func (d *draft) remove(pos, n int) {
	for n > 0 {
		from := d.seek(pos)
		if from == len(d.blocks[d.at]) { // the byte starts a later block
			from = d.seek(pos+1) - 1
		}
		block := d.blocks[d.at]
		to := min(from+n, len(block))
		d.blocks[d.at], n = append(block[:from], block[to:]...), n-(to-from)
		if len(d.blocks[d.at]) == 0 && d.at+1 < len(d.blocks) {
			d.blocks = slices.Delete(d.blocks, d.at, d.at+1)
		}
	}
}

// flush puts what was typed in the blocks.
func (d *draft) flush() {
	text := d.typed
	if len(text) == 0 {
		return
	}
	d.typed = text[:0]
	at := d.seek(d.typedTo - len(text))
	block := d.blocks[d.at]
	if n := len(block) + len(text); n <= draftBlock {
		block = block[:n]
		copy(block[at+len(text):], block[at:])
		copy(block[at:], text)
		d.blocks[d.at] = block
		return
	}
	var halves [][]byte
	for part := range slices.Chunk(slices.Concat(block[:at], text, block[at:]), draftBlock/2) {
		halves, block = append(halves, append(slices.Grow(block[:0], draftBlock), part...)), nil
	}
	d.blocks = slices.Replace(d.blocks, d.at, d.at+1, halves...)
}

// size returns the length of the present text.
func (r *Replica) size() int {
	if r.draft != nil {
		return r.draft.size
	}
	return r.table.Len()
}

// endDraft puts the draft, if there is one, in the table.
func (r *Replica) endDraft() {
	if r.draft == nil {
		return
	}
	r.draft.flush()
	var text strings.Builder
	text.Grow(r.draft.size)
	for _, block := range r.draft.blocks {
		text.Write(block)
	}
	_ = r.table.Apply(piece.Edit{To: r.table.Len(), Text: text.String()}) // the whole text always fits
	r.draft = nil
}
