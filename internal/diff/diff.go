// Package diff finds the edits that turn one text into another. It is pure and
// deterministic, and treats invalid UTF-8 as bytes like any other.
//
// It compares lines, and then the words of the lines that differ. The work is
// bounded: where texts are too unlike, the hunks are larger, but still right.
package diff

// Hunk replaces the bytes [From, To) of the old text by Text.
type Hunk struct {
	From, To int
	Text     string
}

// workLimit caps the steps of one comparison, beyond those linear in its size.
const workLimit = 100_000_000

// Hunks returns the replacements that turn before into after. They ascend, do
// not touch, have offsets in before, and cut both texts only between graphemes.
func Hunks(before, after string) []Hunk {
	if before == after {
		return nil
	}
	m := &matcher{work: workLimit}
	var hunks []Hunk
	for _, lines := range m.compare(before, after, lineLength) {
		for _, words := range m.compare(before[lines.From:lines.To], lines.Text, wordLength) {
			hunks = append(hunks, Hunk{lines.From + words.From, lines.From + words.To, words.Text})
		}
	}
	return hunks
}

// compare diffs two texts, cut into tokens by length.
func (m *matcher) compare(before, after string, length func(string) int) []Hunk {
	if before == "" || after == "" {
		return []Hunk{{0, len(before), after}}
	}
	ids := map[string]int32{}
	a, b := tokenize(before, length, ids), tokenize(after, length, ids)
	inA, inB := a.present(len(ids)), b.present(len(ids))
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
