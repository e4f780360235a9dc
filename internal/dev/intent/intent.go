// Package intent is an oracle for tests: it says whether a text holds what
// people and programs meant to write. Replicas that agree can still agree on a
// text that nobody wrote, and only such an oracle sees that.
//
// Everyone writes tokens, each of which is new. A line starts with a token, and
// the tokens that follow it belong to that line. A Ledger's state is every token
// and its fate. In the end a token that nobody deleted must be in the text
// exactly once, whole and in its line, and a deleted one must be gone.
package intent

import (
	"errors"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Token is a word that is written once. No part of one is a token, and it ends
// in a checksum, so that the parts of two do not make a third.
type Token string

type fate int

const (
	written fate = iota
	deleted
	unknown // it may be there, or a part of it, or nothing
)

type entry struct {
	line    Token // the first of its line
	fate    fate
	loose   bool // it need not be in its line
	tangled bool // nor there only once
}

// A Ledger holds the tokens of one text. It belongs to one goroutine.
type Ledger struct {
	tokens  []Token
	entries map[Token]*entry
	pattern *regexp.Regexp
}

// NewLedger returns a ledger with no tokens.
func NewLedger() *Ledger {
	return &Ledger{entries: map[Token]*entry{}, pattern: regexp.MustCompile(`w[0-9]+[a-p]{2}o*X`)}
}

// Line returns a new token to start a line with.
func (l *Ledger) Line() Token {
	t := l.Word("")
	l.entries[t].line = t
	return t
}

// Word returns a new token for the line that starts with another.
func (l *Ledger) Word(line Token) Token {
	number := strconv.Itoa(len(l.tokens))
	sum := crc32.ChecksumIEEE([]byte(number))
	// Lengths differ, since a merge that goes by likeness may depend on them.
	t := Token(fmt.Sprintf("w%s%c%c%sX", number, 'a'+rune(sum&15), 'a'+rune(sum>>4&15), strings.Repeat("o", int(sum>>8%6))))
	l.tokens, l.entries[t] = append(l.tokens, t), &entry{line: line}
	return t
}

// Delete notes that someone who saw the tokens deleted them.
func (l *Ledger) Delete(tokens ...Token) {
	for _, t := range tokens {
		if e := l.entries[t]; e.fate == written {
			e.fate = deleted
		}
	}
}

// Excuse lets the tokens be there or not: the typing was lost in a crash, or the
// user was told that Quire had to guess. They still must not be there twice.
func (l *Ledger) Excuse(tokens ...Token) {
	for _, t := range tokens {
		l.entries[t].fate = unknown
	}
}

// Loosen lets the tokens be in any line.
func (l *Ledger) Loosen(tokens ...Token) {
	for _, t := range tokens {
		l.entries[t].loose = true
	}
}

// Tangle says that the tokens were in text that two edits collided in, or that
// was deleted or moved meanwhile. They need only survive.
func (l *Ledger) Tangle(tokens ...Token) {
	for _, t := range tokens {
		l.entries[t].loose, l.entries[t].tangled = true, true
	}
}

// Find returns the tokens in a text, in order.
func (l *Ledger) Find(text string) (tokens []Token) {
	for _, word := range l.pattern.FindAllString(text, -1) {
		if l.entries[Token(word)] != nil {
			tokens = append(tokens, Token(word))
		}
	}
	return tokens
}

// Like returns the tokens that a word holds, or else may hold a part of.
func (l *Ledger) Like(word string) []Token {
	if l.entries[Token(word)] != nil {
		return []Token{Token(word)}
	}
	found, parts := l.Find(word), strings.SplitAfter(l.pattern.ReplaceAllString(word, "X"), "X")
	for _, part := range parts {
		for start := range strings.SplitSeq(strings.TrimSuffix(part, "X"), "w") {
			for _, t := range l.tokens {
				if part != "X" && part != "" && strings.HasPrefix(string(t), "w"+start) && (start != "" || strings.Contains(part+"w", "ww")) {
					found = append(found, t)
				}
			}
		}
	}
	return found
}

// Whole returns the tokens of a line that is nothing but its first token and
// others of that line, with one space between them. Otherwise someone is typing
// there, or two edits have met, and it returns nil.
func (l *Ledger) Whole(line string) (tokens []Token) {
	for word := range strings.SplitSeq(strings.TrimSuffix(line, "\n"), " ") {
		tokens = append(tokens, Token(word))
		if e := l.entries[Token(word)]; e == nil || e.line != tokens[0] {
			return nil
		}
	}
	return tokens
}

// Check returns what is wrong with the final text, or nil.
func (l *Ledger) Check(text string) error {
	lines := map[Token][]string{}
	var faults []error
	for line := range strings.Lines(text) {
		for _, t := range l.Find(line) {
			lines[t] = append(lines[t], line)
		}
		if rest := strings.Fields(l.pattern.ReplaceAllString(line, " ")); len(rest) > 0 && !l.explains(rest) {
			faults = append(faults, fmt.Errorf("nobody wrote %q, in %q", rest, line))
		}
	}
	for _, t := range l.tokens {
		if err := l.check(t, lines[t]); err != nil {
			faults = append(faults, err)
		}
	}
	return errors.Join(faults...)
}

func (l *Ledger) check(t Token, lines []string) error {
	e := l.entries[t]
	switch {
	case len(lines) > 1 && !e.tangled && !l.entries[e.line].tangled:
		return fmt.Errorf("%s is there %d times", t, len(lines))
	case e.fate == deleted && len(lines) > 0 && !e.tangled:
		return fmt.Errorf("%s was deleted, and is back", t)
	case e.fate != written:
		return nil
	case len(lines) == 0:
		return fmt.Errorf("%s is lost", t)
	case e.loose || l.entries[e.line].loose || l.entries[e.line].fate != written:
		return nil // it was typed in a line that someone deleted meanwhile
	}
	// Only what has lost its own line may stand between a token and the start of its line.
	before, _, _ := strings.Cut(lines[0], string(t))
	first := e.line
	for _, other := range l.Find(before + string(t)) {
		if o := l.entries[other]; o.line == other && o.fate == written && !o.loose && other != first {
			return fmt.Errorf("%s is in the line of %s: %q", t, other, lines[0])
		}
	}
	if !strings.Contains(before+string(t), string(first)) {
		return fmt.Errorf("%s has left the line of %s: %q", t, first, lines[0])
	}
	return nil
}

// explains reports whether each word can be made of parts of excused tokens.
func (l *Ledger) explains(words []string) bool {
	isPart := func(part string) bool {
		return slices.ContainsFunc(l.tokens, func(t Token) bool { return l.entries[t].fate == unknown && strings.Contains(string(t), part) })
	}
	for _, word := range words {
		for word != "" {
			n := len(word)
			for n > 0 && !isPart(word[:n]) {
				n--
			}
			if n == 0 {
				return false
			}
			word = word[n:]
		}
	}
	return true
}
