package markdown

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/text"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// A mark is a character property with its value, and a link's title.
type mark struct{ key, value, title string }

// markKeys lists the properties that enclose text. Of those that cover the
// same text, the earlier is outside.
func markKeys() []string {
	return []string{schema.Link, schema.Underline, schema.Highlight, schema.Strike, schema.Italic, schema.Bold, schema.Code}
}

func markOf(props piece.Props, key string) mark {
	if key == schema.Link {
		return mark{key, props.Get(key), props.Get(LinkTitle)}
	}
	return mark{key: key, value: props.Get(key)}
}

// spelling returns a property's tag in HTML and its delimiter, where it has them.
func spelling(key string) (tag, delimiter string) {
	switch key {
	case schema.Bold:
		return "strong", "**"
	case schema.Italic:
		return "em", "*"
	case schema.Strike:
		return "del", "~~"
	case schema.Underline:
		return "u", ""
	case schema.Highlight:
		return "mark", ""
	case schema.Code:
		return "code", ""
	}
	return "", ""
}

// shared returns the marks that may carry on from a to b over a line break.
func shared(a, b piece.Props) piece.Props {
	return schema.Only(a, func(key string) bool { return a.Get(key) == b.Get(key) && key != schema.Code && key != SourceKey })
}

// trim drops the blanks at a line's ends, except in code.
func trim(spans []span) []span {
	for len(spans) > 0 && spans[0].props.Get(schema.Code) == "" {
		if spans[0].text = strings.TrimLeft(spans[0].text, " \t\r"); spans[0].text != "" {
			break
		}
		spans = spans[1:]
	}
	for last := len(spans) - 1; last >= 0 && spans[last].props.Get(schema.Code) == ""; last-- {
		if spans[last].text = strings.TrimRight(spans[last].text, " \t\r"); spans[last].text != "" {
			break
		}
		spans = spans[:last]
	}
	return spans
}

// merge joins neighbours that have the same properties, and drops empty spans.
func merge(spans []span) (merged []span) {
	spans = slices.DeleteFunc(slices.Clone(spans), func(s span) bool { return s.text == "" })
	for i := 0; i < len(spans); {
		var b strings.Builder
		props := spans[i].props
		for ; i < len(spans) && spans[i].props == props; i++ {
			b.WriteString(spans[i].text)
		}
		merged = append(merged, span{b.String(), props})
	}
	return merged
}

// inline returns the source of some spans. Delimiters can pair up in ways that
// were not meant, so it reads them back, and uses tags if they did.
func (w *writer) inline(spans []span) string {
	spans = merge(spans)
	tokens := tokenize(spans, false)
	source := spell(tokens, false)
	if len(tokens) > 1 && !w.readsAs(source, spans) {
		return spell(tokenize(spans, true), true)
	}
	return source
}

func (w *writer) readsAs(source string, spans []span) bool {
	r := inlineReader{source: []byte(source), linked: map[string]bool{}}
	block := w.parser.Parse(text.NewReader(r.source)).FirstChild()
	if block == nil || block.Kind() != ast.KindParagraph || block.NextSibling() != nil {
		return false
	}
	r.children(block, piece.Props{})
	return slices.Equal(visible(r.spans), visible(spans))
}

// visible returns what a reader can tell apart: all but the blanks, and which
// spans are source.
func visible(spans []span) []span {
	spans = slices.Clone(spans)
	for i, s := range spans {
		spans[i] = span{strings.Join(strings.Fields(s.text), ""), s.props.With(SourceKey, "")}
	}
	return merge(spans)
}

// A token is finished source, or else one end of a mark.
type token struct {
	source string
	mark   mark
	closer int // where the mark that this opens is closed
}

// tokenize nests the marks of some spans. Marks that last longer go outside, so
// few are broken, and blanks stay outside the delimiters beside them.
func tokenize(spans []span, tags bool) (tokens []token) {
	ends := markEnds(spans)
	var open []int // of tokens
	blanks := ""   // that ended the span before, and wait for its delimiters to close
	closeTo := func(depth int) {
		for ; len(open) > depth; open = open[:len(open)-1] {
			opener := open[len(open)-1]
			if _, delimiter := spelling(tokens[opener].mark.key); delimiter == "" {
				tokens, blanks = appendText(tokens, blanks), ""
			}
			tokens[opener].closer = len(tokens)
			tokens = append(tokens, token{mark: tokens[opener].mark})
		}
		tokens, blanks = appendText(tokens, blanks), ""
	}
	for i, s := range spans {
		depth := 0
		for depth < len(open) && markOf(s.props, tokens[open[depth]].mark.key) == tokens[open[depth]].mark {
			depth++
		}
		closeTo(depth)
		keys, words := markKeys(), s.text
		slices.SortStableFunc(keys, func(a, b string) int { return ends[b][i] - ends[a][i] })
		literal := s.props.Get(schema.Code) != "" || s.props.Get(SourceKey) != ""
		for _, key := range keys {
			if key == schema.Code || s.props.Get(key) == "" || slices.ContainsFunc(open, func(t int) bool { return tokens[t].mark.key == key }) {
				continue
			}
			if _, delimiter := spelling(key); delimiter != "" && !literal {
				rest := strings.TrimLeftFunc(words, unicode.IsSpace)
				if rest == "" {
					continue
				}
				tokens, words = appendText(tokens, words[:len(words)-len(rest)]), rest
			}
			open, tokens = append(open, len(tokens)), append(tokens, token{mark: markOf(s.props, key)})
		}
		if literal {
			tokens = append(tokens, token{source: literalSource(s, tags)})
			continue
		}
		rest := strings.TrimRightFunc(words, unicode.IsSpace)
		tokens, blanks = appendText(tokens, rest), words[len(rest):]
	}
	closeTo(0)
	return tokens
}

// markEnds returns, for each key and span, the first later span with another mark.
func markEnds(spans []span) map[string][]int {
	ends := map[string][]int{}
	for _, key := range markKeys() {
		end := make([]int, len(spans))
		for i := len(spans) - 1; i >= 0; i-- {
			if end[i] = i + 1; i+1 < len(spans) && markOf(spans[i].props, key) == markOf(spans[i+1].props, key) {
				end[i] = end[i+1]
			}
		}
		ends[key] = end
	}
	return ends
}

func appendText(tokens []token, words string) []token {
	if words == "" {
		return tokens
	}
	lines := strings.Split(words, "\n")
	for i, line := range lines {
		lines[i] = escape(line)
		if i > 0 || len(tokens) == 0 || strings.HasSuffix(tokens[len(tokens)-1].source, "\n") {
			lines[i] = escapeStart(lines[i])
		}
	}
	return append(tokens, token{source: strings.Join(lines, "\\\n")})
}

func literalSource(s span, tags bool) string {
	switch {
	case s.props.Get(SourceKey) != "":
		return s.text
	case strings.Contains(s.text, "\r") || tags && strings.Contains(s.text, "]"):
		return "<code>" + escape(s.text) + "</code>"
	}
	fence, pad := strings.Repeat("`", longestRun(s.text, '`')+1), ""
	first, last := s.text[0], s.text[len(s.text)-1]
	if first == '`' || last == '`' || first == ' ' && last == ' ' && strings.Trim(s.text, " \t") != "" {
		pad = " "
	}
	return fence + pad + s.text + pad + fence
}

// spell gives each mark its source, and returns the whole.
func spell(tokens []token, tags bool) string {
	for i, t := range tokens {
		if t.closer == 0 {
			continue
		}
		opener, closer := &tokens[i].source, &tokens[t.closer].source
		switch tag, delimiter := spelling(t.mark.key); {
		case t.mark.key == schema.Link:
			if i > 0 && strings.HasSuffix(tokens[i-1].source, "!") {
				tokens[i-1].source = strings.TrimSuffix(tokens[i-1].source, "!") + `\!`
			}
			if inner := &tokens[i+1].source; !tags && t.closer == i+2 && isAutolink(t.mark, *inner) {
				*opener, *inner, *closer = "<", Unescape([]byte(*inner)), ">"
			} else {
				*opener, *closer = "[", "]("+target(t.mark.value, t.mark.title)+")"
			}
		case !tags && delimiter != "" && flanks(tokens, i, 1) && flanks(tokens, t.closer, -1):
			*opener, *closer = delimiter, delimiter
		default:
			*opener, *closer = "<"+tag+">", "</"+tag+">"
		}
	}
	var b strings.Builder
	for _, t := range tokens {
		b.WriteString(t.source)
	}
	// goldmark misses a hard break that follows an escaped backslash.
	return strings.ReplaceAll(b.String(), `\\\`+"\n", `&#92;\`+"\n")
}

func isAutolink(link mark, source string) bool {
	scheme, _, found := strings.Cut(link.value, ":")
	if !found || link.title != "" || strings.ContainsAny(link.value, " <>\\") || needsEntity(link.value) {
		return false
	}
	if scheme == "mailto" && strings.Contains(source, "@") && source == escape(link.value[len("mailto:"):]) {
		return true
	}
	return len(scheme) > 1 && source == escape(link.value)
}

// flanks reports whether a delimiter at a token would hold on to the text that
// lies in the direction inward, by CommonMark's rule of flanking.
func flanks(tokens []token, at, inward int) bool {
	inside, outside := beside(tokens, at, inward), beside(tokens, at, -inward)
	return !unicode.IsSpace(inside) && (!isPunctuation(inside) || unicode.IsSpace(outside) || isPunctuation(outside))
}

// beside returns the character next to the run of delimiters that a token is in.
func beside(tokens []token, at, step int) rune {
	_, own := spelling(tokens[at].mark.key)
	for i := at + step; 0 <= i && i < len(tokens); i += step {
		if tokens[i].mark.key == "" {
			r, _ := utf8.DecodeRuneInString(tokens[i].source)
			if step < 0 {
				r, _ = utf8.DecodeLastRuneInString(tokens[i].source)
			}
			return r
		}
		if _, delimiter := spelling(tokens[i].mark.key); delimiter == "" || delimiter[0] != own[0] {
			return '<'
		}
	}
	return ' '
}

func isPunctuation(r rune) bool { return unicode.IsPunct(r) || unicode.IsSymbol(r) }
