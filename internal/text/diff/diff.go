// Package diff finds the edits that turn one text into another. It is pure and
// deterministic, and treats invalid UTF-8 as bytes like any other.
//
// It compares lines, and then the words of the lines that differ. The work is
// bounded: where texts are too unlike, the hunks are larger, but still right.
package diff

import "strings"

// Hunk replaces the bytes [From, To) of the old text by Text.
type Hunk struct {
	From, To int
	Text     string
}

// workLimit caps the steps of one comparison, beyond those linear in its size.
const workLimit = 100_000_000

// refineLimit caps the bytes whose words are compared at once, and so the memory.
const refineLimit = 8 << 20

// Hunks returns the replacements that turn before into after. They ascend, do
// not touch, have offsets in before, and cut both texts only between graphemes.
func Hunks(before, after string) []Hunk {
	return (&matcher{work: workLimit}).hunks(before, after)
}

func (m *matcher) hunks(before, after string) []Hunk {
	if before == after {
		return nil
	}
	var hunks []Hunk
	for _, lines := range m.compare(before, after, lineLength) {
		for _, part := range divide(before, lines) {
			part = narrow(before, part)
			if part.To-part.From+len(part.Text) > refineLimit {
				hunks = add(hunks, part)
				continue
			}
			for _, words := range m.compare(before[part.From:part.To], part.Text, wordLength) {
				hunks = add(hunks, Hunk{part.From + words.From, part.From + words.To, words.Text})
			}
		}
	}
	return hunks
}

// add appends h, or joins it to the last hunk if they touch.
func add(hunks []Hunk, h Hunk) []Hunk {
	if n := len(hunks) - 1; n >= 0 && hunks[n].To == h.From {
		hunks[n].To, hunks[n].Text = h.To, hunks[n].Text+h.Text
		return hunks
	}
	return append(hunks, h)
}

// partSize is about the most text whose words are compared at once, given a choice.
const partSize = 64 << 10

// divide cuts a large hunk that keeps its number of lines into parts that do
// too. Such a hunk is nearly always the same lines, each changed, as by new line
// ends or indents, and in parts its words need little memory.
func divide(before string, h Hunk) []Hunk {
	if h.To-h.From <= partSize || countLines(before[h.From:h.To]) != countLines(h.Text) {
		return []Hunk{h}
	}
	var parts []Hunk
	for h.From < h.To {
		to, end := h.From, 0
		for to < h.To && to-h.From < partSize {
			to, end = to+lineLength(before[to:h.To]), end+lineLength(h.Text[end:])
		}
		parts = append(parts, Hunk{h.From, to, h.Text[:end]})
		h.From, h.Text = to, h.Text[end:]
	}
	return parts
}

// narrow drops the words that both sides of h start and end with, so that a
// small change in a very long line is cheap.
func narrow(before string, h Hunk) Hunk {
	old := before[h.From:h.To]
	head, tail := 0, 0
	for n := 0; n < min(len(old), len(h.Text)) && old[n] == h.Text[n]; n++ {
		if n > 0 && alwaysBoundary(old[n-1], old[n]) {
			head = n
		}
	}
	for n := 1; n <= min(len(old), len(h.Text))-head && old[len(old)-n] == h.Text[len(h.Text)-n]; n++ {
		if n > 1 && alwaysBoundary(old[len(old)-n], old[len(old)-n+1]) {
			tail = n - 1
		}
	}
	return Hunk{h.From + head, h.To - tail, h.Text[head : len(h.Text)-tail]}
}

// compare diffs two texts, cut into tokens by length.
func (m *matcher) compare(before, after string, length func(string) int) []Hunk {
	if before == "" || after == "" {
		return []Hunk{{0, len(before), after}}
	}
	ids := map[string]int32{}
	a, b := tokenize(before, length, ids), tokenize(after, length, ids)
	inA, inB := a.present(len(ids)), b.present(len(ids))
	if m.ignoreSpace {
		for token, id := range ids {
			if strings.TrimSpace(token) == "" {
				inA[id], inB[id] = false, false
			}
		}
	}
	a.keep(inB)
	b.keep(inA)

	var hunks []Hunk
	var from, start int // where the last match ended, in before and in after
	gap := func(to, end int) {
		if from < to || start < end {
			hunks = append(hunks, Hunk{from, to, after[start:end]})
		}
	}
	m.match(a.ids, b.ids, len(ids), func(i, j int) {
		gap(a.spans[i].from, b.spans[j].from)
		from, start = a.spans[i].to, b.spans[j].to
	})
	gap(len(before), len(after))
	return hunks
}
