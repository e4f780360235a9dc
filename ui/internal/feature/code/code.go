// Package code is what a language server does for the user, but for showing its problems.
//
// Its state is which version of each text the servers were last sent, a menu of completions, and a tip.
// Servers get the document's own text, never the preview. Each position that they give names a version
// of a buffer's trail, and is moved through the edits since. An edit of theirs is made whole or not at all.
package code

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/document/record"
	"quire/internal/language"
	"quire/ui/internal/batch"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
)

type code struct {
	editor.Host
	supply supply
	assist assist
	batch  batch.Editor
}

type state struct {
	Supply supply
	Menu   *menu `json:",omitempty"`
	Tip    *tip  `json:",omitempty"`
	Due    int64 `json:",omitempty"`
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	c := &code{Host: h, batch: batch.Editor{Host: h}}
	c.assist.code = c
	served := func(v *view.View) bool { return c.serves(v.Buffer) }
	return editor.Feature{
		Name: "code",
		Commands: editor.Code.Of([]editor.Command{
			{Name: "definition", Title: "Go to definition", Keys: editor.Keys{"F12", "Alt+4"}, Run: c.definition, Hint: "Definition", HintIf: served},
			{Name: "references", Title: "Find references", Keys: editor.Keys{"Shift+F12", "Alt+$"}, Run: c.references},
			{Name: "symbols", Title: "Go to symbol", Keys: editor.Keys{"Alt+@"}, Run: c.symbols},
			{Name: "symbol-help", Title: "Show help for this symbol", Keys: editor.Keys{"Alt+?"}, Run: c.assist.help},
			{Name: "completions", Title: "Show completions", Run: c.assist.complete},
			{Name: "rename-symbol", Title: "Rename symbol", Keys: editor.Keys{"F2"}, Run: c.rename},
			{Name: "quick-fix", Title: "Quick fix", Keys: editor.Keys{"Alt+!"}, Run: c.fix},
			{Name: "format-document", Title: "Format document", Keys: editor.Keys{"Alt+#"}, Run: c.format},
		}...),
		Handle: c.hear, Intercept: c.assist.intercept, Draw: c.assist.draw, Note: c.assist.note,
		Update: func() {
			c.formatSaved()
			c.batch.Update()
			c.assist.update()
			c.supplyIfDue()
		},
		Deadline: func() time.Time { return deadline.Soonest(at(c.supply.Due), at(c.assist.askAt())) },
		Busy:     c.batch.Busy,
		State: editor.Keep(func() state { return state{c.supply, c.assist.menu, c.assist.tip, c.assist.due} }, func(s state) {
			c.supply, c.assist.menu, c.assist.tip, c.assist.due = s.Supply, s.Menu, s.Tip, s.Due
		}),
	}
}

func at(millis int64) time.Time {
	if millis == 0 {
		return time.Time{}
	}
	return time.UnixMilli(millis)
}

func (c *code) hear(event *editor.Event) {
	if r := event.Report; r != nil && r.Failure != "" {
		c.Fail(errors.New(r.Failure))
	}
	c.batch.Handle(event)
}

// question returns one about the cursor, or for a fix, about the selection.
func (c *code) question(v *view.View, kind language.Kind) language.Question {
	q := language.Question{Kind: kind, Buffer: v.ID, From: v.ToDoc(v.Head()), To: v.ToDoc(v.Head())}
	switch s := v.Selection(); kind {
	case language.Format:
		q.Indent = v.StateWithIndent().Unit
	case language.Completion, language.Signature:
	default: // a name that Find has selected is meant, and not what follows it
		q.From, q.To = v.ToDoc(s.From()), v.ToDoc(s.To())
	}
	return q
}

// A spot is a question, and the version that its range is in.
type spot struct {
	language.Question
	version int
}

func (c *code) spotOf(v *view.View, kind language.Kind) spot {
	return spot{c.question(v, kind), v.Track().Version}
}

// ask puts a question that the user waits for. If the server needs consent, it asks for that first.
func (c *code) ask(v *view.View, label string, s spot, hear func(*language.Answer)) {
	if c.refuse(v) {
		return
	}
	q := s.Question
	q.From, q.To, _ = v.Locate(s.version, q.From, q.To)
	q.Open = c.snapshot()
	running := c.Jobs().Await(v, label, job.Ask{Question: q}, func(news job.News, _ *editor.Running) {
		switch a := cmp.Or(news.Answer, &language.Answer{}); {
		case c.Overlay() != nil || c.View() != v:
			c.Tell(record.Notice{Text: label + " was stopped, since you went on.", Problem: true}) // only a problem shows above a prompt
		case a.Untrusted != nil:
			s.Trust = true
			words := fmt.Sprintf("Start %s in %s? It may run code that others put there.", a.Untrusted.Program, filepath.Base(a.Untrusted.Root))
			dialog.Confirm(c, words, func() { c.ask(v, label, s, hear) }).AwaitPause()
		default:
			hear(a)
		}
	})
	if s.Kind != language.Format && s.Kind != language.Rename && s.Kind != language.Fix {
		running.Interrupted = "Stopped waiting for the language server."
	}
	if c.Keyboard().Playing() {
		c.Keyboard().HoldFor(running)
	}
}

// refuse says why a view has no server, if it has none.
func (c *code) refuse(v *view.View) bool {
	switch {
	case c.serves(v.Buffer):
		return false
	case v.Doc.Path() == "":
		c.Say("Save this under a name first, which says what language it is.")
	case v.Doc.Text().Len() > language.MaxText:
		c.Say("A language server is given no file over 4 MiB.")
	default:
		c.Say("No language server is set for this kind of file. The settings can add one.")
	}
	return true
}

// askQuietly puts a question that the user has not, so nothing is said if it fails.
func (c *code) askQuietly(v *view.View, kind language.Kind, hear func(*language.Answer)) *editor.Running {
	q := c.question(v, kind)
	q.Open = c.snapshot()
	return c.Jobs().Start(v, job.Ask{Question: q}, func(news job.News, _ *editor.Running) { hear(cmp.Or(news.Answer, &language.Answer{})) })
}
