package reconcile

import (
	"slices"
	"strings"

	"quire/internal/text/diff"
	"quire/piece"
)

// Changes returns the hunks between two texts, cut so that they merge well with
// other edits: see changes.
func Changes(before, after piece.Text) (hunks []diff.Hunk) {
	const apart = 64 << 10 // beyond this, the text between two changes is not copied
	all, shift := diff.Texts(before, after), 0
	near := func(a, b diff.Hunk) bool {
		return before.Len()-around(before, a.From, a.To).tail >= around(before, b.From, b.To).head
	}
	for len(all) > 0 {
		n, growth := 1, all[0].Growth()
		for ; n < len(all) && (all[n].From-all[n-1].To < apart || near(all[n-1], all[n])); n++ {
			growth += all[n].Growth()
		}
		w := around(before, all[0].From, all[n-1].To)
		end := before.Len() - w.tail
		part := changes(before.Slice(w.head, end).String(), after.Slice(w.head+shift, end+shift+growth).String())
		hunks, all, shift = append(hunks, shifted(part, w.head)...), all[n:], shift+growth
	}
	return hunks
}

// largestBlock is the most text of changed lines that is worth such care.
const largestBlock = 256 << 10

// changes is a diff by words that keeps lines apart. A plain one matches the
// spaces and line ends of unrelated lines, and whatever someone else does to one
// of them then lands in the other. Here a line either keeps a word and its end, or
// goes or comes whole. The hunks may touch.
func changes(before, after string) (hunks []diff.Hunk) {
	for _, lines := range diff.Lines(before, after) {
		old := before[lines.From:lines.To]
		if len(old)+len(lines.Text) > largestBlock {
			hunks = append(hunks, shifted(diff.Hunks(old, lines.Text), lines.From)...)
			continue
		}
		for _, gap := range diff.Gaps(old, lines.Text) {
			hunks = append(hunks, shifted(byLines(old[gap.From:gap.To], gap.Text, gap.From > 0), lines.From+gap.From)...)
		}
	}
	return hunks
}

// byLines cuts the gap between two words that stay: into the rest of the first
// word's line, whole lines, and the start of the second word's.
func byLines(old, now string, afterWord bool) []diff.Hunk {
	oldHead, nowHead := 0, 0
	if afterWord {
		oldHead, nowHead = strings.IndexByte(old, '\n')+1, strings.IndexByte(now, '\n')+1
	}
	oldTail, nowTail := strings.LastIndexByte(old, '\n')+1, strings.LastIndexByte(now, '\n')+1
	if splitOrJoined := afterWord && (oldHead == 0 || nowHead == 0); splitOrJoined {
		return diff.Hunks(old, now)
	}
	return slices.Concat(
		diff.Hunks(old[:oldHead], now[:nowHead]),
		shifted(diff.Lines(old[oldHead:oldTail], now[nowHead:nowTail]), oldHead),
		shifted(diff.Hunks(old[oldTail:], now[nowTail:]), oldTail),
	)
}
