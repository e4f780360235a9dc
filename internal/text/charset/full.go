package charset

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// fullSuffix names the form of a two-byte encoding that keeps every code apart. Such
// encodings have several codes for some characters, and their encoders write only one,
// which is not always the usual one. The plain names must go on meaning those
// encoders, since journals hold texts that are to be saved with them.
const fullSuffix = "-full"

// lastSelector follows a character that has its second code, the one before it a
// character that has its third, and so on. They are variation selectors, which have no
// width, and no font uses these last ones.
const lastSelector = '\U000E01EF'

// A codeTable gives each code of an encoding a text of its own.
type codeTable struct{ texts, codes map[string]string }

// codeTables holds the tables that have been needed, as each takes milliseconds to make.
var codeTables sync.Map

func (c codec) codeTable() *codeTable {
	known, ok := codeTables.Load(c.name)
	if !ok {
		known, _ = codeTables.LoadOrStore(c.name, newCodeTable(c.table, c.rarity))
	}
	table, _ := known.(*codeTable)
	return table
}

func newCodeTable(enc encoding.Encoding, rarity func(code string) int) *codeTable {
	t := &codeTable{map[string]string{}, map[string]string{}}
	encoder := enc.NewEncoder()
	for text, codes := range codesOf(enc) {
		if len(codes) > 1 {
			chosen, _ := encoder.String(text) // with none, the lowest is first
			rank := func(code string) int {
				if code == chosen {
					return 2 * rarity(code)
				}
				return 2*rarity(code) + 1
			}
			slices.SortStableFunc(codes, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
		}
		own := text
		for i, code := range codes {
			t.texts[code], t.codes[own] = own, code
			own = text + string(lastSelector-rune(i))
		}
	}
	return t
}

// codesOf returns, in order, the codes of each character.
func codesOf(enc encoding.Encoding) map[string][]string {
	all, decoder := map[string][]string{}, enc.NewDecoder()
	var extend func(prefix string)
	extend = func(prefix string) {
		for b := range 256 {
			code := prefix + string([]byte{byte(b)})
			text, err := decoder.String(code)
			switch {
			case err == nil && !strings.ContainsRune(text, utf8.RuneError):
				all[text] = append(all[text], code)
			case prefix == "" || prefix == "\x8f" && b > 0xa0: // EUC-JP has codes of three bytes there
				extend(code)
			}
		}
	}
	extend("")
	return all
}

func (t *codeTable) decode(raw string) (string, bool) {
	var out strings.Builder
	for n := 1; raw != ""; n++ {
		if n > min(3, len(raw)) {
			return "", false
		}
		if text, ok := t.texts[raw[:n]]; ok {
			out.WriteString(text)
			raw, n = raw[n:], 0
		}
	}
	return out.String(), true
}

// encode returns the codes for as much of text as it can hold, and that much's length.
func (t *codeTable) encode(text string) (raw []byte, done int) {
	for done < len(text) {
		_, first := utf8.DecodeRuneInString(text[done:])
		_, second := utf8.DecodeRuneInString(text[done+first:])
		if code, ok := t.codes[text[done:done+first+second]]; ok {
			raw, done = append(raw, code...), done+first+second
		} else if code, ok := t.codes[text[done:done+first]]; ok {
			raw, done = append(raw, code...), done+first
		} else {
			break
		}
	}
	return raw, done
}

// These rank the codes that Windows would not write.

func big5Rarity(code string) int {
	switch {
	case code < "\xa1" || code >= "\xfa" || code >= "\xc6\xa1" && code < "\xc9": // Hong Kong's, and other additions
		return 2
	case code == "\xa2\xcc" || code == "\xa2\xce": // two ideographs, again among the numerals
		return 1
	}
	return 0
}

func shiftJISRarity(code string) int {
	if code >= "\xed" && code < "\xef" { // NEC's copy of IBM's additions
		return 1
	}
	return 0
}

func noRarity(string) int { return 0 }
