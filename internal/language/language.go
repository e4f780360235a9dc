// Package language is what the editor asks of language servers, and what they answer, as plain data.
// Positions are bytes in a named version of an open text. Package lsp does the talking.
package language

import (
	"strconv"

	"github.com/cespare/xxhash/v2"

	"quire/piece"
)

// MaxText is the size of the largest text that a server is given.
const MaxText = 4 << 20

// A Version names an open text at one moment.
type Version struct {
	Buffer int `json:"b,omitempty"` // 0 for a file that is not open
	Edits  int `json:"e,omitempty"`
}

// A Text is a snapshot of an open file.
type Text struct {
	Version
	Path    string
	Bytes   piece.Text
	Saved   bool
	Guarded bool // it starts no server unless the user has agreed
}

// Open is all the open texts. Of two, that with the higher Seq is the later.
type Open struct {
	Seq   int
	Texts []Text
}

// A Kind is what a question is after.
type Kind int

// The kinds.
const (
	Definition Kind = iota
	References
	Help
	Signature
	Symbols
	Completion
	Rename
	Format
	Fixes // their titles
	Fix   // the changes of the one whose title is Name
)

// A Question is about the bytes [From, To) of an open text.
type Question struct {
	Kind     Kind
	Open     Open
	Buffer   int
	From, To int
	Name     string
	Indent   string // one step of it
	Trust    bool   // the user has agreed to start the server
}

// An Answer has the fields that its question's kind calls for.
type Answer struct {
	Places    []Place    `json:",omitempty"`
	Changes   []Change   `json:",omitempty"`
	Items     []Item     `json:",omitempty"`
	Lines     []string   `json:",omitempty" scrub:"words"`
	From, To  int        `json:",omitempty"` // in a signature's line, the parameter that is being typed
	More      int        `json:",omitempty"` // places that were left out
	Untrusted *Untrusted `json:",omitempty"` // nothing was asked
}

// Untrusted is a server that has not been started, since it may run what others wrote.
type Untrusted struct {
	Program string `scrub:"words"`
	Root    string `scrub:"path"`
}

// A Place is a spot in a file: at Pos if that is open, and otherwise at a line and a column of graphemes, both from 1.
type Place struct {
	Version
	Pos          int    `json:",omitempty"`
	Path         string `scrub:"path"`
	Line, Column int
	Words        string `json:",omitempty" scrub:"words"`
}

// A Change is edits to one file. If that is not open, they are for the text that has this Sum.
type Change struct {
	Version
	Path    string `scrub:"path"`
	Sum     string `json:",omitempty" scrub:"filesum"`
	Outside bool   `json:",omitempty"` // the project
	Hunks   []Hunk
}

// Sum returns what a Change has for a text.
func Sum(text string) string { return strconv.FormatUint(xxhash.Sum64String(text), 36) }

// A Hunk replaces the bytes [From, To). Those of one list ascend, and all refer to one text.
type Hunk struct {
	From, To int
	Text     string `json:",omitempty" scrub:"words"`
}

// An Item is a completion, which replaces the bytes from From to the cursor.
type Item struct {
	From   int    `json:"f"`
	Text   string `json:"t" scrub:"words"`
	Detail string `json:"d,omitempty" scrub:"words"`
	Also   []Hunk `json:"a,omitempty"` // such as an import
}

// A Severity says how bad a problem is. The lowest is the worst.
type Severity int

// The severities.
const (
	Error Severity = iota
	Warning
	Hint
)

// A Problem is what a server has found in the bytes [From, To).
type Problem struct {
	From     int      `json:"f"`
	To       int      `json:"t"`
	Severity Severity `json:"s,omitempty"`
	Words    string   `json:"w" scrub:"words"`
}

// A Report comes unasked: all the problems of a text that a server now has, or the failure of that server.
type Report struct {
	Version
	Problems []Problem `json:",omitempty"`
	Failure  string    `json:",omitempty" scrub:"words"`
}
