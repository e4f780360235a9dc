package quirefile

import (
	"errors"
	"fmt"
	"maps"
	"strconv"
	"strings"
	"unicode/utf8"

	"quire/collab"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// endsToken holds what a key or value must be quoted to contain.
const endsToken = ` {}|"`

// ErrNewer is the error for a file of a later version.
var ErrNewer = errors.New("it was written by a newer Quire; upgrade to open it")

// A DamageError names the first line that cannot be read.
type DamageError struct {
	Line   int // from 1
	Reason string
}

func (e *DamageError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Reason) }

// Decode returns the text that a file holds, with each paragraph's properties
// on all of its bytes. Its error is ErrNewer or a *DamageError.
func Decode(data []byte) (piece.Text, error) {
	r := reader{words: make([]byte, 0, len(data)), document: map[string]string{}, known: map[marks]piece.Props{}}
	number := 0
	for line := range strings.Lines(strings.TrimPrefix(string(data), "\ufeff")) {
		number++
		err := r.line(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"), number == 1)
		if errors.Is(err, ErrNewer) {
			return piece.Text{}, err
		} else if err != nil {
			return piece.Text{}, &DamageError{number, err.Error()}
		}
	}
	return r.text()
}

type reader struct {
	words    []byte // with a newline after each paragraph
	runs     []piece.Run
	document map[string]string
	known    map[marks]piece.Props
}

func (r *reader) text() (piece.Text, error) {
	if len(r.words) == 0 {
		r.words = append(r.words, '\n')
		r.cover(piece.Props{})
	}
	end, last := len(r.words)-1, r.runs[len(r.runs)-1]
	if r.runs = r.runs[:len(r.runs)-1]; last.From < end {
		r.runs = append(r.runs, piece.Run{From: last.From, To: end, Props: last.Props})
	}
	maps.Insert(r.document, last.Props.All())
	r.runs = append(r.runs, piece.Run{From: end, To: end + 1, Props: piece.Collect(maps.All(r.document))})
	return piece.FromRuns(string(r.words[:end]), r.runs)
}

// cover gives properties to the words that have none yet.
func (r *reader) cover(props piece.Props) {
	from, n := 0, len(r.runs)
	if n > 0 {
		from = r.runs[n-1].To
	}
	if n > 0 && r.runs[n-1].Props == props {
		r.runs[n-1].To = len(r.words)
	} else if from < len(r.words) {
		r.runs = append(r.runs, piece.Run{From: from, To: len(r.words), Props: props})
	}
}

func (r *reader) line(line string, first bool) error {
	switch {
	case isConflictMark(line):
		return errors.New("a merge conflict mark; keep one side and delete the marks")
	case first:
		return checkVersion(line)
	case !utf8.ValidString(line):
		return errors.New("bytes that are not UTF-8; save the file as UTF-8")
	case strings.HasPrefix(line, documentMark):
		list, rest, err := cutList(line[len(documentMark):], '}')
		if err != nil {
			return err
		} else if strings.TrimSpace(rest) != "" {
			return errors.New("words after a document property; move them to a line of their own")
		}
		return readList(r.document, list, collab.DocumentPrefix)
	}
	return r.paragraph(line)
}

func checkVersion(line string) error {
	rest, ok := strings.CutPrefix(line, magic)
	digits, more, _ := strings.Cut(rest, " ")
	n, _ := strconv.ParseUint(digits, 10, 64) // 0 if it is no number, and the greatest if too long
	switch {
	case ok && n > version:
		return ErrNewer
	case !ok || n != version || strings.TrimSpace(more) != "":
		return fmt.Errorf(`the first line must be "%s%d"`, magic, version)
	}
	return nil
}

func (r *reader) paragraph(line string) (err error) {
	var paragraph string
	if rest, ok := strings.CutPrefix(line, paragraphMark); ok {
		if paragraph, line, err = cutList(rest, '}'); err != nil {
			return err
		}
	}
	plain, err := r.props(marks{paragraph: paragraph})
	if err != nil {
		return err
	}
	for ended := false; !ended; {
		line = r.unescape(line)
		switch r.cover(plain); {
		case line == "":
			r.words, ended = append(r.words, '\n'), true
			r.cover(plain)
		case line[0] != '{':
			return errors.New(`a } that closes nothing; write \} for a brace`)
		default:
			if line, ended, err = r.span(line[1:], paragraph); err != nil {
				return err
			}
		}
	}
	return nil
}

// span reads what follows a span's opening brace, and reports whether the span
// took in the newline.
func (r *reader) span(line, paragraph string) (rest string, ended bool, err error) {
	list, rest, err := cutList(line, '|')
	if err != nil {
		return "", false, err
	}
	props, err := r.props(marks{paragraph, list})
	if err != nil {
		return "", false, err
	}
	if rest = r.unescape(rest); strings.HasPrefix(rest, newlineMark) {
		// Once words are added after the span, the newline is no longer in it.
		if rest = rest[len(newlineMark):]; rest == "}" {
			r.words, ended = append(r.words, '\n'), true
		}
	}
	if !strings.HasPrefix(rest, "}") {
		return "", false, errors.New("a { that is not closed; add } before the next { or the end of the line")
	}
	r.cover(props)
	return rest[1:], ended, nil
}

// unescape takes in words up to the next markup, and returns what is left.
func (r *reader) unescape(line string) string {
	for {
		i := strings.IndexAny(line, `{}\`)
		if i < 0 {
			i = len(line)
		}
		r.words, line = append(r.words, line[:i]...), line[i:]
		if line == "" || line[0] != '\\' || strings.HasPrefix(line, newlineMark+"}") {
			return line
		}
		b, n := escaped(line)
		r.words, line = append(r.words, b), line[n:]
	}
}

// escaped returns the byte that a leading backslash stands for, and the length
// of the escape.
func escaped(s string) (b byte, n int) {
	if len(s) >= 2 && strings.IndexByte(`{}\`, s[1]) >= 0 {
		return s[1], 2
	}
	if len(s) >= 4 && s[1] == 'x' {
		if code, err := strconv.ParseUint(s[2:4], 16, 8); err == nil && code != '\n' {
			return byte(code), 4
		}
	}
	return '\\', 1
}

func (r *reader) props(m marks) (piece.Props, error) {
	props, ok := r.known[m]
	if ok {
		return props, nil
	}
	pairs := map[string]string{}
	if err := readList(pairs, m.paragraph, collab.ParagraphPrefix); err != nil {
		return props, err
	}
	if err := readList(pairs, m.character, ""); err != nil {
		return props, err
	}
	props = piece.Collect(maps.All(pairs))
	r.known[m] = props
	return props, nil
}

var errMarkup = errors.New(`markup that cannot be read; write {bold|words}, {:align=right} at a line's start, or \{ for a brace`)

// cutList parts a list of properties from what follows the byte that ends it.
func cutList(s string, end byte) (list, rest string, err error) {
	for at := 0; ; {
		i := strings.IndexAny(s[at:], `{}|"`)
		if i < 0 {
			return "", "", errMarkup
		}
		if at += i; s[at] == end {
			return s[:at], s[at+1:], nil
		}
		quoted, err := strconv.QuotedPrefix(s[at:])
		if err != nil {
			return "", "", errMarkup
		}
		at += len(quoted)
	}
}

func readList(pairs map[string]string, list, prefix string) error {
	for list = strings.TrimLeft(list, " "); list != ""; list = strings.TrimLeft(list, " ") {
		key, rest, ok := cutToken(list, endsToken+"=:!")
		value := schema.On
		if ok && strings.HasPrefix(rest, "=") {
			value, rest, ok = cutToken(rest[1:], endsToken)
		}
		if !ok || rest != "" && rest[0] != ' ' || prefix == "" && !schema.IsCharacter(key) {
			return errMarkup
		}
		pairs[prefix+key], list = value, rest
	}
	return nil
}

func cutToken(s, ends string) (token, rest string, ok bool) {
	if strings.HasPrefix(s, `"`) {
		quoted, _ := strconv.QuotedPrefix(s) // if there is none, Unquote fails
		token, err := strconv.Unquote(quoted)
		return token, s[len(quoted):], err == nil
	}
	i := strings.IndexAny(s, ends)
	if i < 0 {
		i = len(s)
	}
	return s[:i], s[i:], i > 0
}
