// Package proof finds the words of a text that are prose, and the language that they are in.
// It keeps no state and changes no text. Below it, speller and hyphen judge those words.
package proof

import (
	"bytes"
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

const (
	// padding is read on both sides of a passage, so that an address at its edge is seen whole.
	padding = 2 << 10
	// reach is how far back to look for a fence or a diff that is still open.
	reach = 1 << 20
)

// A Passage is the bytes [From, To) of a file's text.
type Passage struct {
	Path     string
	Text     piece.Text
	Rich     bool
	From, To int
	Setting  string // the language of a text that names none
}

func (p Passage) isMarkdown() bool { return !p.Rich && schema.KindOf(p.Path) == schema.Markdown }

func (p Passage) isCommit() bool {
	name := filepath.Base(p.Path)
	return strings.HasSuffix(name, "_EDITMSG") || slices.Contains([]string{"MERGE_MSG", "SQUASH_MSG", "EDIT_DESCRIPTION"}, name)
}

// IsProse reports whether the file is of a kind whose spelling is checked.
func (p Passage) IsProse() bool {
	name := strings.ToLower(filepath.Base(p.Path))
	isText := strings.HasSuffix(name, ".txt") && name != "cmakelists.txt" && name != "robots.txt" && !strings.HasPrefix(name, "requirements")
	return p.Rich || isText || p.isMarkdown() || p.isCommit()
}

// Language returns the document's, or else the setting's, or else the locale's.
func (p Passage) Language(locale string) Language {
	own := schema.AboutOf(p.Text).Language
	if p.isMarkdown() {
		own = languageIn(p.frontMatter())
	}
	return ParseLanguage(cmp.Or(own, p.Setting, locale))
}

// Head returns how many of the text's first bytes could name its language.
func (p Passage) Head() int {
	if p.isMarkdown() {
		return max(len(p.frontMatter()), 256)
	}
	return 0
}

// read returns a copy of some bytes. What cannot be read has no words.
func (p Passage) read(from, to int) []byte {
	data, _ := p.Text.Bytes(from, min(to, p.Text.Len()))
	return slices.Clone(data)
}

// Words returns those that lie wholly in the passage, but for code and addresses.
func (p Passage) Words() []Word {
	start := max(0, p.From-padding)
	var data []byte
	switch {
	case p.Rich:
		data = p.richProse(start, func(piece.Props) bool { return true })
	case p.isMarkdown():
		start, data = p.markdownProse()
	case p.isCommit():
		start = max(0, p.From-reach)
		data = p.read(start, p.To+padding)
		blankGitsLines(data)
		blankBackquoted(data)
	default:
		data = p.read(start, p.To+padding)
		blankBackquoted(data)
	}
	return p.wordsOf(data, start)
}

// blank hides bytes from the search for words, and moves none.
func blank(data []byte) {
	for i := range data {
		data[i] = ' '
	}
}

// blankGitsLines hides a commit message's comments, its trailers' names, and all from its scissors or its diff on.
func blankGitsLines(data []byte) {
	ended := false
	for line := range bytes.Lines(data) {
		ended = ended || bytes.HasPrefix(line, []byte("diff --git ")) || bytes.Contains(line, []byte("-- >8 --"))
		if key, _, _ := bytes.Cut(line, []byte(" ")); ended || line[0] == '#' || bytes.HasSuffix(key, []byte("-by:")) {
			blank(bytes.TrimRight(line, "\n"))
		}
	}
}

// blankBackquoted hides code that is set off in a line as it would be in Markdown.
func blankBackquoted(data []byte) {
	for line := range bytes.Lines(data) {
		parts := bytes.Split(line, []byte("`"))
		for i := 1; i < len(parts)-1; i += 2 {
			blank(parts[i])
		}
	}
}
