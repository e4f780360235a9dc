package reconcile

import (
	"slices"
	"unicode/utf8"

	"quire/piece"
)

const (
	snapshotEvery = 64 // edits between two snapshots
	longestTyped  = 64 // a longer insertion was not typed, so no save fell inside it
)

// A Trail is every text that a document passed through between two versions.
// Each is a moment, numbered from 0.
type Trail struct {
	table     *piece.Table
	snapshots []piece.Text
	edits     []piece.Edit

	halfway map[int]bool // moments between the two halves of a replacement
}

// NewTrail returns a trail of one moment.
func NewTrail(start piece.Text) *Trail {
	return &Trail{table: piece.NewTable(start), snapshots: []piece.Text{start}, halfway: map[int]bool{}}
}

// Add follows the next edit. The log joins keys into runs, so a short insertion
// gives a moment for each character.
func (t *Trail) Add(e piece.Edit) {
	if n := t.Last(); n > 0 && e.Len() > 0 && t.edits[n-1].From == e.From && t.edits[n-1].Len() == 0 {
		t.halfway[n] = true
	}
	if e.IsFormat() || e.From < e.To || e.Shared.Len() > 0 || len(e.Text) > longestTyped {
		t.push(e)
		return
	}
	for rest := e.Text; rest != ""; {
		_, n := utf8.DecodeRuneInString(rest)
		t.push(piece.Edit{From: e.From, To: e.From, Text: rest[:n], Props: e.Props})
		e.From, rest = e.From+n, rest[n:]
	}
}

func (t *Trail) push(e piece.Edit) {
	_ = t.table.Apply(e) // it was applied to this text before
	t.edits = append(t.edits, e)
	if len(t.edits)%snapshotEvery == 0 {
		t.snapshots = append(t.snapshots, t.table.Snapshot())
	}
}

// Last returns the number of the last moment.
func (t *Trail) Last() int { return len(t.edits) }

// At returns the text at a moment.
func (t *Trail) At(moment int) piece.Text {
	table := piece.NewTable(t.snapshots[moment/snapshotEvery])
	for _, e := range t.edits[moment-moment%snapshotEvery : moment] {
		_ = table.Apply(e) // as in push
	}
	return table.Snapshot()
}

// A passage is a range of the text at a moment.
type passage struct{ moment, from, to int }

func (t *Trail) read(p passage) string { return t.At(p.moment).Slice(p.from, p.to).String() }

// passages follows a range of the last text back, and returns it as it was after
// each edit to it, oldest first. What is inserted at an edge is outside it, but
// at an end of the text.
func (t *Trail) passages(from, to int) []passage {
	all := []passage{{t.Last(), from, to}}
	first, last := from == 0, to == t.table.Len()
	for i, e := range slices.Backward(t.edits) {
		if e.IsFormat() {
			continue
		}
		back := piece.Edit{From: e.From, To: e.From + e.Len()}
		growth := e.Len() - (e.To - e.From)
		switch {
		case back.To <= from && !first:
			from, to = from-growth, to-growth
		case back.From >= to && !last:
		default:
			from, to = min(from, e.From), max(to, back.To)-growth
			all = append(all, passage{i, from, to})
		}
	}
	slices.Reverse(all)
	return all
}

// had reports whether a passage ever read as a text.
func (t *Trail) had(passages []passage, text string) bool {
	return slices.ContainsFunc(passages, func(p passage) bool { return p.to-p.from == len(text) && t.read(p) == text })
}
