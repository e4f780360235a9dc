package editor

import (
	"cmp"
	"regexp"

	"quire/internal/text/search"
	"quire/layout"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

// A finder is the prompt of Find and of Replace. Replace goes through three
// stages: what to find, what to put, and which matches.
//
// Find leaves a selection only if that matches the query as it stands. Replace
// leaves none of its own. Otherwise the user is back at the view's origin.
type finder struct {
	field     *widget.Prompt
	stage     stage
	replacing bool
	offered   bool // the field holds a suggestion, which typing replaces

	pattern  *search.Pattern // nil while the query is empty or wrong
	status   string
	template string
	owed     []input.Key // answers that came before the match did
	matched  bool        // the latest search has found one
	selects  selecting
	replaced int
}

// selecting is what the view's selection is, to a finder.
type selecting int

const (
	theUsers selecting = iota
	aMatch
	anOldMatch // of an earlier query, kept so that the screen stays still during a search
)

type stage int

const (
	finding stage = iota
	rewording
	choosing
)

func (e *Editor) openFinder(replacing bool) {
	v, label := e.view, " Find: "
	if replacing {
		label = " Replace: "
	}
	selected := v.selected()
	if e.query.Regexp {
		selected = regexp.QuoteMeta(selected)
	}
	f := &finder{field: widget.NewPrompt(label, cmp.Or(selected, e.query.Text)), replacing: replacing, offered: true}
	e.overlay = f
	v.noteOrigin()
	if f.compile(e); selected != "" {
		f.search(e, v.origin.start(), false)
	}
}

func (f *finder) compile(e *Editor) {
	var err error
	e.stopJob(e.awaited)
	e.query.Text, f.status, f.owed, f.matched = f.field.Text(), "", nil, false
	if f.selects == aMatch {
		f.selects = anOldMatch
	}
	f.pattern, err = search.Compile(e.query)
	if err == nil {
		return
	}
	f.pattern = nil
	f.retreat(e)
	if e.query.Text != "" {
		f.status = err.Error()
	}
}

// retreat takes back the finder's selection. After a replacement the cursor
// stays where the work has got to.
func (f *finder) retreat(e *Editor) {
	switch v := e.view; {
	case f.replaced > 0:
		v.moveTo(v.selections[v.primary].From())
	case f.selects != theUsers:
		v.returnToOrigin()
	}
	f.selects = theUsers
}

func (f *finder) search(e *Editor, pos int, backward bool) {
	if f.pattern == nil {
		return
	}
	f.status, f.matched = "searching", false
	e.find(f.pattern, pos, backward, func(r search.Result) {
		f.status, f.matched = progressOf(r), r.Match != nil
		if f.matched {
			f.selects = aMatch
		}
		switch {
		case e.overlay != f:
		case f.matched && len(f.owed) > 0:
			key := f.owed[0]
			f.owed = f.owed[1:]
			f.answer(e, key)
		case r.Done && !f.matched:
			f.retreat(e)
			f.exhausted(e)
		}
	})
}

// exhausted ends Replace when there is no match to go on with.
func (f *finder) exhausted(e *Editor) {
	if f.owed = nil; f.stage != choosing {
		return
	}
	e.expectSurplus("", "yna")
	if f.close(e); f.replaced > 0 {
		e.say("Replaced %d.", f.replaced)
	} else {
		e.fail(errNoMatch)
	}
}

// answer replaces the match or passes it, once the search has found it.
func (f *finder) answer(e *Editor, key input.Key) {
	switch {
	case f.pattern == nil:
	case e.busy() && !f.matched:
		f.owed = append(f.owed, key)
	default:
		if key == "y" && e.replaceOne(f.pattern, f.template) {
			f.replaced++
		}
		f.search(e, e.view.past(f.pattern, key == "Up"), key == "Up")
	}
}

func (f *finder) close(e *Editor) {
	e.stopJob(e.awaited)
	if f.replacing || f.selects != aMatch {
		f.retreat(e)
	}
	e.overlay, e.view.origin = nil, nil
}

func (f *finder) handle(e *Editor, event input.Event) {
	name := e.nameOf(event.Key)
	switch key := event.Key; {
	case e.macro.playing && !f.matched && f.status != "" && (key == "Enter" || e.cancels(event)):
		f.close(e)
		e.fail(errNoMatch) // which stops the macro
	case e.cancels(event):
		f.close(e)
	case event.Mouse != nil && event.Mouse.Action == input.Press, name == "save":
		f.close(e)
		e.dispatch(event)
	case event.Mouse != nil:
		e.mouse(*event.Mouse)
	case f.stage == choosing:
		f.choose(e, key)
	case key == "Enter" && f.replacing, key == "Tab" && f.replacing:
		f.advance(e)
	case key == "Enter", key == "Down", name == "find", name == "find-next":
		f.answer(e, "Down")
	case key == "Shift+Enter", key == "Up", name == "find-previous":
		f.answer(e, "Up")
	case f.stage == finding && name == "replace":
		f.replacing, f.field.Label = true, " Replace: "
	case f.stage == finding && (name == "find-case" || name == "find-word" || name == "find-regexp"):
		e.keys[key].run(e)
		f.compile(e)
		f.search(e, e.view.origin.start(), false)
	default:
		f.edit(e, event)
	}
}

func (f *finder) edit(e *Editor, event input.Event) {
	before := f.field.Text()
	if _, typed := event.Key.Text(); f.offered && (typed || event.Paste != nil || event.Key == "Backspace") {
		f.field.SetText("")
	}
	if f.field.Handle(event) != widget.Ignored {
		f.offered = false
	}
	if f.stage == finding && (f.field.Text() != before || f.status == "") {
		f.compile(e)
		f.search(e, e.view.origin.start(), false)
	}
}

func (f *finder) advance(e *Editor) {
	switch {
	case f.stage == rewording:
		if f.stage, f.template = choosing, f.field.Text(); !f.matched && !e.busy() {
			f.exhausted(e)
		}
	case f.pattern != nil && !e.fail(e.view.doc.Editable()):
		if f.status == "" {
			f.search(e, e.view.origin.start(), false)
		}
		f.stage, f.field, f.offered = rewording, widget.NewPrompt(" With: ", ""), false
	}
}

func (f *finder) choose(e *Editor, key input.Key) {
	switch key {
	case "y", "Y", "Enter":
		f.answer(e, "y")
	case "n", "N", "Down":
		f.answer(e, "Down")
	case "Up":
		f.answer(e, "Up")
	case "a", "A":
		f.close(e)
		e.expectSurplus("ll", "")
		e.replaceAll(f.pattern, f.template)
	}
}

func (f *finder) draw(e *Editor, g *screen.Grid) {
	e.drawProblemAbove(g)
	r := e.bottomRow()
	g.Fill(r, screen.Style{})
	options := []struct {
		label string
		on    bool
	}{{"Alt+C case", e.query.Case}, {"Alt+W word", e.query.Word}, {"Alt+R regexp", e.query.Regexp}}
	end := r.W
	for i := len(options) - 1; i >= 0 && f.stage == finding; i-- {
		if o := options[i]; o.on || r.W >= 76+layout.Width(f.field.Text())/2 {
			look := e.theme.Hint
			if end -= len(o.label) + 2; o.on {
				look = e.theme.Selection
			}
			g.Print(end+1, r.Y, r.W, o.label, look)
		}
	}
	end = max(r.W/3, end-layout.Width(f.status)-2)
	g.Print(end+1, r.Y, r.W, f.status, e.theme.HintKey)
	if r.W = end; f.stage == choosing {
		g.Print(1, r.Y, end, "Replace this one? (y, n, a for all, Esc)", e.theme.Question)
		return
	}
	f.field.Draw(g, r, e.theme.Widgets)
}
