package history

import (
	"quire/internal/text/search"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/matches"
	"quire/ui/internal/render"
)

// A finder is the prompt of Find in the browser. It searches the version on screen,
// deleted words included, or else all versions.
type finder struct {
	field  *dialog.Field
	status string
	job    *editor.Running
	trail  *trail // set if it searches all versions
}

func (b *browser) handleFind(event input.Event) {
	field, name := b.finder.field, b.Commands().NameOf(event.Key)
	switch key := event.Key; {
	case dialog.Cancels(b, event):
		b.Jobs().Stop(b.finder.job)
		field.Remember(editor.ForText)
		b.finder = nil
	case key == "Enter", key == "Down", name == "find", name == "find-next":
		b.findNext(false)
	case key == "Shift+Enter", key == "Up", name == "find-previous":
		b.findNext(true)
	default:
		before := field.Text()
		field.Handle(event)
		if field.Text() == before {
			return
		}
		if b.finder.trail == nil {
			b.find(b.text.Selection().From(), false)
		} else {
			b.finder.trail, b.finder.status = &trail{}, "Enter searches"
		}
	}
}

func (b *browser) keysFor(m input.Mouse) []input.Key {
	if f, size := b.finder, b.Env().Screen; f != nil {
		if keys, inside := f.field.KeysFor(render.BeforeOutcome(size, f.status, size.Width), m); inside {
			return keys
		}
	}
	return editor.WheelKeys(m)
}

func (b *browser) findNext(backward bool) {
	b.finder.field.Remember(editor.ForText)
	if b.finder.trail == nil {
		b.find(matches.Onward(b.text, backward), backward)
	} else {
		b.followTrail(backward)
	}
}

func (b *browser) find(pos int, backward bool) {
	f := b.finder
	b.Jobs().Stop(f.job)
	b.text.MoveTo(pos)
	f.status = ""
	pattern, err := search.Compile(search.Query{Text: f.field.Text()})
	if err != nil {
		return // the query is empty
	}
	f.job = matches.Select(b, b.text, pattern, pos, backward, func(r search.Result) { f.status = matches.Progress(r) })
}
