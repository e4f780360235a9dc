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

// tokenEnds lists the bytes that end a key or a value, unless it is quoted.
const tokenEnds = ` {}|"`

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
	d := decoder{text: make([]byte, 0, len(data)), document: map[string]string{}, cache: map[propertyLists]piece.Props{}}
	number := 0
	for line := range strings.Lines(strings.TrimPrefix(string(data), "\ufeff")) {
		number++
		err := d.line(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"), number == 1)
		if errors.Is(err, ErrNewer) {
			return piece.Text{}, err
		} else if err != nil {
			return piece.Text{}, &DamageError{number, err.Error()}
		}
	}
	return d.finish()
}

// A decoder collects the text and the runs of a file, line by line.
type decoder struct {
	version  uint64
	text     []byte // with a newline after each paragraph
	runs     []piece.Run
	document map[string]string // the document properties
	cache    map[propertyLists]piece.Props
}

// finish returns the text. The last newline becomes the virtual newline, and gets
// the document properties.
func (d *decoder) finish() (piece.Text, error) {
	if len(d.text) == 0 {
		d.text = append(d.text, '\n')
		d.endRun(piece.Props{})
	}
	end, last := len(d.text)-1, d.runs[len(d.runs)-1]
	d.runs = d.runs[:len(d.runs)-1]
	if last.From < end {
		d.runs = append(d.runs, piece.Run{From: last.From, To: end, Props: last.Props})
	}
	maps.Insert(d.document, last.Props.All())
	d.runs = append(d.runs, piece.Run{From: end, To: end + 1, Props: piece.Collect(maps.All(d.document))})
	return piece.FromRuns(string(d.text[:end]), d.runs)
}

// endRun gives props to the text that was read since the last run ended.
func (d *decoder) endRun(props piece.Props) {
	from, n := 0, len(d.runs)
	if n > 0 {
		from = d.runs[n-1].To
	}
	if n > 0 && d.runs[n-1].Props == props {
		d.runs[n-1].To = len(d.text)
	} else if from < len(d.text) {
		d.runs = append(d.runs, piece.Run{From: from, To: len(d.text), Props: props})
	}
}

func (d *decoder) line(line string, first bool) error {
	switch {
	case isConflictMarker(line):
		return errors.New("a merge conflict mark; keep one side and delete the marks")
	case first:
		return d.checkVersion(line)
	case !utf8.ValidString(line):
		return errors.New("bytes that are not UTF-8; save the file as UTF-8")
	case strings.HasPrefix(line, documentOpener):
		list, rest, err := cutList(line[len(documentOpener):], '}')
		if err != nil {
			return err
		} else if strings.TrimSpace(rest) != "" {
			return errors.New("words after a document property; move them to a line of their own")
		}
		return readList(d.document, list, collab.DocumentPrefix)
	}
	if isThread, err := d.threadLine(line); isThread {
		return err
	}
	return d.paragraph(line)
}

func (d *decoder) checkVersion(line string) error {
	rest, ok := strings.CutPrefix(line, magic)
	digits, more, _ := strings.Cut(rest, " ")
	n, _ := strconv.ParseUint(digits, 10, 64) // 0 if it is no number, and the greatest if too long
	switch {
	case ok && n > latestVersion:
		return ErrNewer
	case !ok || n < version || strings.TrimSpace(more) != "":
		return fmt.Errorf(`the first line must be "%s%d"`, magic, version)
	}
	d.version = n
	return nil
}

func (d *decoder) paragraph(line string) (err error) {
	var paragraph string
	if rest, ok := strings.CutPrefix(line, paragraphOpener); ok {
		paragraph, line, err = cutList(rest, '}')
		if err != nil {
			return err
		}
	}
	plain, err := d.props(propertyLists{paragraph: paragraph})
	if err != nil {
		return err
	}
	for ended := false; !ended; {
		line = d.readText(line)
		d.endRun(plain)
		switch {
		case line == "":
			d.text, ended = append(d.text, '\n'), true
			d.endRun(plain)
		case line[0] != '{':
			return errors.New(`a } that closes nothing; write \} for a brace`)
		default:
			line, ended, err = d.span(line[1:], paragraph)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// span reads a span, from after its opening brace. It reports whether the span
// includes the paragraph's newline.
func (d *decoder) span(line, paragraph string) (rest string, ended bool, err error) {
	list, rest, err := cutList(line, '|')
	if err != nil {
		return "", false, err
	}
	props, err := d.props(propertyLists{paragraph, list})
	if err != nil {
		return "", false, err
	}
	rest = d.readText(rest)
	if strings.HasPrefix(rest, newlineEscape) {
		// If someone has added text after the span, the newline is no longer part of it.
		rest = rest[len(newlineEscape):]
		if rest == "}" {
			d.text, ended = append(d.text, '\n'), true
		}
	}
	if !strings.HasPrefix(rest, "}") {
		return "", false, errors.New("a { that is not closed; add } before the next { or the end of the line")
	}
	d.endRun(props)
	return rest[1:], ended, nil
}

// readText unescapes and stores the text up to the next markup. It returns the rest of the line.
func (d *decoder) readText(line string) string {
	for {
		i := strings.IndexAny(line, `{}\`)
		if i < 0 {
			i = len(line)
		}
		d.text, line = append(d.text, line[:i]...), line[i:]
		if line == "" || line[0] != '\\' || strings.HasPrefix(line, newlineEscape+"}") {
			return line
		}
		b, n := escaped(line)
		d.text, line = append(d.text, b), line[n:]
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

func (d *decoder) props(lists propertyLists) (piece.Props, error) {
	props, ok := d.cache[lists]
	if ok {
		return props, nil
	}
	pairs := map[string]string{}
	if err := readList(pairs, lists.paragraph, collab.ParagraphPrefix); err != nil {
		return props, err
	}
	if err := readList(pairs, lists.character, ""); err != nil {
		return props, err
	}
	props = piece.Collect(maps.All(pairs))
	d.cache[lists] = props
	return props, nil
}

var errMarkup = errors.New(`markup that cannot be read; write {bold|words}, {:align=right} at a line's start, or \{ for a brace`)

// cutList splits s at the first byte end that is outside quotes. What comes before
// it is a list of properties.
func cutList(s string, end byte) (list, rest string, err error) {
	for at := 0; ; {
		i := strings.IndexAny(s[at:], `{}|"`)
		if i < 0 {
			return "", "", errMarkup
		}
		at += i
		if s[at] == end {
			return s[:at], s[at+1:], nil
		}
		quoted, err := strconv.QuotedPrefix(s[at:])
		if err != nil {
			return "", "", errMarkup
		}
		at += len(quoted)
	}
}

// readList adds the properties of a list to pairs, with prefix before each key.
func readList(pairs map[string]string, list, prefix string) error {
	for list = strings.TrimLeft(list, " "); list != ""; list = strings.TrimLeft(list, " ") {
		key, rest, ok := cutToken(list, tokenEnds+"=:!")
		value := schema.On
		if ok && strings.HasPrefix(rest, "=") {
			value, rest, ok = cutToken(rest[1:], tokenEnds)
		}
		if !ok || rest != "" && rest[0] != ' ' || prefix == "" && !schema.IsCharacter(key) {
			return errMarkup
		}
		pairs[prefix+key], list = value, rest
	}
	return nil
}

// cutToken reads a key or a value: a quoted string, or the bytes before any of ends.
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
