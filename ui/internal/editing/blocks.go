package editing

import (
	"slices"
	"strings"

	"quire/piece"
)

// A block is whole lines: the bytes [from, end), and a line end up to next.
type block struct{ from, end, next int }

// blocks returns the runs of neighbouring lines that the selections touch.
func (s State) blocks() (blocks []block) {
	for _, r := range s.paragraphs() {
		b := block{from: r.From()}
		b.end, b.next = s.LineStop(max(r.From(), r.To()-1))
		if n := len(blocks) - 1; n >= 0 && blocks[n].next == b.from {
			b.from, blocks = blocks[n].from, blocks[:n]
		}
		blocks = append(blocks, b)
	}
	return blocks
}

// WholeLines returns s with whole lines selected, their ends included.
func (s State) WholeLines() State {
	blocks := s.blocks()
	s.Selections = nil
	for _, b := range blocks {
		s.Selections = append(s.Selections, Selection{Anchor: b.from, Head: b.next})
	}
	return s
}

// shifted returns the selections, each moved as far as its block is.
func (s State) shifted(blocks []block, by []int, length int) []Selection {
	moved, i := slices.Clone(s.Selections), 0
	for j, sel := range moved {
		for i+1 < len(blocks) && blocks[i+1].from <= sel.From() {
			i++
		}
		moved[j] = Selection{Anchor: min(sel.Anchor+by[i], length), Head: min(sel.Head+by[i], length)}
	}
	return moved
}

// MoveLines swaps each block of selected lines with the line above, or below.
// It is that line which is really moved, so peers inside the block stay there.
func (s State) MoveLines(down bool) Result {
	blocks := s.blocks()
	last := blocks[len(blocks)-1]
	if down && (last.next == s.Text.Len()) || !down && (blocks[0].from == 0 || last.from == s.Text.Len()) {
		return Result{Selections: slices.Clone(s.Selections)}
	}
	var edits []piece.Edit
	by := make([]int, len(blocks))
	for i, b := range blocks {
		switch end, next := s.LineStop(b.next); {
		case down && end == next: // the last line has no end, so it takes the block's
			edits = append(edits, piece.Edit{From: b.from, To: b.from, Shared: s.joined(b.next, end, b.end, b.next)}, piece.Edit{From: b.end, To: end})
			by[i] = end - b.end
		case down:
			edits = append(edits, piece.Edit{From: b.from, To: b.from, Shared: s.Text.Slice(b.next, next)}, piece.Edit{From: b.next, To: next})
			by[i] = next - b.next
		default:
			start := s.LineStart(b.from - 1)
			moved := s.Text.Slice(start, b.from)
			end, _ = s.LineStop(start)
			if b.end == b.next {
				moved = s.joined(end, b.from, start, end)
			}
			edits = append(edits, piece.Edit{From: start, To: b.from}, piece.Edit{From: b.next, To: b.next, Shared: moved})
			by[i] = start - b.from
		}
	}
	return Result{s.Splice(edits).Edits, s.shifted(blocks, by, s.Text.Len())}
}

func (s State) joined(a, b, c, d int) piece.Text {
	return Join([]piece.Text{s.Text.Slice(a, b), s.Text.Slice(c, d)}, "")
}

// DuplicateLines repeats the selected lines, and leaves the selections in the lower copy.
func (s State) DuplicateLines() Result {
	var edits []piece.Edit
	blocks, grown := s.blocks(), 0
	by := make([]int, len(blocks))
	for i, b := range blocks {
		lines := s.Text.Slice(b.from, b.next)
		if b.end == b.next {
			lines = Join([]piece.Text{lines, {}}, s.LineEnd)
		}
		grown += lines.Len()
		edits, by[i] = append(edits, piece.Edit{From: b.from, To: b.from, Shared: lines}), grown
	}
	return Result{s.Splice(edits).Edits, s.shifted(blocks, by, s.Text.Len()+grown)}
}

// JoinLines makes one line of each block, or of a single line and the next.
func (s State) JoinLines() Result {
	var edits []piece.Edit
	done := 0
	for _, b := range s.blocks() {
		for at, first := b.from, true; ; first = false {
			end, next := s.LineStop(at)
			if end == next || end >= b.end && !first {
				break
			}
			before := s.read(max(at, done, end-256), end)
			e := piece.Edit{From: end - (len(before) - len(strings.TrimRight(before, " \t"))), To: next + len(s.Indent(next)), Text: " "}
			if stop, _ := s.LineStop(e.To); stop == e.To || e.From == at && first {
				e.Text = ""
			}
			edits, at, done = append(edits, e), e.To, e.To
		}
	}
	return s.Splice(edits)
}

// ToSort returns s with what SortLines sorts selected: with only a cursor, all.
func (s State) ToSort() State {
	if len(s.Selections) == 1 && s.Selections[0].Empty() {
		s.Selections = []Selection{{Head: s.Text.Len()}}
	}
	return s
}

// SortLines sorts each block of lines. The line ends stay where they are.
func (s State) SortLines() Result {
	var edits []piece.Edit
	for _, b := range s.ToSort().blocks() {
		type line struct {
			block
			words string
		}
		var lines []line
		for at := b.from; at < b.next; at = lines[len(lines)-1].next {
			end, next := s.LineStop(at)
			if next == at {
				break // it cannot be read
			}
			lines = append(lines, line{block{at, end, next}, s.read(at, end)})
		}
		sorted := slices.Clone(lines)
		slices.SortStableFunc(sorted, func(a, b line) int { return strings.Compare(a.words, b.words) })
		for i, l := range sorted {
			if l.words != lines[i].words {
				edits = append(edits, piece.Edit{From: lines[i].from, To: lines[i].end, Shared: s.Text.Slice(l.from, l.end)})
			}
		}
	}
	return Result{s.Splice(edits).Edits, slices.Clone(s.Selections)}
}

// ChangeCase replaces each selection by what convert makes of it.
func (s State) ChangeCase(convert func(string) string) Result {
	var edits []piece.Edit
	for _, sel := range s.Selections {
		// Invalid bytes would come back as U+FFFD.
		if old := s.read(sel.From(), sel.To()); convert(old) != old && strings.ToValidUTF8(old, "") == old {
			edits = append(edits, piece.Edit{From: sel.From(), To: sel.To(), Text: convert(old)})
		}
	}
	return s.spliceLines(edits)
}
