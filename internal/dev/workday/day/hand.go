//go:build unix

package day

import (
	"fmt"
	"slices"
	"strings"

	"quire/internal/dev/intent"
)

// A line is the tokens that must be in one line of the text. The first starts it.
type line struct{ tokens []intent.Token }

func (s *stage) newLine(words int) *line {
	l := &line{[]intent.Token{s.ledger.Line()}}
	for range words {
		l.tokens = append(l.tokens, s.ledger.Word(l.tokens[0]))
	}
	return l
}

func (l *line) String() string { return spell(l.tokens) }

func spell(tokens []intent.Token) string { return strings.Trim(fmt.Sprint(tokens), "[]") }

// A card is the right to edit at one token.
type card struct {
	token intent.Token
	line  *line
	whole bool // the same hand holds the rest of the line
}

// A hand is the cards of one actor.
type hand struct {
	cards      []card
	wholeLines bool // it takes no card of a line that others edit
}

// A verb is a kind of change.
type verb string

const (
	addWords    verb = "adds words after"
	addLine     verb = "adds a line above"
	replaceWord verb = "replaces"
	deleteWord  verb = "deletes"
	deleteLine  verb = "deletes the line of"
)

// A change is one edit, at a token.
type change struct {
	verb           verb
	at             intent.Token
	added, removed []intent.Token
}

func (c change) String() string {
	return fmt.Sprintf("%s %s: +%v -%v", c.verb, c.at, c.added, c.removed)
}

// deal gives each line to one hand, or its tokens to several.
func (d *sharedDay) deal(hands []*hand) {
	for _, h := range hands {
		h.cards = nil
	}
	sharers := slices.DeleteFunc(slices.Clone(hands), func(h *hand) bool { return h.wholeLines })
	d.lines = slices.DeleteFunc(d.lines, func(l *line) bool { return len(l.tokens) == 0 })
	for i, n := range d.rand.Perm(len(d.lines)) {
		l, whole := d.lines[n], i < len(d.lines)/2
		for _, t := range l.tokens {
			h := hands[i%len(hands)]
			if !whole {
				h = pick(d.stage, sharers)
			}
			h.cards = append(h.cards, card{t, l, whole})
		}
	}
}

// choose picks a change, and enters it in the ledger. The hand must hold a card, and keeps one.
func (d *sharedDay) choose(h *hand, mustAdd bool) change {
	at := pick(d.stage, h.cards)
	if d.oneIn(2) { // people go back to what was just written
		at = pick(d.stage, h.cards[max(0, len(h.cards)-3):])
	}
	c := change{verb: addWords, at: at.token}
	first, mayDelete := at.token == at.line.tokens[0], !mustAdd && len(h.cards) > len(at.line.tokens)
	switch {
	case first && at.whole && mayDelete && d.oneIn(3):
		c.verb, c.removed = deleteLine, slices.Clone(at.line.tokens)
	case first && !d.oneIn(4):
		at = card{line: d.newLine(d.rand.IntN(4)), whole: true}
		c.verb, c.added = addLine, slices.Clone(at.line.tokens)
		d.lines = append(d.lines, at.line)
	case !first && mayDelete && d.oneIn(3):
		c.verb, c.removed = deleteWord, []intent.Token{at.token}
	default:
		if !first && d.oneIn(2) {
			c.verb, c.removed = replaceWord, []intent.Token{at.token}
		}
		for range 1 + d.rand.IntN(2) {
			c.added = append(c.added, d.ledger.Word(at.line.tokens[0]))
		}
		at.line.tokens = append(at.line.tokens, c.added...)
	}
	for _, t := range c.added {
		h.cards = append(h.cards, card{t, at.line, at.whole})
	}
	d.ledger.Delete(c.removed...)
	h.discard(c.removed)
	return c
}

// discard takes tokens out of play for good.
func (h *hand) discard(tokens []intent.Token) {
	h.cards = slices.DeleteFunc(h.cards, func(c card) bool {
		gone := slices.Contains(tokens, c.token)
		if gone {
			c.line.tokens = slices.DeleteFunc(c.line.tokens, func(t intent.Token) bool { return t == c.token })
		}
		return gone
	})
}

// apply returns a text with the change made, as sed would make it. The text must hold c.at.
func (c change) apply(text string) string {
	before, after, _ := strings.Cut(text, string(c.at))
	start := strings.LastIndexByte(before, '\n') + 1
	switch c.verb {
	case addWords:
		return before + string(c.at) + " " + spell(c.added) + after
	case addLine:
		return text[:start] + spell(c.added) + "\n" + text[start:]
	case deleteLine:
		_, below, _ := strings.Cut(after, "\n")
		return text[:start] + below
	default:
		return before + spell(c.added) + after
	}
}
