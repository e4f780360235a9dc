package remark

import (
	"strings"
	"unicode/utf8"

	"quire/piece"
	"quire/undo"
)

const (
	contextSize = 32
	// Reach is how far from its place a thread's words are looked for.
	Reach = 512 << 10
	// A shorter passage could be anyone's words.
	leastTelling = 12
)

// An Anchor is a range in a version, and the words that were there.
type Anchor struct {
	Heads    []undo.ID `json:",omitempty"`
	From, To int

	Quote         Bytes `json:",omitempty" scrub:"words"` // only its start, if it is shorter than the range
	Before, After Bytes `json:",omitempty" scrub:"words"`
	// Unique has a bit for each of the passages that the text held only once. Only those can tell where the words were moved to.
	Unique int `json:",omitempty"`
	// Moves is how often the thread has been moved to get here.
	Moves int `json:",omitempty"`
	// Gone says that the words were not in that version. The range is then empty.
	Gone bool `json:",omitempty"`
}

func (a *Anchor) valid() bool {
	const mostHeads = 1000
	for _, head := range a.Heads {
		if !inRange(head.Counter) {
			return false
		}
	}
	return inRange(a.From, a.To, a.To-a.From, a.Moves) && len(a.Heads) <= mostHeads && len(a.Quote) <= MaxPassage && max(len(a.Before), len(a.After)) <= contextSize
}

// Quoting returns the anchor of a range, with no version, and with no passage marked as unique.
func Quoting(text piece.Text, from, to int) *Anchor {
	before := text.Slice(max(0, from-contextSize), from).String()
	for n := 0; n < utf8.UTFMax && before != "" && !utf8.RuneStart(before[0]); n++ {
		before = before[1:]
	}
	return &Anchor{
		From: from, To: to, Quote: Prefix(text.Slice(from, min(to, from+MaxPassage+1)).String(), MaxPassage),
		Before: Bytes(before), After: Prefix(text.Slice(to, min(text.Len(), to+contextSize+1)).String(), contextSize),
	}
}

// Whole reports whether the quotation is all of the words.
func (a *Anchor) Whole() bool { return a.Gone || len(a.Quote) == a.To-a.From }

// A passage is the quotation with some of its surroundings.
type passage struct {
	text  string
	quote int // where that starts
}

// passages returns the quotation with the rest of its lines, with either side alone, and by itself.
// Those leave out other lines, which stay behind when a paragraph is moved. The last two have them,
// for a line that only its neighbours tell from others, as in code.
func (a *Anchor) passages() [6]passage {
	before, quote, after := string(a.Before), string(a.Quote), string(a.After)
	above, below := neighbours(before, after)
	before = before[strings.LastIndexByte(before, '\n')+1:]
	after, _, _ = strings.Cut(after, "\n")
	if strings.HasSuffix(quote, "\n") {
		after = ""
	}
	return [...]passage{{before + quote + after, len(before)}, {before + quote, len(before)}, {quote + after, 0}, {quote, 0},
		{above + quote, len(above)}, {quote + below, 0}}
}

// neighbours cuts an anchor's surroundings down to its own line, and the one on each side.
func neighbours(before, after string) (above, below string) {
	lines := strings.SplitAfter(before, "\n")
	above = strings.Join(lines[max(0, len(lines)-2):], "")
	lines = strings.SplitAfter(after, "\n")
	return above, strings.TrimSuffix(strings.Join(lines[:min(2, len(lines))], ""), "\n")
}

// MarkUnique notes which passages can be told apart in the text around the anchor.
func (a *Anchor) MarkUnique(around string) {
	for i, p := range a.passages() {
		least := leastTelling
		if i == 0 {
			least /= 2 // it may be a whole heading
		}
		if _, once := only(around, p.text); once && a.Whole() && len(strings.TrimSpace(p.text)) >= least {
			a.Unique |= 1 << i
		}
	}
}

// Find returns where the quoted words start in a text, if it holds one of their unique passages once.
func (a *Anchor) Find(text string) (at int, found bool) {
	if a.Unique == 0 {
		return 0, false
	}
	for i, p := range a.passages() {
		if a.Unique&(1<<i) == 0 {
			continue
		}
		if at, once := only(text, p.text); once {
			return at + p.quote, true
		}
	}
	return 0, false
}

// Span returns the length of the longest passage.
func (a *Anchor) Span() int { return len(a.Before) + len(a.Quote) + len(a.After) }

func only(text, part string) (at int, once bool) {
	at = strings.Index(text, part)
	return at, part != "" && at >= 0 && !strings.Contains(text[at+1:], part)
}
