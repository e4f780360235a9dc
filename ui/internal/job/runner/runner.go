// Package runner does the editor's jobs on the real machine.
//
// A Runner's state is its highlighter, its proofer and its latest write to the system's
// clipboard, which later copies and pastes wait for. No task touches a document: those that change
// files or shares work as a command in another terminal would.
package runner

import (
	"bytes"
	"context"
	"errors"
	"sync"

	"quire/internal/app/clipboard"
	"quire/internal/language/lsp"
	"quire/internal/storage/folder"
	"quire/internal/text/search"
	"quire/internal/text/syntax"
	"quire/internal/workspace"
	"quire/ui/internal/job"
)

// A Runner does tasks. The zero value is ready, and any goroutine may use it.
type Runner struct {
	Workspace *workspace.Workspace // without one, no task changes a file or a share
	Servers   *lsp.Pool            // needed for job.Ask
	Settings  func() *job.Settings // if set, reads them again
	Proofer   Proofer

	highlighter syntax.Highlighter

	commands sync.RWMutex // read-locked by each that runs

	mu     sync.Mutex
	latest *copying
}

// A copying is one write to the system's clipboard.
type copying struct {
	done  chan struct{}
	known []byte // what that then held, if the editor's own clipboard is as new
}

// Run does a task. Once the context has ended, its news is not to be trusted.
func (r *Runner) Run(ctx context.Context, task job.Task, tell func(job.News)) {
	var news job.News
	var err, warning error
	switch t := task.(type) {
	case job.Find:
		err = t.Pattern.Find(ctx, t.Text, t.Pos, t.Backward, func(r search.Result) { tell(job.News{Found: &r}) })
		if err == nil {
			return
		}
	case job.Replace:
		news.Replacements, err = t.Pattern.Replacements(ctx, t.Text, 0, t.Text.Len()+1, t.Template, t.LineEnd)
	case job.Sift:
		news.Sifted = new(search.Sifted)
		*news.Sifted, err = t.Pattern.Lines(ctx, t.Sieve)
	case job.Highlight:
		news.Syntax = t.Lex(ctx, &r.highlighter)
	case job.List:
		news.Paths, warning = folder.Files(ctx, ".")
	case job.Grep:
		news.Hits, news.Skipped, warning = folder.Search(ctx, ".", t.Pattern)
	case job.ReadPicture:
		news.Picture, err = readPicture(t.Path)
	case job.Complete:
		news.Paths = folder.Complete(t.Prefix)
	case job.Filter:
		news.Outputs, err = r.filterAll(ctx, t)
	case job.Paste:
		news.Outputs, err = r.paste()
	case job.ReplaceInFolder:
		news.Answer, news.Skipped, err = replaceInFolder(ctx, t)
	case job.Uncommitted:
		news.Differences = uncommitted(t)
	case job.Run:
		news.Output, err = r.command(ctx, t.Command, func(o *job.Output) { tell(job.News{Output: o}) })
	case job.Ask:
		news.Answer, err = r.Servers.Ask(ctx, t.Question)
	case job.Spell:
		news.Proofed = r.Proofer.spell(ctx, t)
	case job.Correct:
		news.Proofed, err = r.Proofer.correct(ctx, t)
	case job.Learn:
		news.Proofed, err = r.Proofer.learn(t)
	case job.Hyphenate:
		news.Proofed = r.Proofer.hyphenate(t)
	case job.ReadSettings:
		if r.Settings != nil {
			news.Settings = r.Settings()
		}
	default:
		news.Project, err = r.inProject(ctx, task)
	}
	if warning != nil {
		news.Warning = warning.Error()
	}
	if err != nil {
		news = job.News{Failure: err.Error()}
	}
	tell(news)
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
