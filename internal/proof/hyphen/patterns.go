// Package hyphen finds where words may be broken, by Liang's method, with the patterns that the
// system keeps for LibreOffice. Patterns never change once read, and a Library reads each file once.
package hyphen

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
)

// Patterns is one language's.
type Patterns struct {
	compounds, syllables level // the first finds the parts of a word, and is empty in most languages
	word, part           margins
}

// margins is the fewest letters that may stand before and after a break.
type margins struct{ left, right int }

// A level holds a weight for each gap in each pattern, by its letters. An odd one allows a break, and the greatest counts.
type level struct {
	weights map[string][]byte
	longest int // in letters
}

// Parse reads a file such as hyph_en_US.dic. It leaves out the patterns that change a word's letters.
func Parse(data []byte) (*Patterns, error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	p := &Patterns{}
	limits := map[string]*int{
		"LEFTHYPHENMIN": &p.word.left, "RIGHTHYPHENMIN": &p.word.right,
		"COMPOUNDLEFTHYPHENMIN": &p.part.left, "COMPOUNDRIGHTHYPHENMIN": &p.part.right,
	}
	for line := range strings.Lines(text) {
		switch first, rest, _ := strings.Cut(strings.TrimSpace(line), " "); {
		case first == "" || first == "NOHYPHEN" || strings.ContainsAny(first, "%#/"):
		case first == "NEXTLEVEL":
			p.compounds, p.syllables = p.syllables, level{}
		case limits[first] != nil:
			*limits[first], _ = strconv.Atoi(strings.TrimSpace(rest)) // no number leaves the default
		default:
			p.syllables.add(first)
		}
	}
	p.word = margins{cmp.Or(p.word.left, 2), cmp.Or(p.word.right, 2)}
	p.part = margins{cmp.Or(p.part.left, p.word.left), cmp.Or(p.part.right, p.word.right)}
	return p, nil
}

// decode returns all but the first line, which names the encoding.
func decode(data []byte) (string, error) {
	first, rest, _ := bytes.Cut(data, []byte("\n"))
	simple := strings.NewReplacer("microsoft-cp", "windows", "-", "", " ", "", "\r", "", "\ufeff", "")
	name := simple.Replace(strings.ToLower(string(first)))
	if name == "utf8" {
		return string(rest), nil
	}
	for _, encoding := range charmap.All {
		if simple.Replace(strings.ToLower(fmt.Sprint(encoding))) == name {
			return encoding.NewDecoder().String(string(rest))
		}
	}
	return "", fmt.Errorf("the patterns are in an unknown encoding, %.20q", first)
}

func (l *level) add(pattern string) {
	letters, weights := []rune{}, []byte{0}
	for _, r := range pattern {
		if '0' <= r && r <= '9' {
			weights[len(letters)] = byte(r - '0')
		} else {
			letters, weights = append(letters, r), append(weights, 0)
		}
	}
	if l.weights == nil {
		l.weights = map[string][]byte{}
	}
	l.weights[string(letters)], l.longest = weights, max(l.longest, len(letters))
}

// breaks returns how many letters stand before each break.
func (l *level) breaks(letters []rune, m margins) (before []int) {
	dotted := slices.Concat([]rune{'.'}, letters, []rune{'.'})
	best := make([]byte, len(dotted)+1)
	for from := range dotted {
		for to := from + 1; to <= min(len(dotted), from+l.longest); to++ {
			for i, weight := range l.weights[string(dotted[from:to])] {
				best[from+i] = max(best[from+i], weight)
			}
		}
	}
	for n := max(1, m.left); n <= len(letters)-max(1, m.right); n++ {
		if best[n+1]%2 == 1 {
			before = append(before, n)
		}
	}
	return before
}

// Breaks returns the offsets in a word at which a line may end. A word that has soft hyphens has none.
func (p *Patterns) Breaks(word string) (offsets []int) {
	if strings.Contains(word, "\u00ad") {
		return nil
	}
	var letters []rune
	var starts []int
	for at, r := range word + "'" {
		if unicode.IsLetter(r) || unicode.IsMark(r) {
			letters, starts = append(letters, unicode.ToLower(r)), append(starts, at)
			continue
		}
		for _, n := range p.inLetters(letters) {
			if n >= p.word.left && n <= len(letters)-p.word.right && !unicode.IsMark(letters[n]) {
				offsets = append(offsets, starts[n])
			}
		}
		letters, starts = letters[:0], starts[:0]
	}
	return offsets
}

// inLetters breaks a word between its parts, and then each part by itself.
func (p *Patterns) inLetters(letters []rune) (before []int) {
	from := 0
	for _, to := range append(p.compounds.breaks(letters, p.word), len(letters)) {
		m := p.part
		if from == 0 {
			m.left = p.word.left
		} else {
			before = append(before, from)
		}
		if to == len(letters) {
			m.right = p.word.right
		}
		for _, n := range p.syllables.breaks(letters[from:to], m) {
			before = append(before, from+n)
		}
		from = to
	}
	return before
}
