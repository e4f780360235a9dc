package reconcile

import (
	"slices"
	"strings"
	"unicode"

	"quire/internal/text/diff"
)

// keepEditedLines settles the lines that one side has written in and the other has
// deleted. Such a line stays, whole: its new words alone would mean nothing, and
// would join the next line. It returns the file's hunks, and where in the base
// that brings back some of what was deleted.
func keepEditedLines(base string, mine, other []diff.Hunk) (settled []diff.Hunk, collided []int) {
	for _, g := range groups(base, mine, other, inSameLine) {
		var deleted, edited [2][]span
		for s := range g.hunks {
			deleted[s] = deletedLines(base, g.hunks[s])
		}
		for s := range g.hunks {
			edited[s] = editedLines(base, g.hunks[s], deleted[1-s])
			for _, lines := range edited[s] {
				if was := base[lines.from:lines.to]; keepsAnyWord(was, diff.Apply(was, shifted(inside(g.hunks[s], lines), -lines.from))) {
					collided = append(collided, lines.from)
				}
			}
		}
		hunks := g.hunks[theirs]
		for _, lines := range edited[theirs] {
			in := inside(hunks, lines)
			at := slices.Index(hunks, in[0])
			whole := diff.Hunk{From: lines.from, To: lines.to, Text: diff.Apply(base[lines.from:lines.to], shifted(in, -lines.from))}
			hunks = slices.Replace(hunks, at, at+len(in), whole)
		}
		for _, lines := range edited[ours] {
			if at := slices.IndexFunc(hunks, func(h diff.Hunk) bool { return h.From <= lines.from && lines.to <= h.To }); at >= 0 {
				h := hunks[at]
				hunks = slices.Replace(hunks, at, at+1, diff.Hunk{From: h.From, To: lines.from, Text: h.Text}, diff.Hunk{From: lines.to, To: h.To})
			}
		}
		settled = append(settled, slices.DeleteFunc(hunks, func(h diff.Hunk) bool { return h.From == h.To && h.Text == "" })...)
	}
	slices.Sort(collided)
	return settled, collided
}

func inSameLine(base string, last, next sided) bool {
	return last.To == next.From || !strings.Contains(base[last.To:next.From], "\n")
}

func deletedLines(base string, hunks []diff.Hunk) (spans []span) {
	for _, h := range hunks {
		if h.From < h.To && wholeLines(base, h) {
			spans = append(spans, span{h.From, h.To})
		}
	}
	return spans
}

// editedLines returns the lines within some spans in which hunks write, and which
// they do not reach out of.
func editedLines(base string, hunks []diff.Hunk, within []span) (spans []span) {
	for _, h := range hunks {
		if len(within) == 0 || h.Text == "" || wholeLines(base, h) || blank(h.Text) && isLayout(base, h) {
			continue
		}
		lines := span{lineStart(base, h.From), lineAfter(base, h.To)}
		straddles := func(o diff.Hunk) bool {
			return o.From < lines.from && o.To > lines.from || o.From < lines.to && (o.To > lines.to || o.To == lines.to && !endsLine(base, o))
		}
		if n := len(spans); h.From < lines.to && (n == 0 || spans[n-1].to <= lines.from) && !slices.ContainsFunc(hunks, straddles) &&
			slices.ContainsFunc(within, func(s span) bool { return s.from <= lines.from && lines.to <= s.to }) {
			spans = append(spans, lines)
		}
	}
	return spans
}

// inside returns the hunks that change some lines, and not those that add lines before them.
func inside(hunks []diff.Hunk, lines span) []diff.Hunk {
	return slices.DeleteFunc(slices.Clone(hunks), func(h diff.Hunk) bool {
		return h.From < lines.from || h.From >= lines.to || h.To > lines.to || h.To == lines.from && strings.HasSuffix(h.Text, "\n")
	})
}

// keepsAnyWord reports whether an edited line has more of the old one than punctuation.
func keepsAnyWord(old, now string) bool {
	gaps := diff.Gaps(old, now)
	for i := range gaps {
		gaps[i].Text = ""
	}
	return strings.ContainsFunc(diff.Apply(old, gaps), func(r rune) bool { return unicode.In(r, unicode.L, unicode.N) })
}
