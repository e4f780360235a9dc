package find

import (
	"fmt"
	"regexp"
	"strings"

	"quire/internal/document"
	"quire/internal/text/location"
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
	field *widget.Prompt
}

func (f *find) inFiles(v *view.View) {
	text := selected(v)
	if f.query.Regexp {
		text = regexp.QuoteMeta(text)
	}
	f.Show(&folderFinder{f, v, widget.NewPrompt(" Find in files: ", text)})
}

// Handle implements [editor.Overlay].
func (p *folderFinder) Handle(event input.Event) {
	if isSwitch(p.Commands().NameOf(event.Key)) {
		p.Commands().BoundTo(event.Key).Run(p.view)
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
func (p *folderFinder) Draw(f *render.Frame) { f.Prompt(p.field, p.drawSwitches(f, p.field)) }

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
	p.Show(nil)
	p.Jobs().Await(p.view, "Searching the folder", job.Grep{Pattern: pattern}, func(news job.News, _ *editor.Running) { p.offer(text, news) })
}

func (f *find) offer(text string, news job.News) {
	hits, skipped := news.Hits, describeSkipped(news.Skipped)
	if len(hits) == 0 || f.Overlay() != nil {
		f.Say("%s: %s in this folder%s.", phrase.Shorten(text, 40), phrase.Count(len(hits), "line"), skipped)
		return
	}
	items := make([]widget.Item, len(hits))
	for i, hit := range hits {
		items[i].Label = fmt.Sprintf("%s:%d  %s", hit.Path, hit.Line, hit.Text)
	}
	dialog.Pick(f, phrase.Count(len(items), "line")+skipped, items, func(i int) {
		f.Buffers().Open(document.Request{Path: hits[i].Path}, location.Place{Line: hits[i].Line, Column: hits[i].Column})
	})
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
