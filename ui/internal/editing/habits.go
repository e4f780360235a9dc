package editing

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// habitReach is how far before the cursor an opening mark is looked for.
const habitReach = 1000

// Habit returns the formats that the text just before one cursor asks for, as it would in Markdown,
// without its marks. It also returns what ends such a format for the next key.
func Habit(s State) (r Result, next []Setting) {
	sel := s.Selections[0]
	reads, start := s.ParagraphProps(sel.Head), s.LineStart(sel.Head)
	style := reads.Get(schema.Style)
	if len(s.Selections) > 1 || !sel.Empty() || style == schema.CodeBlock || style == schema.SourceStyle || s.Text.PropsAt(sel.Head-1).Get(schema.Code) == schema.On {
		return r, nil
	}
	from := max(start, sel.Head-habitReach)
	before, w := s.read(from, sel.Head), s.writer()
	if changes := paragraphHabit(before, reads); from == start && changes != nil {
		w.replace(piece.Edit{From: start, To: sel.Head})
		w.Selections = []Selection{Cursor(start)}
		w.do(w.FormatParagraphs(changes...))
		return w.result(start), nil
	}
	unmark := func(open, opener, closer int, formats ...Setting) Result {
		end := sel.Head - opener - closer
		w.make(piece.Edit{From: sel.Head - closer, To: sel.Head})
		w.replace(piece.Edit{From: from + open, To: from + open + opener})
		for _, f := range formats {
			w.make(piece.Edit{From: from + open, To: end, Key: f.Key, Value: f.Value})
		}
		return w.result(end)
	}
	if open, address, found := typedLink(before); found {
		return unmark(open, len("["), len("]()")+len(address), Setting{schema.Link, linkValue(s, address)}), nil
	}
	for _, m := range [...]struct {
		mark string
		keys []string
	}{
		{"***", []string{schema.Bold, schema.Italic}}, {"**", []string{schema.Bold}}, {"~~", []string{schema.Strike}},
		{"`", []string{schema.Code}}, {"*", []string{schema.Italic}}, {"_", []string{schema.Italic}},
	} {
		if open, found := opening(before, m.mark); found {
			var formats []Setting
			for _, key := range m.keys {
				formats, next = append(formats, Setting{key, schema.On}), append(next, Setting{key, s.Text.PropsAt(sel.Head - 1).Get(key)})
			}
			return unmark(open, len(m.mark), len(m.mark), formats...), next
		}
	}
	return r, nil
}

func paragraphHabit(typed string, reads piece.Props) []Setting {
	mark, spaced := strings.CutSuffix(typed, " ")
	inList := reads.Get(schema.List) != ""
	switch {
	case !spaced || mark == "":
	case mark == "[]" || mark == "[ ]":
		return []Setting{{schema.List, schema.Bullet}, {schema.Task, schema.ToDo}}
	case mark == "[x]" || mark == "[X]":
		return []Setting{{schema.List, schema.Bullet}, {schema.Task, schema.Done}}
	case inList || reads.Get(schema.Style) != "": // "1. " is a heading's own number
	case strings.Trim(mark, "#") == "" && len(mark) <= 6:
		return []Setting{{schema.Style, schema.Heading(len(mark))}}
	case mark == "-" || mark == "*":
		return []Setting{{schema.List, schema.Bullet}}
	case mark == "1." || mark == "0.": // a scrubbed recording has the second for the first
		return []Setting{{schema.List, schema.Number}}
	case mark == ">":
		return []Setting{{schema.Style, schema.Quotation}}
	case strings.HasPrefix(mark, "```") && !strings.ContainsAny(mark[3:], "` "):
		return []Setting{{schema.Style, schema.CodeBlock}, {schema.Language, mark[3:]}}
	}
	return nil
}

// opening finds the mark that the end of a text closes.
func opening(text, mark string) (at int, found bool) {
	rest, closed := strings.CutSuffix(text, mark)
	at = strings.LastIndex(rest, mark)
	if !closed || at < 0 {
		return 0, false
	}
	words := rest[at+len(mark):]
	return at, words != "" && words == strings.TrimSpace(words) && strings.Trim(words, "*_~`") != "" && canOpen(rest[:at], mark)
}

// canOpen reports whether a mark means a format after some text. It must start a word, so that 2*3*4, a[i](x) and snake_case_names stay.
func canOpen(text, mark string) bool {
	if mark != "`" && strings.Count(text, "`")%2 == 1 {
		return false
	}
	last, size := utf8.DecodeLastRuneInString(text)
	// Chinese, Japanese and Thai have no spaces, so a word may start anywhere. They are told by the length
	// of their characters because a scrubbed recording keeps that, and not always their script.
	unspaced := size >= 3 && (unicode.IsPunct(last) || mark != "_" && unicode.In(last, unicode.L, unicode.M))
	return text == "" || unspaced || unicode.IsSpace(last) || strings.ContainsRune("([\"'«", last)
}

// typedLink finds the [words](address) that a text ends in.
func typedLink(text string) (at int, address string, found bool) {
	rest, closed := strings.CutSuffix(text, ")")
	middle := strings.LastIndex(rest, "](")
	if !closed || middle < 0 {
		return 0, "", false
	}
	at, address = strings.LastIndexByte(rest[:middle], '['), rest[middle+len("]("):]
	isAddress := address != "" && !strings.ContainsFunc(address, unicode.IsSpace) && !strings.Contains(address, schema.Object) &&
		strings.Count(address, "(") == strings.Count(address, ")")
	return at, address, isAddress && at >= 0 && strings.TrimSpace(rest[at+1:middle]) != "" && canOpen(rest[:at], "[")
}

// LinkBefore makes a link of an address that ends at a position, if one does.
func LinkBefore(s State, pos int) Result {
	from := max(s.LineStart(pos), pos-2*habitReach)
	before := s.read(from, pos)
	at := strings.LastIndexFunc(before, func(r rune) bool { return r == ' ' || r == '\t' }) + 1
	word := strings.TrimLeft(before[at:], `(<["'`)
	from = pos - len(word)
	word = strings.TrimRight(word, `.,;:!?>]"'`)
	if strings.Count(word, ")") > strings.Count(word, "(") {
		word = strings.TrimSuffix(word, ")")
	}
	starts := func(prefix string) bool { return len(word) > len(prefix) && strings.HasPrefix(word, prefix) }
	props := schema.Over(s.Text.PropsAt(from), schema.SheetOf(s.Text).Paragraph(s.ParagraphProps(from)))
	prefixes := []string{"https://", "http://", "www."}
	if s.Scrubbed {
		prefixes = []string{"xxxxx://", "xxxx://"}
	}
	if !slices.ContainsFunc(prefixes, starts) && !isMail(word) || props.Get(schema.Link) != "" || props.Get(schema.Code) == schema.On {
		return Result{}
	}
	return s.formats([]piece.Edit{{From: from, To: from + len(word), Key: schema.Link, Value: linkValue(s, word)}})
}

func isMail(word string) bool {
	name, host, _ := strings.Cut(word, "@")
	return name != "" && !strings.ContainsAny(word, ":/") && isHost(host)
}

// isHost tells example.org from the name of a file beside the document.
func isHost(name string) bool {
	dot := strings.LastIndexByte(name, '.')
	ending := strings.ToLower(name[dot+1:])
	return dot > 0 && name[0] != '.' && len(ending) > 1 && !strings.ContainsAny(name, " @") && !strings.ContainsFunc(ending, func(r rune) bool { return !unicode.IsLetter(r) }) &&
		!oneOf(ending, "md markdown quire txt html htm pdf doc docx xls xlsx ppt pptx csv png jpg jpeg gif svg zip go js json")
}

// Address returns what a link that was typed means: example.org/survey is on the web.
func Address(typed string) string {
	host := typed
	if end := strings.IndexAny(typed, "/?#"); end >= 0 {
		host = typed[:end]
	}
	name, port, _ := strings.Cut(host, ":")
	switch {
	case isMail(typed):
		return "mailto:" + typed
	case isHost(name) && strings.Trim(port, "0123456789") == "" && !strings.HasSuffix(host, ":"):
		return "https://" + typed
	}
	return typed
}

// linkValue is Address, with whatever that adds as a scrubbed recording has it.
func linkValue(s State, typed string) string {
	address := Address(typed)
	if !s.Scrubbed {
		return address
	}
	return strings.NewReplacer("https", "xxxxx", "mailto", "xxxxxx").Replace(strings.TrimSuffix(address, typed)) + typed
}
