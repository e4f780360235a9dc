// Package job is the editor's background work. A Task is plain data with
// snapshots in it, and its News is plain data that a recording can hold.
//
// A Runner's state is its highlighter and its latest write to the system's
// clipboard, which later copies and pastes wait for. No task touches a document.
package job

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"

	"quire/internal/app/clipboard"
	"quire/internal/storage/folder"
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
	// Highlight lexes a window, and tells how it differs from the spans that are shown.
	Highlight struct {
		syntax.Window
		Shown []syntax.Span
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
)

func (Find) task()      {}
func (Replace) task()   {}
func (Highlight) task() {}
func (List) task()      {}
func (Grep) task()      {}
func (Complete) task()  {}
func (Filter) task()    {}
func (Paste) task()     {}

// News is what a task has to tell. Each tells once, but Find until it is Done.
type News struct {
	Found        *search.Result       `json:",omitempty"`
	Replacements []search.Replacement `json:",omitempty"`
	Syntax       *syntax.Result       `json:",omitempty"`
	Paths        []string             `json:",omitempty" scrub:"path"`
	Hits         []folder.Hit         `json:",omitempty"`
	Outputs      [][]byte             `json:",omitempty" scrub:"words"`
	Warning      string               `json:",omitempty" scrub:"words"` // the rest is good despite it
	Failure      string               `json:",omitempty" scrub:"words"`
}

// Last reports whether no more will come.
func (n *News) Last() bool { return n.Found == nil || n.Found.Done }

// A Runner does tasks. The zero value is ready, and any goroutine may use it.
type Runner struct {
	highlighter syntax.Highlighter

	mu     sync.Mutex
	latest *copying
}

// A copying is one write to the system's clipboard.
type copying struct {
	done  chan struct{}
	known []byte // what that then held, if the editor's own clipboard is as new
}

// Run does a task. Once the context has ended, its news is not to be trusted.
func (r *Runner) Run(ctx context.Context, task Task, tell func(News)) {
	var news News
	var err, warning error
	switch t := task.(type) {
	case Find:
		if err = t.Pattern.Find(ctx, t.Text, t.Pos, t.Backward, func(r search.Result) { tell(News{Found: &r}) }); err == nil {
			return
		}
	case Replace:
		news.Replacements, err = t.Pattern.Replacements(ctx, t.Text, 0, t.Text.Len()+1, t.Template, t.LineEnd)
	case Highlight:
		news.Syntax = t.Lex(ctx, &r.highlighter)
	case List:
		news.Paths, warning = folder.Files(ctx, ".")
	case Grep:
		news.Hits, warning = folder.Search(ctx, ".", t.Pattern)
	case Complete:
		news.Paths = folder.Complete(t.Prefix)
	case Filter:
		news.Outputs, err = filterAll(ctx, t)
	case Paste:
		news.Outputs, err = r.paste()
	}
	if warning != nil {
		news.Warning = warning.Error()
	}
	if err != nil {
		news = News{Failure: err.Error()}
	}
	tell(news)
}

// Lex does the task. Nearly every key asks for one, and each answer is recorded,
// so it leaves out the restarts inside the window, which the next edit would void.
func (t Highlight) Lex(ctx context.Context, h *syntax.Highlighter) *syntax.Result {
	r := h.Highlight(ctx, t.Window)
	r.Spans, r.Patch = nil, syntax.Diff(t.Shown, r.Spans, t.From, t.To)
	r.Restarts = slices.DeleteFunc(r.Restarts, func(at int) bool { return at > t.From })
	return &r
}

// Copy returns work that puts text on the system's clipboard, and that no later
// Copy or Paste can get ahead of. If own is set, the editor's clipboard has the
// text too. With nil, it only notes that the editor's is the newer.
func (r *Runner) Copy(text []byte, own bool) func() {
	r.mu.Lock()
	defer r.mu.Unlock()
	before, c := r.latest, &copying{done: make(chan struct{})}
	r.latest = c
	return func() {
		defer close(c.done)
		if before != nil {
			<-before.done
		}
		if text == nil || clipboard.Write(text) != nil {
			c.known, _ = clipboard.Read() // if this fails, so will the next
		} else if own {
			c.known = text
		}
	}
}

func (r *Runner) paste() ([][]byte, error) {
	r.mu.Lock()
	c := r.latest
	r.mu.Unlock()
	if c != nil {
		<-c.done
	}
	text, err := clipboard.Read()
	if errors.Is(err, clipboard.ErrTooLarge) || errors.Is(err, clipboard.ErrCutOff) {
		return nil, err
	}
	if err != nil || len(text) == 0 || c != nil && bytes.Equal(text, c.known) {
		return nil, nil
	}
	return [][]byte{text}, nil
}
