package replay

import (
	"bytes"
	"path"
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/collab"
	"quire/internal/document/form"
	"quire/internal/language"
	"quire/internal/review/remark"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/internal/text/charset"
	"quire/layout"
	"quire/piece"
)

// substitute returns what a letter, digit or accent becomes: one of the same length
// and width, and if it can be, of the same script, so that legacy encodings hold it.
func substitute(r rune) rune {
	candidates := "éẋ字𝐱𠀀"
	switch {
	case '0' <= r && r <= '9':
		return '0'
	case unicode.Is(unicode.Variation_Selector, r), r == '\uff9e', r == '\uff9f': // nothing else joins a letter as these do
		return r
	case unicode.Is(unicode.Mc, r):
		candidates = "\u093e\U00011000"
	case unicode.IsMark(r):
		candidates = "\u0301\u20d7\U000101fd"
	case !unicode.In(r, unicode.L, unicode.N, unicode.Co, unicode.Other_Alphabetic):
		return r
	case r < utf8.RuneSelf:
		return 'x'
	case unicode.Is(unicode.Cyrillic, r):
		candidates = "х" + candidates
	case unicode.Is(unicode.Greek, r):
		candidates = "χ" + candidates
	case unicode.In(r, unicode.Hiragana, unicode.Katakana):
		candidates = "のｱ" + candidates
	case unicode.Is(unicode.Hangul, r):
		candidates = "가\u1161" + candidates
	}
	var best rune
	for _, c := range candidates {
		if utf8.RuneLen(c) != utf8.RuneLen(r) {
			continue
		}
		best = c
		if layout.Width(string(c)) == layout.Width(string(r)) {
			break
		}
	}
	return best
}

// replaceLetters replaces letters and digits. Bytes that are not UTF-8 may be letters
// in some other encoding, so they all become one such byte.
func (s *scrubber) replaceLetters(text string) string {
	out := make([]byte, 0, len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		text = text[size:]
		if r == utf8.RuneError && size == 1 {
			out = append(out, 0xff)
			continue
		}
		if _, known := s.substitutes[r]; !known {
			s.substitutes[r] = substitute(r)
		}
		out = utf8.AppendRune(out, s.substitutes[r])
	}
	return string(out)
}

// masked is for words that only a secret can make private.
func (s *scrubber) masked(text string) string {
	if s.surveying {
		s.secrets.discover(text)
		return text
	}
	return s.secrets.mask(text)
}

func (s *scrubber) words(text string) string {
	text = s.masked(text)
	if s.scrub && !s.surveying {
		return s.replaceLetters(text)
	}
	return text
}

// path keeps a file's ending, unless that is too long to be one.
func (s *scrubber) path(name string) string {
	ending := path.Ext(name)
	if len(ending) > len(".html") && schema.KindOf(name) == schema.Plain || len(ending) != utf8.RuneCountInString(ending) {
		ending = ""
	}
	stem := len(name) - len(ending)
	hidden := []byte(s.words(name)[:stem] + s.masked(name)[stem:])
	for from := 0; from < stem && s.scrub && !s.surveying; {
		to := from + strings.IndexAny(name[from:]+"/", `/\`)
		s.tellApart(name[from:to], hidden[from:to], min(to, stem)-from)
		from = to + 1
	}
	return string(hidden)
}

var countingFrom = map[byte]string{'x': "xyzabcdefghijklmnopqrstuvw", '0': "0123456789"}

// tellApart keeps two names from becoming one, which the editor would take for one file. The
// stand-ins in a later one's stem count on from x and 0. That shows only that they differed.
func (s *scrubber) tellApart(name string, hidden []byte, stem int) {
	shape := string(hidden)
	if !slices.Contains(s.alike[shape], name) {
		s.alike[shape] = append(s.alike[shape], name)
	}
	for i, n := stem-1, slices.Index(s.alike[shape], name); i >= 0 && n > 0; i-- {
		if digits := countingFrom[hidden[i]]; digits != "" {
			hidden[i], n = digits[n%len(digits)], n/len(digits)
		}
	}
}

func (s *scrubber) style(name string) string {
	if slices.Contains(schema.Sheet{}.Names(), name) {
		return name
	}
	return s.words(name)
}

// property keeps the keys and values that are the program's own words.
func (s *scrubber) property(key, value string) (string, string) {
	if name, ok := strings.CutPrefix(key, schema.StylePrefix); ok {
		pairs := strings.Split(value, " ")
		for i, pair := range pairs {
			if k, v, ok := strings.Cut(pair, "="); ok {
				k, v = s.property(k, v)
				pairs[i] = k + "=" + v
			} else if pair != "plain" {
				pairs[i] = s.words(pair)
			}
		}
		return schema.StylePrefix + s.style(name), strings.Join(pairs, " ")
	}
	var own bool
	switch key {
	case schema.Style:
		return key, s.style(value)
	case schema.Link, schema.Picture, schema.Description, schema.TitleKey, schema.AuthorKey, schema.LanguageKey:
	case schema.InCell, schema.InNote, schema.NoteMark: // ids that Quire made up, and which must stay apart
		own = len(value) < 100 && strings.Trim(value, "0123456789abcdefghijklmnopqrstuvwxyz.") == "" || strings.Trim(value, "^0123456789") == ""
	case schema.Script, schema.Task, schema.Field, schema.Header, schema.LineBreak:
		own = slices.Contains([]string{schema.Super, schema.Sub, schema.ToDo, schema.Done, schema.PageBreak, schema.Contents, schema.On}, value)
	case schema.Bold, schema.Italic, schema.Underline, schema.Strike, schema.Code, collab.DocumentPrefix + "source":
		own = value == schema.On || value == schema.Off
	case schema.Colour, schema.Highlight:
		_, own = schema.RGB(value, false)
	case schema.Align, schema.List:
		own = slices.Contains([]string{schema.Left, schema.Centre, schema.Right, schema.Justify, schema.Bullet, schema.Number}, value)
	case schema.Indent:
		own = len(value) == 1
	case collab.DocumentPrefix + "encoding":
		own = slices.Contains(charset.Names(), charset.Encoding(value))
	default:
		prefix := 0
		if !schema.IsCharacter(key) {
			prefix = strings.Index(key, ".") + 1
		}
		key = key[:prefix] + s.words(key[prefix:])
	}
	if own {
		return key, value
	}
	return key, s.words(value)
}

func (s *scrubber) props(old piece.Props) (props piece.Props) {
	for key, value := range old.All() {
		props = props.With(s.property(key, value))
	}
	return props
}

// text rewrites a whole text, and learns what its sum becomes.
func (s *scrubber) text(old piece.Text) piece.Text {
	runs := slices.Collect(old.Runs(0, old.Len()+1))
	for i := range runs {
		runs[i].Props = s.props(runs[i].Props)
	}
	text, err := piece.FromRuns(s.words(old.String()), runs)
	s.fail(err)
	if !s.surveying {
		before, _ := collab.Hash(old) // both are in memory
		s.sums[before], _ = collab.Hash(text)
	}
	return text
}

// threadLines rewrites the records at the end of a .quire file. One that is malformed might
// hold anything, so it becomes another that is malformed.
func (s *scrubber) threadLines(raw []byte) (lines [][]byte) {
	if !form.IsQuire(s.filePath) {
		return nil
	}
	for _, line := range quirefile.Threads(raw) {
		r, err := remark.Decode(line)
		if err != nil {
			r = &remark.Record{}
		}
		s.walk(reflect.ValueOf(r))
		lines = append(lines, r.Encode())
	}
	return lines
}

// file rewrites a file's bytes, in the form that they have.
func (s *scrubber) file(raw []byte) []byte {
	hits := s.secrets.hits
	old, err := form.Read(s.filePath, raw)
	if err != nil { // a newer .quire file, which is refused for its first line
		first, rest, _ := bytes.Cut(raw, []byte{'\n'})
		return []byte(s.masked(string(first)) + "\n" + s.words(string(rest)))
	}
	if s.surveying {
		s.fileTexts[language.Sum(old.String())] = old
	}
	text, threads := s.text(old), s.threadLines(raw)
	if s.surveying || !s.scrub && hits == s.secrets.hits && len(threads) == 0 { // ids change even if no words do
		return raw
	}
	if _, err := quirefile.Decode(raw); err == nil && schema.KindOf(s.filePath) == schema.Quire {
		return quirefile.EncodeWithThreads(text, threads)
	}
	// An encoding is guessed from the letters. If it no longer would be, it is
	// better lost than the places of everything in the text.
	data, err := form.Content{Text: text}.Bytes()
	if read, _ := charset.Decode(data); err != nil || read != text.String() {
		return []byte(strings.ReplaceAll(text.String(), "\xff", "?"))
	}
	return data
}
