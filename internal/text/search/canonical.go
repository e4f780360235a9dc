package search

import (
	"sort"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// A rewriting is a text in which some stretches of a source are spelt another way.
type rewriting struct {
	text    []byte // the source itself, if nothing changed
	changes []change
}

// A change is one such stretch: where it is in the source, and in the text.
type change struct{ source, text Match }

// replace adds the source up to a stretch, and then that stretch's new spelling.
func (w *rewriting) replace(source []byte, from, to int, with []byte) {
	w.keep(source, from)
	w.changes = append(w.changes, change{Match{from, to}, Match{len(w.text), len(w.text) + len(with)}})
	w.text = append(w.text, with...)
}

// keep adds the source from the last change on.
func (w *rewriting) keep(source []byte, to int) {
	from := 0
	if n := len(w.changes); n > 0 {
		from = w.changes[n-1].source.To
	} else {
		w.text = make([]byte, 0, len(source))
	}
	w.text = append(w.text, source[from:to]...)
}

func (w *rewriting) finish(source []byte) rewriting {
	if w.changes == nil {
		return rewriting{text: source}
	}
	w.keep(source, len(source))
	return *w
}

// toText maps an offset in the source. One inside a change goes to its end.
func (w *rewriting) toText(at int) int {
	i := sort.Search(len(w.changes), func(i int) bool { return w.changes[i].source.From >= at })
	if i == 0 {
		return at
	}
	c := w.changes[i-1]
	return c.text.To + max(0, at-c.source.To)
}

// toSource maps an offset in the text. One inside a change goes to its end, and is not exact.
func (w *rewriting) toSource(at int) (mapped int, exact bool) {
	i := sort.Search(len(w.changes), func(i int) bool { return w.changes[i].text.From >= at })
	if i == 0 {
		return at, true
	}
	c := w.changes[i-1]
	return c.source.To + max(0, at-c.text.To), at >= c.text.To
}

// back returns what takes the matches in the text, and hands them on as matches in
// the source. It refuses one that has only a part of a change, such as half of ß.
func (w *rewriting) back(accept func([]int) bool) func([]int) bool {
	if w.changes == nil {
		return accept
	}
	return func(groups []int) bool {
		for i, at := range groups {
			exact := true
			if at >= 0 {
				groups[i], exact = w.toSource(at)
			}
			if !exact && i < 2 {
				return false
			}
		}
		return accept(groups)
	}
}

// composed rewrites a text in Unicode's form NFC.
func composed(source []byte) rewriting {
	var w rewriting
	var normal []byte
	set := unsettled()
	for done, at := 0, set.next(source, 0); at < len(source); at = set.next(source, done) {
		_, size := utf8.DecodeLastRune(source[done:at]) // the letter that it may belong to
		start := at - size
		for done = start; done <= at; {
			start = done
			done += max(1, norm.NFC.NextBoundary(source[start:], true))
		}
		normal = norm.NFC.Append(normal[:0], source[start:done]...)
		if string(normal) != string(source[start:done]) {
			w.replace(source, start, done, normal)
		}
	}
	return w.finish(source)
}

// unsettled is the characters without which a text is in NFC. Package norm can tell
// that too, but at a tenth of the speed.
var unsettled = sync.OnceValue(func() *runeSet {
	set := &runeSet{}
	var char []byte
	for _, span := range [][2]rune{{0x300, 0x3100}, {0xa600, 0xac00}, {0xf900, 0x11fff}, {0x16000, 0x17000}, {0x1bc00, 0x1ea00}, {0x2f800, 0x2fa20}} {
		for r := span[0]; r < span[1]; r++ {
			char = utf8.AppendRune(char[:0], r)
			if isUnsettled(char) {
				set.add(r)
			}
		}
	}
	return set
})

func isUnsettled(char []byte) bool {
	p := norm.NFC.Properties(char)
	return !p.BoundaryBefore() || p.Decomposition() != nil && norm.NFC.QuickSpan(char) < len(char)
}

// evenlyFolded rewrites the few letters, such as ß, that change their length when case
// is folded. The others are left to [bytes.EqualFold].
func evenlyFolded(source []byte) rewriting {
	var w rewriting
	set, forms := unevenFolds()
	for at := set.next(source, 0); at < len(source); at = set.next(source, at+1) {
		r, size := utf8.DecodeRune(source[at:])
		w.replace(source, at, at+size, forms[r])
	}
	return w.finish(source)
}

var unevenFolds = sync.OnceValues(func() (*runeSet, map[rune][]byte) {
	set, forms, fold := &runeSet{}, map[rune][]byte{}, cases.Fold()
	for _, letters := range []*unicode.RangeTable{unicode.Lu, unicode.Ll, unicode.Lt} {
		for _, span := range letters.R16 {
			for r := rune(span.Lo); r <= rune(span.Hi); r += rune(span.Stride) {
				if form := fold.String(string(r)); len(form) != utf8.RuneLen(r) || utf8.RuneCountInString(form) > 1 {
					set.add(r)
					forms[r] = []byte(form)
				}
			}
		}
	}
	return set, forms
})
