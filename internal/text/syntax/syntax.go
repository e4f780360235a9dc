// Package syntax tells the kinds of the words in source code, with chroma's
// lexers. Those can neither resume nor be hurried, so each call lexes one
// bounded window from a line where nothing is likely to be open, and gives up
// when its time has run out.
//
// It needs chroma v3. In v2, importing the lexers parses the header of every
// one of them before main, which is a third of the time to the first paint.
package syntax

import (
	"bytes"
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/alecthomas/chroma/v3"
	"github.com/alecthomas/chroma/v3/lexers"

	"quire/piece"
)

const (
	// Reach is the most text before a window that is lexed to learn what is open there.
	Reach = 512 << 10

	lookAhead      = 64 << 10 // for the end of a comment or string
	restartGap     = 2 << 10
	longestLine    = 20 << 10
	defaultTimeout = 2 * time.Second
)

// A Kind is what a theme colours.
type Kind uint8

// The kinds.
const (
	Plain Kind = iota
	Comment
	Keyword
	Type
	Function
	String
	Constant
	Heading
	Strong
	Emphasis
	Added
	Removed
	Kinds
)

// A Span is the bytes [From, To), of one kind.
type Span struct {
	From, To int
	Kind     Kind
}

// A Window is a request: the spans of [From, To), lexing from Start.
type Window struct {
	Path            string
	Text            piece.Text
	Start, From, To int
}

// A Result is the spans of a window, and later places to start from.
type Result struct {
	Spans    []Span `json:",omitempty"`
	Patch    Patch  `json:",omitempty" scrub:"keep"` // in place of Spans, for one who has earlier ones
	Restarts []int  `json:",omitempty"`
	Unknown  bool   `json:",omitempty"` // the file is in no language, so there is no need to ask again

	Unfinished bool `json:",omitempty"` // time ran out above the window; ask again from the last restart
}

// A Highlighter remembers which lexer each file has, as finding one is slow.
// The zero value is ready, and any goroutine may use it.
type Highlighter struct {
	Timeout time.Duration // for one window; zero means two seconds

	mu     sync.Mutex
	lexers map[string]chroma.Lexer
}

// lexerOf finds the lexer of a window's file, or nil.
func lexerOf(w Window) (lexer chroma.Lexer) {
	if name := filepath.Base(w.Path); strings.HasSuffix(name, "_EDITMSG") || name == "MERGE_MSG" || name == "SQUASH_MSG" {
		lexer = commitLexer()
	} else {
		lexer = matchName(name)
	}
	if lexer == nil {
		first, _ := w.Text.Bytes(0, min(w.Text.Len(), 100))
		if program := interpreter(string(first)); program != "" {
			lexer = lexers.Get(program)
		}
	}
	return lexer
}

// matchName is lexers.Match, which takes milliseconds to try every pattern with every
// ending of a backup. It is given only the lexers that have a chance.
func matchName(name string) chroma.Lexer {
	mayMatch := func(pattern string) bool {
		return strings.Contains(name, pattern[strings.LastIndexAny(pattern, `*?]\`)+1:])
	}
	var likely chroma.LexerRegistry
	for _, lexer := range lexers.GlobalLexerRegistry.Lexers {
		if c := lexer.Config(); slices.ContainsFunc(c.Filenames, mayMatch) || slices.ContainsFunc(c.AliasFilenames, mayMatch) {
			likely.Lexers = append(likely.Lexers, lexer)
		}
	}
	return likely.Match(name)
}

// remembered returns the lexer for a key, which it finds only once.
func (h *Highlighter) remembered(key string, find func() chroma.Lexer) chroma.Lexer {
	h.mu.Lock()
	defer h.mu.Unlock()
	lexer, known := h.lexers[key]
	if known {
		return lexer
	}
	lexer = find()
	if lexer != nil && lexer.Config().Name == "plaintext" {
		lexer = nil
	} else if rules, ok := lexer.(*chroma.RegexLexer); ok && rules.Config().Name == "Go" {
		lexer = withOneLineStrings(rules)
	}
	if h.lexers == nil {
		h.lexers = map[string]chroma.Lexer{}
	}
	h.lexers[key] = lexer
	return lexer
}

// interpreter returns the program that a first line such as #!/usr/bin/env python3 names.
func interpreter(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	if rest, found := strings.CutPrefix(line, "#!"); found {
		for word := range strings.FieldsSeq(rest) {
			if name := filepath.Base(word); name != "env" && name[0] != '-' {
				return strings.TrimRight(name, "0123456789.")
			}
		}
	}
	return ""
}

// withOneLineStrings ends a quoted string at its line's end, as Go does. In chroma
// it runs on to the next quote, so typing one would recolour all that is below.
func withOneLineStrings(lexer *chroma.RegexLexer) chroma.Lexer {
	return chroma.MustNewLexer(lexer.Config(), func() chroma.Rules {
		rules := lexer.MustRules().Clone()
		rules["root"] = append([]chroma.Rule{{Pattern: `"(\\.|[^"\\\n])*"?`, Type: chroma.LiteralString}}, rules["root"]...)
		return rules
	})
}

// commitLexer is for the messages that git asks for, which chroma does not know.
func commitLexer() chroma.Lexer {
	return chroma.MustNewLexer(&chroma.Config{Name: "commit"}, func() chroma.Rules {
		return chroma.Rules{
			"root": {
				{Pattern: `#.*`, Type: chroma.Comment},
				{Pattern: `diff --git .*`, Type: chroma.GenericHeading, Mutator: chroma.Push("diff")},
				{Pattern: `.+|\n`, Type: chroma.Text},
			},
			"diff": {
				{Pattern: `(diff|@@) .*`, Type: chroma.GenericHeading},
				{Pattern: `\+.*`, Type: chroma.GenericInserted},
				{Pattern: `-.*`, Type: chroma.GenericDeleted},
				{Pattern: `.+|\n`, Type: chroma.Text},
			},
		}
	})
}

// Highlight lexes a window. What it cannot do in time stays plain.
func (h *Highlighter) Highlight(ctx context.Context, w Window) Result {
	lexer := h.remembered(w.Path, func() chroma.Lexer { return lexerOf(w) })
	if lexer == nil {
		return Result{Unknown: true}
	}
	return h.lex(ctx, lexer, w)
}

func (h *Highlighter) lex(ctx context.Context, lexer chroma.Lexer, w Window) (r Result) {
	data, err := w.Text.Bytes(w.Start, min(w.Text.Len(), w.To+lookAhead))
	if err != nil {
		return r
	}
	if before, _ := w.Text.Bytes(max(0, w.Start-1), w.Start); len(before) > 0 && before[0] != '\n' && before[0] != '\r' {
		skip := bytes.IndexByte(data, '\n') + 1 // half a line may hold half a string
		data, w.Start = data[skip:], w.Start+skip
	}
	tokens, err := lexer.Tokenise(&chroma.TokeniseOptions{State: "root"}, lexable(data))
	if err != nil {
		return r
	}
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(h.Timeout, defaultTimeout))
	defer cancel()
	language, pos, earliest, closed := lexer.Config().Name, w.Start, w.Start+restartGap, false
	for token := range tokens {
		if pos >= w.To || ctx.Err() != nil {
			r.Unfinished = pos < w.From && len(r.Restarts) > 0
			break
		} else if token.Value == "" {
			continue
		}
		rest := data[pos-w.Start:]
		kind, end := kindOf(token.Type), pos+extent(rest, len(token.Value))
		if closed && pos >= earliest && topLevel(language, token) {
			r.Restarts, earliest = append(r.Restarts, pos), pos+restartGap
		}
		if kind == Plain && unclosed(language, token, rest) {
			earliest = pos + lookAhead
		}
		if n := len(r.Spans) - 1; n >= 0 && r.Spans[n].Kind == kind && r.Spans[n].To == pos {
			r.Spans[n].To = end
		} else if kind != Plain && end > w.From && pos < end {
			r.Spans = append(r.Spans, Span{pos, end, kind})
		}
		pos, closed = end, kind == Plain && strings.HasSuffix(token.Value, "\n")
	}
	return r
}

// topLevel reports whether lexing may start at a token that follows a plain line end.
func topLevel(language string, t chroma.Token) bool {
	switch language {
	case "markdown":
		return kindOf(t.Type) == Heading
	case "HTML", "PHTML", "Svelte", "vue", "reStructuredText", "commit":
		return false // one language inside another
	}
	return t.Value[0] > ' '
}

// unclosed reports whether a plain token may open something whose end is yet to
// be typed. Typing it changes the text above, so that is no place to start from.
func unclosed(language string, t chroma.Token, rest []byte) bool {
	opens := func(mark string) bool { return bytes.HasPrefix(rest, []byte(mark)) }
	return t.Type == chroma.Error || opens("/*") || opens("```") || language == "Bash" && opens("<<")
}

// hidden stands in data for each byte that the lexer does not see.
const hidden = '\r'

// lexable returns data as valid UTF-8 with LF line ends, and with the lines that
// are too long to lex left empty. It changes data to match, moving no byte.
func lexable(data []byte) string {
	for i := 0; i < len(data); {
		r, size := utf8.DecodeRune(data[i:])
		if r == '\r' && !bytes.HasPrefix(data[i:], []byte("\r\n")) {
			data[i] = '\n'
		} else if r == utf8.RuneError && size == 1 {
			data[i] = ' '
		}
		i += size
	}
	for line := range bytes.SplitSeq(data, []byte("\n")) {
		if len(line) >= longestLine {
			copy(line, bytes.Repeat([]byte{hidden}, len(line)))
		}
	}
	return string(bytes.ReplaceAll(data, []byte{hidden}, nil))
}

// extent returns how many bytes of data hold the first n that the lexer saw.
func extent(data []byte, n int) (length int) {
	for ; n > 0 && length < len(data); length++ {
		if data[length] != hidden {
			n--
		}
	}
	return length
}

func kindOf(t chroma.TokenType) Kind {
	switch {
	case t == chroma.CommentPreproc, t == chroma.NameTag, t == chroma.OperatorWord:
		return Keyword
	case t.InCategory(chroma.Comment):
		return Comment
	case t == chroma.KeywordType, t == chroma.NameClass, t == chroma.NameAttribute, t == chroma.NameDecorator:
		return Type
	case t == chroma.KeywordConstant, t == chroma.NameConstant, t == chroma.LiteralStringEscape, t.InSubCategory(chroma.LiteralNumber):
		return Constant
	case t.InCategory(chroma.Keyword):
		return Keyword
	case t == chroma.NameFunction, t == chroma.NameBuiltin:
		return Function
	case t.InSubCategory(chroma.LiteralString):
		return String
	case t == chroma.GenericHeading, t == chroma.GenericSubheading:
		return Heading
	case t == chroma.GenericStrong:
		return Strong
	case t == chroma.GenericEmph:
		return Emphasis
	case t == chroma.GenericInserted:
		return Added
	case t == chroma.GenericDeleted:
		return Removed
	}
	return Plain
}
