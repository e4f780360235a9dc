package reconcile

import (
	"slices"
	"strings"

	"quire/internal/diff"
	"quire/piece"
)

// alike is the likeness from which one line passes for an edit of another.
const alike = 0.5

// A line is one of a text, and whether it is new since the file was last seen.
type line struct {
	text string
	at   int
	new  bool
}

// linesSince returns a text's lines, and the lines of the held text that it lacks.
func linesSince(held, text string) (lines []line, gone []string) {
	at, add := 0, func(part string, isNew bool) {
		for l := range strings.Lines(part) {
			start := 0
			if n := len(lines); n > 0 {
				start = lines[n-1].at + len(lines[n-1].text)
			}
			lines = append(lines, line{l, start, isNew})
		}
	}
	for _, h := range diff.Lines(held, text) {
		add(held[at:h.From], false)
		add(h.Text, true)
		at, gone = h.To, slices.AppendSeq(gone, strings.Lines(held[h.From:h.To]))
	}
	add(held[at:], false)
	return lines, gone
}

func within(lines []line, from, to int) []line {
	index := func(at int) int {
		i, _ := slices.BinarySearchFunc(lines, at, func(l line, at int) int { return l.at - at })
		return i
	}
	return lines[index(from):index(to)]
}

// sharesNews reports whether the file and the text have the same new line, and
// one too long for chance.
func (r region) sharesNews() bool { return shareNews(r.held, r.present, r.file) }

func shareNews(held, a, b string) bool {
	const tooLongForChance = 6
	news := map[string]bool{}
	first, _ := linesSince(held, a)
	for _, l := range first {
		news[l.text] = l.new && ink(l.text) >= tooLongForChance || news[l.text]
	}
	second, _ := linesSince(held, b)
	return slices.ContainsFunc(second, func(l line) bool { return l.new && news[l.text] })
}

// base returns what to take a region's file as an edit of: the held text, with
// those of the file's changes that the document has been through too. It reports
// whether it guessed that the file's writer edited such a change.
func (r region) base(trail *Trail, ahead bool) (base string, guessed bool) {
	if r.file == r.present || trail.had(r.passages, r.file) {
		return r.file, false
	}
	at := func(i int) piece.Text { p := r.passages[i]; return trail.At(p.moment).Slice(p.from, p.to) }
	nearest := at(newSearch(len(r.passages), at, piece.FromString(r.file)).run()).String()
	if !ahead && !shareNews(r.held, nearest, r.file) {
		return r.held, false
	}
	then, gone := linesSince(r.held, nearest)
	file, _ := linesSince(r.held, r.file)
	hunks, shift := diff.Lines(nearest, r.file), 0
	for i, h := range hunks {
		var edited bool
		hunks[i].Text, edited = common(within(then, h.From, h.To), within(file, h.From+shift, h.From+shift+len(h.Text)), gone, ahead)
		shift, guessed = shift+h.Growth(), guessed || edited
	}
	return diff.Apply(nearest, hunks), guessed
}

// mostPairs bounds the lines that are compared with one another in one place.
const mostPairs = 1 << 14

// common returns the lines that both sides started from, where a moment and the
// file differ. A new line of the moment's is left out, so that it stays in the
// text, unless the file is ahead and has a line like it.
func common(then, file []line, gone []string, ahead bool) (text string, edited bool) {
	var old strings.Builder
	sources := map[string]bool{}
	for _, f := range file {
		best, most, isNew := "", alike, false
		consider := func(candidate string, fresh bool) {
			if like := likeness(candidate, f.text); like >= most {
				best, most, isNew = candidate, like, fresh
			}
		}
		if !f.new {
			best = f.text
		} else if len(file)*(len(then)+len(gone)) <= mostPairs {
			for _, g := range gone {
				consider(g, false)
			}
			for _, l := range then {
				if ahead || !l.new {
					consider(l.text, true)
				}
			}
		}
		if isNew {
			sources[best] = true
		} else {
			old.WriteString(best)
		}
	}
	var kept strings.Builder
	for _, l := range then {
		if !l.new || sources[l.text] {
			kept.WriteString(l.text)
			edited = edited || l.new
		}
	}
	return kept.String() + old.String(), edited
}
