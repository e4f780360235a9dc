package markdown

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// inlineSource returns the source of some spans. Delimiters can pair up in ways that
// were not meant. So it parses its own result, and uses HTML tags instead if they did.
func inlineSource(p parser.Parser, spans []blocks.Span) string {
	spans = blocks.Merge(extendOverBreaks(spans))
	tokens := tokenize(spans, false)
	source := render(tokens, false)
	if len(tokens) > 1 && !readsAs(p, source, spans) {
		return render(tokenize(spans, true), true)
	}
	return source
}

// extendOverBreaks gives each line break the marks that the text on both sides of
// it has, in place. Those marks then need not be closed and opened again.
func extendOverBreaks(spans []blocks.Span) []blocks.Span {
	for i := 1; i < len(spans)-1; i++ {
		if spans[i].Text == blocks.LineBreak {
			before, after := spans[i-1].Props, spans[i+1].Props
			spans[i].Props = schema.Only(before, func(key string) bool {
				return before.Get(key) == after.Get(key) && key != schema.Code && key != schema.Source
			})
		}
	}
	return spans
}

// readsAs reports whether source is one paragraph that looks the same as spans.
func readsAs(p parser.Parser, source string, spans []blocks.Span) bool {
	r := inlineReader{source: []byte(source), linked: map[string]bool{}}
	block := p.Parse(text.NewReader(r.source)).FirstChild()
	if block == nil || block.Kind() != ast.KindParagraph || block.NextSibling() != nil {
		return false
	}
	r.children(block, piece.Props{})
	return slices.Equal(visible(r.spans), visible(spans))
}

// visible returns spans in a form for comparing: without white space, and without
// the property that marks source.
func visible(spans []blocks.Span) []blocks.Span {
	spans = slices.Clone(spans)
	for i, s := range spans {
		spans[i] = blocks.Span{Text: strings.Join(strings.Fields(s.Text), ""), Props: s.Props.With(schema.Source, "")}
	}
	return blocks.Merge(spans)
}

// A token is either finished source, or the start or end of a mark.
type token struct {
	source string
	mark   mark
	closer int // at the start of a mark: the index of the token that ends it
}

// tokenize nests the marks of some spans. Marks that last longer go outside, so that
// few need to be closed and opened again. White space stays outside the delimiters
// next to it. If tags is set, the marks will be written as HTML tags.
func tokenize(spans []blocks.Span, tags bool) (tokens []token) {
	ends := markEnds(spans)
	var open []int // the indexes of the tokens that start the open marks
	space := ""    // white space from the end of the span before, to be written after its delimiters
	closeTo := func(depth int) {
		for ; len(open) > depth; open = open[:len(open)-1] {
			opener := open[len(open)-1]
			if _, delimiter := syntaxOf(tokens[opener].mark.key); delimiter == "" {
				tokens, space = appendText(tokens, space), ""
			}
			tokens[opener].closer = len(tokens)
			tokens = append(tokens, token{mark: tokens[opener].mark})
		}
		tokens, space = appendText(tokens, space), ""
	}
	for i, s := range spans {
		depth := 0
		for depth < len(open) && markOf(s.Props, tokens[open[depth]].mark.key) == tokens[open[depth]].mark {
			depth++
		}
		closeTo(depth)
		keys, content := markKeys(), s.Text
		slices.SortStableFunc(keys, func(a, b string) int { return ends[b][i] - ends[a][i] })
		literal := s.Props.Get(schema.Code) != "" || s.IsSource()
		for _, key := range keys {
			if key == schema.Code || s.Props.Get(key) == "" || slices.ContainsFunc(open, func(t int) bool { return tokens[t].mark.key == key }) {
				continue
			}
			if _, delimiter := syntaxOf(key); delimiter != "" && !literal {
				rest := strings.TrimLeftFunc(content, unicode.IsSpace)
				if rest == "" {
					continue
				}
				tokens, content = appendText(tokens, content[:len(content)-len(rest)]), rest
			}
			open, tokens = append(open, len(tokens)), append(tokens, token{mark: markOf(s.Props, key)})
		}
		if literal {
			tokens = append(tokens, token{source: literalSource(s, tags)})
			continue
		}
		rest := strings.TrimRightFunc(content, unicode.IsSpace)
		tokens, space = appendText(tokens, rest), content[len(rest):]
	}
	closeTo(0)
	return tokens
}

// markEnds returns, for each key and span, the index of the first later span whose mark differs.
func markEnds(spans []blocks.Span) map[string][]int {
	ends := map[string][]int{}
	for _, key := range markKeys() {
		end := make([]int, len(spans))
		for i := len(spans) - 1; i >= 0; i-- {
			end[i] = i + 1
			if i+1 < len(spans) && markOf(spans[i].Props, key) == markOf(spans[i+1].Props, key) {
				end[i] = end[i+1]
			}
		}
		ends[key] = end
	}
	return ends
}

func appendText(tokens []token, content string) []token {
	if content == "" {
		return tokens
	}
	lines := strings.Split(content, "\n")
	for i, line := range lines {
		lines[i] = escape(line)
		if i > 0 || len(tokens) == 0 || strings.HasSuffix(tokens[len(tokens)-1].source, "\n") {
			lines[i] = escapeStart(lines[i])
		}
	}
	return append(tokens, token{source: strings.Join(lines, "\\\n")})
}

// literalSource returns the source of a span of code or of kept source.
func literalSource(s blocks.Span, tags bool) string {
	switch {
	case s.IsSource():
		return s.Text
	case strings.Contains(s.Text, "\r") || tags && strings.Contains(s.Text, "]"):
		return "<code>" + escape(s.Text) + "</code>"
	}
	fence, pad := strings.Repeat("`", longestRun(s.Text, '`')+1), ""
	first, last := s.Text[0], s.Text[len(s.Text)-1]
	if first == '`' || last == '`' || first == ' ' && last == ' ' && strings.Trim(s.Text, " \t") != "" {
		pad = " "
	}
	return fence + pad + s.Text + pad + fence
}

// render gives each mark its source, and returns the source of all tokens.
func render(tokens []token, tags bool) string {
	for i, t := range tokens {
		if t.closer == 0 {
			continue
		}
		opener, closer := &tokens[i].source, &tokens[t.closer].source
		switch tag, delimiter := syntaxOf(t.mark.key); {
		case t.mark.key == schema.Link:
			if i > 0 && strings.HasSuffix(tokens[i-1].source, "!") {
				tokens[i-1].source = strings.TrimSuffix(tokens[i-1].source, "!") + `\!`
			}
			if inner := &tokens[i+1].source; !tags && t.closer == i+2 && isAutolink(t.mark, *inner) {
				*opener, *inner, *closer = "<", unescape([]byte(*inner)), ">"
			} else {
				*opener, *closer = "[", "]("+linkTarget(t.mark.value, t.mark.title)+")"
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

// flanks reports whether a delimiter at a token is left-flanking (inward is 1) or
// right-flanking (inward is -1), as CommonMark defines these.
func flanks(tokens []token, at, inward int) bool {
	inside, outside := neighbour(tokens, at, inward), neighbour(tokens, at, -inward)
	return !unicode.IsSpace(inside) && (!isPunctuation(inside) || unicode.IsSpace(outside) || isPunctuation(outside))
}

// neighbour returns the character next to the run of delimiters that a token is in.
func neighbour(tokens []token, at, step int) rune {
	_, own := syntaxOf(tokens[at].mark.key)
	for i := at + step; 0 <= i && i < len(tokens); i += step {
		if tokens[i].mark.key == "" {
			r, _ := utf8.DecodeRuneInString(tokens[i].source)
			if step < 0 {
				r, _ = utf8.DecodeLastRuneInString(tokens[i].source)
			}
			return r
		}
		if _, delimiter := syntaxOf(tokens[i].mark.key); delimiter == "" || delimiter[0] != own[0] {
			return '<'
		}
	}
	return ' '
}

func isPunctuation(r rune) bool { return unicode.IsPunct(r) || unicode.IsSymbol(r) }
