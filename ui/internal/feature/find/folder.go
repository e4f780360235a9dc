package find

import (
	"cmp"
	"path/filepath"
	"strings"

	"quire/internal/language"
	"quire/internal/text/search"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// A folderFinder is the prompt of the search in the folder's files. It shares its
// switches with Find, and so must show them.
type folderFinder struct {
	*find
	view  *view.View
	field *dialog.Field
	then  func(*view.View, *search.Pattern)
}

func (f *find) inFiles(v *view.View) { f.askInFiles(v, "Find", f.grep) }

func (f *find) replaceInFiles(v *view.View) {
	f.askInFiles(v, "Replace", func(v *view.View, pattern *search.Pattern) {
		dialog.Ask(f, "With", "", func(template string) { f.preview(v, job.ReplaceInFolder{Pattern: pattern, Template: template}) }).EmptyOK = true
	})
}

func (f *find) askInFiles(v *view.View, verb string, then func(*view.View, *search.Pattern)) {
	text := f.selected(v)
	f.Show(&folderFinder{f, v, dialog.NewField(f, "Find in files", " "+verb+" in files: ", text), then})
}

// Handle implements [editor.Overlay].
func (p *folderFinder) Handle(event input.Event) {
	if name := cmp.Or(p.switchAt(event.Mouse, p.field.Text()), p.Commands().NameOf(event.Key)); isSwitch(name) {
		p.Commands().Named(name).Run(p.view)
		return
	}
	if event.Mouse != nil {
		_, end := p.options(p.field.Text())
		keys, _ := p.field.KeysFor(end, *event.Mouse)
		dialog.Press(p, keys...)
		return
	}
	switch outcome := p.field.Handle(event); {
	case outcome == widget.Accepted && p.field.Text() != "":
		p.search()
	case outcome == widget.Cancelled || outcome == widget.Ignored && dialog.Cancels(p, event):
		p.Show(nil)
	}
}

// Draw implements [editor.Overlay].
func (p *folderFinder) Draw(f *render.Frame) {
	f.Prompt(p.field.Prompt, p.drawSwitches(f, p.field.Text()))
}

// Traits implements [editor.Overlay].
func (p *folderFinder) Traits() editor.Traits {
	return editor.Traits{Field: true, Intent: editor.ForText.Always}
}

func (p *folderFinder) search() {
	text := p.field.Text()
	p.query.Text = text
	pattern, err := search.Compile(p.query)
	if p.Fail(err) {
		return // with the prompt still open, to mend it in
	}
	p.field.Remember(editor.ForText)
	p.Show(nil)
	p.then(p.view, pattern)
}

func (f *find) grep(v *view.View, pattern *search.Pattern) {
	text, waiting := f.query.Text, dialog.Waiting(f)
	f.Jobs().Await(v, "Searching the folder", job.Grep{Pattern: pattern}, func(news job.News, _ *editor.Running) {
		f.offer(text, news)
		f.Results().TakeKeys = f.Results().TakeKeys && waiting()
	})
}

// preview lists the replacements, which are made if the user agrees. Open files count as they are in the editor.
func (f *find) preview(v *view.View, task job.ReplaceInFolder) {
	task.Open = nil
	for _, b := range f.Buffers().All() {
		if b.Doc.Path() != "" && !b.Doc.Huge() {
			task.Open = append(task.Open, b.Snapshot())
		}
	}
	dialog.Await(f, v, "Searching the folder", task, func(news job.News) {
		a, skipped := cmp.Or(news.Answer, &language.Answer{}), describeSkipped(news.Skipped)
		if len(a.Changes) == 0 {
			f.Say("There is nothing to replace in this folder%s.", skipped)
			return
		}
		f.Results().Places(phrase.Count(len(a.Places)+a.More, "replacement")+" in "+phrase.Count(len(a.Changes), "file")+skipped, a.Places)
		f.Results().Agree = func() { f.batch.Start(v, a.Changes, "Replaced", func() { f.preview(v, task) }) }
	})
}

func (f *find) offer(text string, news job.News) {
	hits, skipped := news.Hits, describeSkipped(news.Skipped)
	if len(hits) == 0 {
		f.Say("%s: %s in this folder%s.", phrase.Shorten(text, 40), phrase.Count(len(hits), "line"), skipped)
		return
	}
	places := make([]language.Place, len(hits))
	for i, hit := range hits {
		places[i] = language.Place{Path: filepath.Join(f.Env().Start.Dir, hit.Path), Line: hit.Line, Column: hit.Column, Words: hit.Text}
	}
	f.Results().Places(phrase.Shorten(text, 30)+": "+phrase.Count(len(hits), "line")+skipped, places)
}

// describeSkipped returns words to follow the count of lines, if any are needed.
func describeSkipped(s search.Skipped) string {
	var parts []string
	if s.Binary > 0 {
		parts = append(parts, phrase.Count(s.Binary, "binary file"))
	}
	if s.Unreadable > 0 {
		parts = append(parts, phrase.Count(s.Unreadable, "unreadable file"))
	}
	if s.Rest {
		parts = append(parts, "all past the limit")
	}
	if parts == nil {
		return ""
	}
	return "; skipped " + strings.Join(parts, ", ")
}
