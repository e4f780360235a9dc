package search

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// longestSpelling is how many times longer than a literal its match may be.
const longestSpelling = 4

// A literal is a query that is no regular expression. It and the text are compared in
// one spelling. That is slow, so a query in ASCII reads the text as it is, until it
// meets one of the few other characters that could stand for a part of it.
type literal struct {
	text    []byte
	fold    bool
	respell bool // it is Unicode beyond ASCII

	standIns string            // those characters
	byLetter map[rune][]string // and for each of the query's letters, those that may hide it
}

func newLiteral(query string, fold bool) *literal {
	l := &literal{text: []byte(query), fold: fold, byLetter: map[rune][]string{}}
	if !utf8.ValidString(query) {
		return l
	}
	if !isASCII(l.text) {
		l.text = composed(l.text).text
		if fold {
			l.text = evenlyFolded(l.text).text
		}
		l.respell = true
		return l
	}
	for _, s := range [...]struct {
		char, ascii string
		folded      bool
	}{
		{"\u212a", "K", false}, {"\u037e", ";", false}, {"\u1fef", "`", false},
		{"\u212a", "k", true}, {"ſ", "s", true}, {"ßẞ", "ss", true}, {"ﬅﬆ", "st", true},
		{"ﬀ", "ff", true}, {"ﬁ", "fi", true}, {"ﬂ", "fl", true}, {"ﬃ", "ffi", true}, {"ﬄ", "ffl", true},
	} {
		if (fold || !s.folded) && strings.Contains(query, s.ascii) {
			l.standIns += s.char
			for _, letter := range slices.Compact([]rune(s.ascii)) {
				l.byLetter[letter] = append(l.byLetter[letter], strings.Split(s.char, "")...)
			}
		}
	}
	return l
}

func isASCII(b []byte) bool {
	const highBits = 0x8080808080808080
	for len(b) >= 8 && binary.LittleEndian.Uint64(b)&highBits == 0 {
		b = b[8:]
	}
	return !slices.ContainsFunc(b, func(c byte) bool { return c >= utf8.RuneSelf })
}

// hasStandIn reports whether one starts in data[from:to], or lies across from.
func (l *literal) hasStandIn(data []byte, from, to int) bool {
	for at := max(0, from-2); at < to; at++ {
		if data[at] >= utf8.RuneSelf {
			if r, _ := utf8.DecodeRune(data[at:]); strings.ContainsRune(l.standIns, r) {
				return true
			}
		}
	}
	return false
}

// each offers the matches from one offset on, at least as far as another.
func (l *literal) each(data []byte, from, to int, accept func([]int) bool) {
	if !l.respell {
		var finished bool
		from, finished = l.eachAsSpelt(data, from, to, l.standIns != "", accept)
		if finished {
			return
		}
	}
	steps := []func([]byte) rewriting{composed}
	if l.fold {
		steps = append(steps, evenlyFolded)
	}
	for _, rewrite := range steps {
		w := rewrite(data)
		data, from, to, accept = w.text, w.toText(from), w.toText(to), w.back(accept)
	}
	l.eachAsSpelt(data, from, to, false, accept)
}

// eachAsSpelt looks for whichever of the literal's bytes is rarest here, which the
// processor does many bytes at a time, and checks each place that has it. If it is wary
// and meets a stand-in, it stops, and says where to go on from.
func (l *literal) eachAsSpelt(data []byte, from, to int, wary bool, accept func([]int) bool) (resume int, finished bool) {
	rest := data[min(from, len(data)):]
	offset, targets := l.rarest(rest[:min(len(rest), 16<<10, 512+len(rest)/16)]) // counting is far slower than searching
	for _, char := range l.byLetter[rune(l.text[offset])] {                      // a match with one would lack that byte
		if wary && bytes.Contains(data, []byte(char)) {
			return from, false
		}
	}
	next, groups := make([]int, len(targets)), make([]int, 2)
	for i := range next {
		next[i] = -1
	}
	for at := from + offset; at < len(data); {
		hit := len(data)
		for i, target := range targets {
			if next[i] < at {
				next[i] = bytes.IndexByte(data[at:], target)
				if next[i] < 0 {
					next[i] = len(data) - at
				}
				next[i] += at
			}
			hit = min(hit, next[i])
		}
		start, end := hit-offset, hit-offset+len(l.text)
		if end > len(data) { // no stand-in is shorter than what it stands for
			break
		}
		at = hit + 1
		switch {
		case l.differsAt(data, hit, offset):
		case l.fold && bytes.EqualFold(data[start:end], l.text) || bytes.Equal(data[start:end], l.text):
			if start >= to {
				return from, true
			}
			groups[0], groups[1] = start, end
			if accept(groups) {
				at, from = end+offset, end
			}
		case wary && l.hasStandIn(data, start, end):
			return from, false
		}
	}
	return from, true
}

// differsAt rules out most places cheaply, by a byte next to the one that was found.
func (l *literal) differsAt(data []byte, hit, offset int) bool {
	step := 1
	if offset > 0 {
		step = -1
	} else if len(l.text) == 1 {
		return false
	}
	got, want := data[hit+step], l.text[offset+step]
	return got|want < utf8.RuneSelf && got|0x20 != want|0x20
}

// rarest returns an offset in the literal, and the bytes that a match may have there.
func (l *literal) rarest(sample []byte) (offset int, targets []byte) {
	var counts [256]int
	for _, b := range sample {
		counts[b]++
	}
	least := len(sample) + 1
	for at := 0; at < len(l.text); {
		r, size := utf8.DecodeRune(l.text[at:])
		at += size
		ends, count := []byte{l.text[at-1]}, counts[l.text[at-1]]
		for other := unicode.SimpleFold(r); l.fold && other != r; other = unicode.SimpleFold(other) {
			if b := utf8.AppendRune(nil, other); len(b) == size {
				ends, count = append(ends, b[size-1]), count+counts[b[size-1]]
			}
		}
		count += len(l.byLetter[r]) * (1 + len(sample)/2048) // about what it costs to look for each stand-in
		if count < least || targets == nil {
			least, offset, targets = count, at-1, ends
		}
	}
	return offset, targets
}
