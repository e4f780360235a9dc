package markdown

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
)

// cutFrontMatter splits off a leading block of YAML or TOML.
func cutFrontMatter(source string) (front, body string) {
	opening, rest, _ := strings.Cut(source, "\n")
	first, _, _ := strings.Cut(rest, "\n")
	fence := strings.TrimRight(opening, " \t\r")
	if fence != "---" && fence != "+++" || strings.TrimSpace(first) == "" {
		return "", source
	}
	end := len(opening)
	for line := range strings.SplitSeq(rest, "\n") {
		end += 1 + len(line)
		if closing := strings.TrimRight(line, " \t\r"); closing != fence && (fence != "---" || closing != "...") {
			continue
		}
		if strings.ContainsAny(source[:end], ":=") {
			return source[:end], source[end:]
		}
		break
	}
	return "", source
}

// cutFrontBlocks splits off the front matter that a document keeps as source.
func cutFrontBlocks(all []blocks.Block) (front string, rest []blocks.Block) {
	var lines []string
	for _, b := range all {
		if b.Style != schema.SourceStyle || b.Direct != all[0].Direct {
			break
		}
		lines = append(lines, b.Text())
	}
	front, _ = cutFrontMatter(strings.Join(lines, "\n"))
	if front == "" {
		return "", all
	}
	return front, all[strings.Count(front, "\n")+1:]
}

// An aboutField is a key of front matter, as pandoc names it, and where its value goes.
type aboutField struct {
	key   string
	value *string
}

func fieldsOf(a *schema.About) []aboutField {
	return []aboutField{{"title", &a.Title}, {"author", &a.Author}, {"lang", &a.Language}, {"papersize", &a.Paper}}
}

// aboutIn returns what front matter says a document is.
func aboutIn(front string) (about schema.About) {
	lines := strings.Split(front, "\n")
	for _, field := range fieldsOf(&about) {
		if from, to := entryOf(lines, field.key); from < to {
			*field.value = valueOf(lines[from:to])
		}
	}
	paper := about.Paper
	about.Paper = ""
	for _, known := range schema.Papers() {
		if strings.EqualFold(known.Name, paper) {
			about.Paper = known.Name
		}
	}
	return about
}

// aboutOf returns what a document says it is, and where it says nothing, what its front matter does.
func aboutOf(own schema.About, front string) schema.About {
	fallback := aboutIn(front)
	for i, field := range fieldsOf(&own) {
		*field.value = cmp.Or(*field.value, *fieldsOf(&fallback)[i].value)
	}
	return own
}

// entryOf returns the lines of a key at the top level. If there are none, it returns where to add one.
func entryOf(lines []string, key string) (from, to int) {
	for from = 1; from < len(lines)-1 && !strings.HasPrefix(lines[from], "["); from++ { // [ starts a table of TOML
		if end := strings.IndexAny(lines[from], ":="); end < 0 || !strings.EqualFold(strings.TrimRight(lines[from][:end], " \t"), key) {
			continue
		}
		to = from + 1
		for to < len(lines)-1 && strings.IndexAny(lines[to], " \t-") == 0 {
			to++
		}
		return from, to
	}
	return from, from
}

// valueOf returns an entry's words, on one line. Commas part the items of a list.
func valueOf(lines []string) string {
	first := strings.TrimSpace(lines[0][strings.IndexAny(lines[0], ":=")+1:])
	var items []string
	if first == "" {
		for _, line := range lines[1:] {
			item, isItem := strings.CutPrefix(strings.TrimSpace(line), "- ")
			if name, named := strings.CutPrefix(item, "name:"); named || isItem && !strings.Contains(item, ": ") {
				items = append(items, scalarOf(name))
			}
		}
	}
	if strings.Trim(first, ">|+-") == "" { // the words are on the next lines
		first = ""
	}
	all := strings.TrimSpace(first + " " + strings.Join(lines[1:], " "))
	if strings.HasPrefix(all, "[") && strings.HasSuffix(all, "]") {
		for item := range strings.SplitSeq(all[1:len(all)-1], ",") {
			items = append(items, strings.Trim(item, ` "'`))
		}
	}
	return strings.Join(strings.Fields(cmp.Or(strings.Join(items, ", "), scalarOf(all))), " ")
}

func scalarOf(source string) string {
	source = strings.TrimSpace(source)
	if end := strings.LastIndexByte(source, '\''); end > 0 && source[0] == '\'' {
		return strings.ReplaceAll(source[1:end], "''", "'")
	}
	if quoted, err := strconv.QuotedPrefix(source); err == nil && source[0] == '"' {
		words, _ := strconv.Unquote(quoted) // QuotedPrefix has checked it
		return words
	}
	words, _, _ := strings.Cut(source, " #")
	return words
}

// withAbout returns front matter, ended by a newline, that says what a document is. It
// changes only the entries that say otherwise, and returns "" if there is nothing to say.
func withAbout(front string, about schema.About) string {
	if front == "" && about == (schema.About{}) {
		return ""
	}
	lines, old := strings.Split(cmp.Or(front, "---\n---"), "\n"), aboutIn(front)
	for i, field := range fieldsOf(&about) {
		value := *field.value
		if value == "" || value == *fieldsOf(&old)[i].value {
			continue
		}
		if field.value == &about.Paper {
			value = strings.ToLower(value)
		}
		entry := field.key + ": " + strconv.Quote(value)
		if strings.HasPrefix(front, "+++") {
			entry = field.key + " = " + strconv.Quote(value)
		}
		from, to := entryOf(lines, field.key)
		lines = slices.Replace(lines, from, to, entry)
	}
	return strings.Join(lines, "\n") + "\n"
}
