package markdown

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/goldmark/ast"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// A spelling says how spans are written.
type spelling struct {
	inCell bool // no block can start there
	tags   bool // HTML tags stand for delimiters, and no dollar sign can start a formula
}

// inlineSource returns the source of some spans. Delimiters can pair up in ways that
// were not meant. So it parses its own result, and uses HTML tags instead if they did.
func inlineSource(s *syntax, spans []blocks.Span, how spelling) string {
	if len(spans) > 1 {
		spans = blocks.Merge(extendOverBreaks(spans))
	}
	tokens := how.tokenize(spans)
	source := render(tokens, false)
	inDoubt := len(tokens) > 1 && !isPlainlyMarked(spans) || strings.Count(source, "$") > 1 || strings.Contains(source, "://") && strings.ContainsAny(source, "~_")
	if inDoubt && !readsAs(s, source, spans, how) {
		how.tags = true
		source = render(how.tokenize(spans), true)
	}
	if len(spans) > 0 && spans[0].IsSource() && alertKind(spans[0].Text) != "" {
		return strings.Replace(source, "\\\n", "\n", 1) // nothing may follow an alert's name
	}
	return source
}

// isPlainlyMarked reports whether delimiters can pair in only one way, which saves parsing most
// paragraphs: each marked span has one mark, is words at both ends, and stands apart from other words.
func isPlainlyMarked(spans []blocks.Span) bool {
	for i, s := range spans {
		marks := 0
		for key := range s.Props.All() {
			if key != schema.Source {
				marks++
			}
		}
		if s.IsSource() && (marks > 0 || !strings.HasPrefix(s.Text, "[^") || strings.ContainsAny(s.Text, "*_~<")) {
			return false // of all source, only a footnote's mark is sure to pair with nothing
		}
		if marks == 0 {
			continue
		}
		first, _ := utf8.DecodeRuneInString(s.Text)
		last, _ := utf8.DecodeLastRuneInString(s.Text)
		if marks > 1 || !isAlphanumeric(first) || !isAlphanumeric(last) || strings.ContainsAny(s.Text, "`]\r") ||
			i > 0 && (spans[i-1].Props != piece.Props{} || !strings.HasSuffix(spans[i-1].Text, " ")) ||
			i+1 < len(spans) && (spans[i+1].Props != piece.Props{} || strings.IndexByte(" .,;", spans[i+1].Text[0]) < 0) {
			return false
		}
	}
	return true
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
func readsAs(s *syntax, source string, spans []blocks.Span, how spelling) bool {
	if how.inCell {
		const start = "x " // so that "# 1" is no heading
		source, spans = start+source, append([]blocks.Span{{Text: start}}, spans...)
	}
	r := newInlineReader([]byte(source), new(budgetFor(len(source))))
	block := s.parse(r.source).FirstChild()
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
// next to it.
func (how spelling) tokenize(spans []blocks.Span) []token {
	tokens := make([]token, 0, 2*len(spans))
	ends := markEnds(spans)
	var open []int // the indexes of the tokens that start the open marks
	space := ""    // white space from the end of the span before, to be written after its delimiters
	closeTo := func(depth int) {
		for ; len(open) > depth; open = open[:len(open)-1] {
			opener := open[len(open)-1]
			if _, delimiter := syntaxOf(tokens[opener].mark.key); delimiter == "" {
				tokens, space = how.appendText(tokens, space), ""
			}
			tokens[opener].closer = len(tokens)
			tokens = append(tokens, token{mark: tokens[opener].mark})
		}
		tokens, space = how.appendText(tokens, space), ""
	}
	for i, s := range spans {
		depth := 0
		for depth < len(open) && markOf(s.Props, tokens[open[depth]].mark.key) == tokens[open[depth]].mark {
			depth++
		}
		closeTo(depth)
		content := s.Text
		literal := s.Props.Get(schema.Code) != "" || s.IsSource()
		for _, key := range keysByLength(s.Props, ends[i]) {
			if key == schema.Code || slices.ContainsFunc(open, func(t int) bool { return tokens[t].mark.key == key }) {
				continue
			}
			if _, delimiter := syntaxOf(key); delimiter != "" && !literal {
				rest := strings.TrimLeftFunc(content, unicode.IsSpace)
				if rest == "" {
					continue
				}
				tokens, content = how.appendText(tokens, content[:len(content)-len(rest)]), rest
			}
			open, tokens = append(open, len(tokens)), append(tokens, token{mark: markOf(s.Props, key)})
		}
		if literal {
			tokens = append(tokens, token{source: literalSource(s, how.tags)})
			continue
		}
		rest := strings.TrimRightFunc(content, unicode.IsSpace)
		tokens, space = how.appendText(tokens, rest), content[len(rest):]
	}
	closeTo(0)
	return tokens
}

// markEnds returns, for each span and each of markKeys, the index of the first later span whose mark differs.
func markEnds(spans []blocks.Span) [][markCount]int {
	ends := make([][markCount]int, len(spans))
	for i, s := range slices.Backward(spans) {
		if s.Props == (piece.Props{}) {
			continue
		}
		for k, key := range markKeys() {
			ends[i][k] = i + 1
			if i+1 < len(spans) && markOf(s.Props, key) == markOf(spans[i+1].Props, key) {
				ends[i][k] = ends[i+1][k]
			}
		}
	}
	return ends
}

// keysByLength returns the keys of a span's marks, with those that last longest first.
func keysByLength(props piece.Props, ends [markCount]int) (keys []string) {
	all := markKeys()
	for _, key := range all {
		if props.Get(key) != "" {
			keys = append(keys, key)
		}
	}
	slices.SortStableFunc(keys, func(a, b string) int { return ends[slices.Index(all[:], b)] - ends[slices.Index(all[:], a)] })
	return keys
}

func (how spelling) appendText(tokens []token, content string) []token {
	if content == "" {
		return tokens
	}
	lines := strings.Split(content, "\n")
	for i, line := range lines {
		lines[i] = escape(line)
		if how.tags {
			lines[i] = strings.ReplaceAll(lines[i], "$", `\$`)
		} else {
			lines[i] = bareAddresses(lines[i])
		}
		switch {
		case i == 0 && continuesLabel(tokens, line):
			lines[i] = `\` + lines[i]
		case !how.inCell && (i > 0 || len(tokens) == 0 || strings.HasSuffix(tokens[len(tokens)-1].source, "\n")):
			lines[i] = escapeStart(lines[i])
		}
	}
	return append(tokens, token{source: strings.Join(lines, "\\\n")})
}

// continuesLabel reports whether text would make a link or a definition of a footnote's mark before it.
func continuesLabel(tokens []token, text string) bool {
	last := len(tokens) - 1
	if last < 0 || !strings.HasSuffix(tokens[last].source, "]") {
		return false
	}
	startsLine := last == 0 || strings.HasSuffix(tokens[last-1].source, "\n")
	return strings.HasPrefix(text, "(") || startsLine && strings.HasPrefix(text, ":")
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
		switch _, delimiter := syntaxOf(t.mark.key); {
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
			*opener, *closer = "<"+t.mark.tag()+">", "</"+t.mark.tag()+">"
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
	return len(scheme) > 1 && (source == escape(link.value) || source == bareAddresses(escape(link.value)))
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
