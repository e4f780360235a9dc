// Package syntax tells the kinds of the words in source code, with chroma's
// lexers. Those can neither resume nor be hurried, so each call lexes one
// bounded window from a line where nothing is likely to be open, and gives up
// when its time has run out.
package syntax

import (
	"bytes"
	"context"
	"path/filepath"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/alecthomas/chroma/v2"
	"github.com/alecthomas/chroma/v2/lexers"

	"quire/piece"
)

const (
	// Reach is the most text before a window that is lexed to learn what is open there.
	Reach = 512 << 10

	lookAhead   = 64 << 10 // for the end of a comment or string
	restartGap  = 2 << 10
	longestLine = 20 << 10
	patience    = 2 * time.Second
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
	Restarts []int  `json:",omitempty"`
	Unknown  bool   `json:",omitempty"` // the file is in no language, so there is no need to ask again
}

// A Highlighter remembers which lexer each file has, as finding one is slow.
// The zero value is ready, and any goroutine may use it.
type Highlighter struct {
	mu     sync.Mutex
	lexers map[string]chroma.Lexer
}

func (h *Highlighter) lexer(w Window) chroma.Lexer {
	h.mu.Lock()
	defer h.mu.Unlock()
	lexer, known := h.lexers[w.Path]
	if known {
		return lexer
	}
	if lexer = lexers.Match(filepath.Base(w.Path)); lexer == nil {
		first, _ := w.Text.Bytes(0, min(w.Text.Len(), 100))
		if program := interpreter(string(first)); program != "" {
			lexer = lexers.Get(program)
		}
	}
	if lexer != nil && lexer.Config().Name == "plaintext" {
		lexer = nil
	}
	if h.lexers == nil {
		h.lexers = map[string]chroma.Lexer{}
	}
	h.lexers[w.Path] = lexer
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

// Highlight lexes a window. What it cannot do in time stays plain.
func (h *Highlighter) Highlight(ctx context.Context, w Window) (r Result) {
	lexer := h.lexer(w)
	if lexer == nil {
		return Result{Unknown: true}
	}
	data, err := w.Text.Bytes(w.Start, min(w.Text.Len(), w.To+lookAhead))
	if err != nil {
		return r
	}
	data = lexable(data)
	next, err := lexer.Tokenise(&chroma.TokeniseOptions{State: "root"}, string(data))
	if err != nil {
		return r
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	nested, restarted := strings.Contains("markdown HTML PHTML Svelte vue reStructuredText", lexer.Config().Name), w.Start
	open, lineStart := false, false
	for pos := w.Start; pos < w.To && ctx.Err() == nil; {
		token := next()
		if token == chroma.EOF {
			break
		}
		kind, end := kindOf(token.Type), min(pos+len(token.Value), w.Start+len(data))
		if token.Value == "" {
			continue
		}
		// After a plain line end, a line that starts with no indent is at the top level.
		if lineStart && !open && !nested && token.Value[0] > ' ' && pos >= restarted+restartGap {
			r.Restarts, restarted = append(r.Restarts, pos), pos
		}
		if n := len(r.Spans) - 1; n >= 0 && r.Spans[n].Kind == kind && r.Spans[n].To == pos {
			r.Spans[n].To = end
		} else if kind != Plain && end > w.From && pos < end {
			r.Spans = append(r.Spans, Span{pos, end, kind})
		}
		pos, open, lineStart = end, kind != Plain, strings.HasSuffix(token.Value, "\n")
	}
	return r
}

// lexable cuts data at a line too long to lex, and makes it valid UTF-8 with LF
// line ends, without moving any byte.
func lexable(data []byte) []byte {
	for start := 0; start < len(data); {
		n := bytes.IndexByte(data[start:min(len(data), start+longestLine)], '\n')
		if n < 0 && len(data)-start >= longestLine {
			data = data[:start]
		}
		if start += n + 1; n < 0 {
			break
		}
	}
	for i := 0; i < len(data); {
		r, size := utf8.DecodeRune(data[i:])
		if r == '\r' || r == utf8.RuneError && size == 1 {
			data[i] = ' '
		}
		i += size
	}
	return data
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
