package reconcile

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"quire/internal/text/diff"
	"quire/piece"
)

func startsLine(text string, at int) bool { return at == 0 || text[at-1] == '\n' }

func lineStart(text string, at int) int { return strings.LastIndexByte(text[:at], '\n') + 1 }

// lineAfter returns the start of the line after the one that holds an offset.
func lineAfter(text string, at int) int {
	if i := strings.IndexByte(text[at:], '\n'); i >= 0 {
		return at + i + 1
	}
	return len(text)
}

// endsLine reports whether the rest of the text is in other lines than a hunk.
func endsLine(text string, h diff.Hunk) bool {
	return startsLine(text, h.To) && (strings.HasSuffix(h.Text, "\n") || h.Text == "" && startsLine(text, h.From))
}

func wholeLines(text string, h diff.Hunk) bool { return startsLine(text, h.From) && endsLine(text, h) }

// linesOf returns the range of the lines that a hunk changes.
func linesOf(text string, h diff.Hunk) (from, to int) {
	if endsLine(text, h) {
		return lineStart(text, h.From), h.To
	}
	return lineStart(text, h.From), lineAfter(text, h.To)
}

func blank(s string) bool { return strings.TrimSpace(s) == "" }

// nonSpaceLen counts the bytes that are not white space.
func nonSpaceLen(s string) (n int) {
	for field := range strings.FieldsSeq(s) {
		n += len(field)
	}
	return n
}

// sameButForSpace reports whether two texts differ in white space at most.
func sameButForSpace(a, b string) bool {
	bare := func(s string) string { return strings.Join(strings.FieldsFunc(s, unicode.IsSpace), "") }
	return bare(a) == bare(b)
}

// likeness returns the share of the longer line's ink that both have.
func likeness(a, b string) float64 {
	shared := nonSpaceLen(a)
	for _, h := range diff.Hunks(a, b) {
		shared -= nonSpaceLen(a[h.From:h.To])
	}
	return float64(shared) / float64(max(1, nonSpaceLen(a), nonSpaceLen(b)))
}

// A side is one of two texts that were made from one base.
type side int

const (
	ours   side = iota // the document's
	theirs             // the file's
)

// A group is a range of a base, with the hunks of both sides that lie in it.
type group struct {
	from, to int
	hunks    [2][]diff.Hunk
}

// A joiner reports whether the next hunk belongs with the one that reaches furthest so far.
type joiner func(base string, last, next sided) bool

type sided struct {
	diff.Hunk
	side side
}

// sorted returns both sides' hunks in order. At one place, the file's comes first.
func sorted(mine, other []diff.Hunk) (list []sided) {
	for _, h := range other {
		list = append(list, sided{h, theirs})
	}
	for _, h := range mine {
		list = append(list, sided{h, ours})
	}
	slices.SortStableFunc(list, func(a, b sided) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	return list
}

// groups sorts two sides' hunks of one base into groups. Hunks that overlap are always in one.
func groups(base string, mine, other []diff.Hunk, joins joiner) (all []group) {
	var last sided
	for i, h := range sorted(mine, other) {
		if i == 0 || h.From >= last.To && !joins(base, last, h) {
			all = append(all, group{from: h.From})
		}
		if h.To >= last.To {
			last = h
		}
		g := &all[len(all)-1]
		g.to, g.hunks[h.side] = last.To, append(g.hunks[h.side], h.Hunk)
	}
	return all
}

// text returns a range around the group as one side has it.
func (g group) text(base string, from, to int, s side) string {
	return diff.Apply(base[from:to], shifted(g.hunks[s], -from))
}

// lines returns the range of the whole lines that the group changes.
func (g group) lines(base string) (from, to int) {
	from, to = g.from, g.to
	for _, h := range slices.Concat(g.hunks[:]...) {
		if h.To == g.to {
			_, end := linesOf(base, h)
			to = max(to, end)
		}
	}
	return lineStart(base, from), to
}

func (g group) growth(s side) int { return growth(g.hunks[s]) }

func growth(hunks []diff.Hunk) (n int) {
	for _, h := range hunks {
		n += h.Growth()
	}
	return n
}

func shifted(hunks []diff.Hunk, by int) []diff.Hunk {
	moved := slices.Clone(hunks)
	for i := range moved {
		moved[i].From, moved[i].To = moved[i].From+by, moved[i].To+by
	}
	return moved
}

// A window is the part of some texts outside which they are all the same. The
// rules copy only that, so that a small change to a large file is cheap.
type window struct{ head, tail int }

// margin is how many unchanged lines a window keeps at each end.
const margin = 2

// windowOf returns the window of a base and other texts.
func windowOf(base piece.Text, others ...piece.Text) window {
	from, to := base.Len(), 0
	for _, other := range others {
		if hunks := diff.Texts(base, other); len(hunks) > 0 {
			from, to = min(from, hunks[0].From), max(to, hunks[len(hunks)-1].To)
		}
	}
	return around(base, min(from, to), to)
}

// around returns the window of a range.
func around(base piece.Text, from, to int) window {
	first, ok := base.LineAt(from)
	last, _ := base.LineAt(to)
	if !ok {
		return window{}
	}
	var w window
	w.head, _ = base.LineStart(max(0, first-margin))
	if end, ok := base.LineStart(last + 1 + margin); ok {
		w.tail = base.Len() - end
	}
	return w
}

func (w window) of(t piece.Text) string { return t.Slice(w.head, t.Len()-w.tail).String() }

// Same reports whether two texts have the same bytes.
func Same(a, b piece.Text) bool { return a.Len() == b.Len() && len(diff.Texts(a, b)) == 0 }
