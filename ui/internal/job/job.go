// Package job is the editor's background work. A Task is plain data with
// snapshots in it, and its News is plain data that a recording can hold.
package job

import (
	"context"
	"slices"

	"quire/internal/language"
	"quire/internal/review/remark"
	"quire/internal/text/search"
	"quire/internal/text/syntax"
	"quire/piece"
)

// A Task is one of the types below.
type Task interface{ task() }

// The tasks.
type (
	// Find looks for a match, and counts them all.
	Find struct {
		Pattern  *search.Pattern
		Text     piece.Text
		Pos      int
		Backward bool
	}
	// Replace works out every replacement.
	Replace struct {
		Pattern           *search.Pattern
		Text              piece.Text
		Template, LineEnd string
	}
	// Sift looks for the lines that hold a match.
	Sift struct {
		Pattern *search.Pattern
		search.Sieve
	}
	// Highlight lexes a window, and tells how it differs from the spans that are shown.
	Highlight struct {
		syntax.Window
		Shown []syntax.Span
		Rich  bool // only its code blocks are lexed
	}
	// List lists the files below the working folder.
	List struct{}
	// Grep searches them.
	Grep struct{ Pattern *search.Pattern }
	// Complete lists the paths that start with a prefix.
	Complete struct{ Prefix string }
	// Filter pipes each input through a shell command.
	Filter struct {
		Command string
		Inputs  []piece.Text
	}
	// Paste reads the system's clipboard. It gives no output if that has not
	// changed since the editor last copied.
	Paste struct{}
	// ReplaceInFolder works out every replacement in the files that Grep searches, as an Answer.
	ReplaceInFolder struct {
		Pattern  *search.Pattern
		Template string
		Open     []language.Text
	}
	// Uncommitted compares a text with its file in git's last commit.
	Uncommitted struct {
		Path string
		Text piece.Text
	}
	// Run runs a shell command in the working folder.
	Run struct{ Command string }
	// Ask puts a question to a language server.
	Ask struct{ language.Question }
)

func (Find) task()            {}
func (Replace) task()         {}
func (Highlight) task()       {}
func (List) task()            {}
func (Grep) task()            {}
func (Complete) task()        {}
func (Filter) task()          {}
func (ReplaceInFolder) task() {}
func (Uncommitted) task()     {}
func (Run) task()             {}
func (Ask) task()             {}
func (Paste) task()           {}
func (Sift) task()            {}

// News is what a task has to tell. Each tells once, but Find until it is Done, and Run until it has Ended.
type News struct {
	Found        *search.Result       `json:",omitempty"`
	Picture      []*remark.Part       `json:",omitempty"`
	Replacements []search.Replacement `json:",omitempty"`
	Sifted       *search.Sifted       `json:",omitempty"`
	Syntax       *syntax.Result       `json:",omitempty"`
	Paths        []string             `json:",omitempty" scrub:"path"`
	Hits         []search.Hit         `json:",omitempty"`
	Skipped      search.Skipped       `json:",omitzero"`
	Outputs      [][]byte             `json:",omitempty" scrub:"words"`
	Project      *ProjectNews         `json:",omitempty"`
	Differences  []Difference         `json:",omitempty"`
	Output       *Output              `json:",omitempty"`
	Answer       *language.Answer     `json:",omitempty"`
	Settings     *Settings            `json:",omitempty"`
	Proofed      *Proofed             `json:",omitempty"`
	Warning      string               `json:",omitempty" scrub:"words"` // the rest is good despite it
	Failure      string               `json:",omitempty" scrub:"words"`
}

// A Difference is whole lines that are not in the commit. An empty one is where some have gone.
type Difference struct {
	From, To int
	Added    bool `json:",omitempty"` // they take the place of none
}

// Output is more of what a command has written. A line that names a place in a file has its Path.
type Output struct {
	Lines []language.Place `json:",omitempty"`
	Ended string           `json:",omitempty" scrub:"words"` // how, once it has
}

// Last reports whether no more will come.
func (n *News) Last() bool {
	return (n.Found == nil || n.Found.Done) && (n.Output == nil || n.Output.Ended != "")
}

// Lex does the task. Nearly every key asks for one, and each answer is recorded,
// so it leaves out the restarts inside the window, which the next edit would void.
func (t Highlight) Lex(ctx context.Context, h *syntax.Highlighter) *syntax.Result {
	var r syntax.Result
	if t.Rich {
		r = h.HighlightBlocks(ctx, t.Window, codeBlocks(t.Text, t.From, t.To))
	} else {
		r = h.Highlight(ctx, t.Window)
	}
	r.Spans, r.Patch = nil, syntax.Diff(t.Shown, r.Spans, t.From, t.To)
	r.Restarts = slices.DeleteFunc(r.Restarts, func(at int) bool { return at > t.From })
	return &r
}
