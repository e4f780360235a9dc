package diff

import (
	"cmp"
	"slices"
	"strings"
)

// Merge applies two lists of hunks of one text together. A byte stays if neither
// deletes it, and what both insert at one place is there once. It also reports
// whether the lists meet, so that their order there was a free choice.
func Merge(base string, ours, theirs []Hunk) (merged string, met bool) {
	all := slices.Concat(ours, theirs)
	slices.SortStableFunc(all, func(a, b Hunk) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	var out strings.Builder
	at := 0
	for i, h := range all {
		text := h.Text
		if i > 0 && h.From <= at {
			met, text = true, beyond(all[i-1], h)
		}
		out.WriteString(base[at:max(at, h.From)])
		out.WriteString(text)
		at = max(at, h.To)
	}
	out.WriteString(base[at:])
	return out.String(), met
}

// beyond returns what h inserts that the hunk before it has not.
func beyond(before, h Hunk) string {
	switch {
	case before.From != h.From || before.To != h.To:
	case before.Text == h.Text, strings.HasSuffix(h.Text, "\n") && strings.HasPrefix(before.Text, h.Text):
		return ""
	case strings.HasSuffix(before.Text, "\n"):
		return strings.TrimPrefix(h.Text, before.Text)
	}
	return h.Text
}

// Trimmed returns hunks of a text that do the same, but only delete wherever
// that is enough. Unlike an insertion, a deletion may safely be made twice.
func Trimmed(text string, hunks []Hunk) (trimmed []Hunk) {
	for _, h := range hunks {
		i := strings.Index(text[h.From:h.To], h.Text)
		if i < 0 {
			trimmed = append(trimmed, h)
			continue
		}
		for _, cut := range []Hunk{{From: h.From, To: h.From + i}, {From: h.From + i + len(h.Text), To: h.To}} {
			if cut.From < cut.To {
				trimmed = append(trimmed, cut)
			}
		}
	}
	return trimmed
}
