package find

import (
	"cmp"
	"context"

	"quire/internal/text/search"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/matches"
	"quire/ui/internal/view"
)

// A finder is the prompt of Find and of Replace. Replace goes through three
// stages: what to find, what to put, and which matches.
//
// Find leaves a selection only if that matches the query as it stands. Replace
// leaves none of its own. Otherwise the user is back at the origin.
type finder struct {
	*find
	view   *view.View
	origin origin

	field     *dialog.Field
	stage     stage
	replacing bool
	offered   bool // the field holds a suggestion, which typing replaces

	pattern  *search.Pattern // nil while the query is empty or wrong
	status   string
	template string
	early    []action // asked for before the match was found
	matched  bool     // the latest search has found one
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
	askingQuery stage = iota
	askingTemplate
	askingEach
)

// An action is what to do with a match.
type action int

const (
	goOn action = iota
	goBack
	replace
)

func (f *find) openFinder(v *view.View, replacing bool) {
	label, text := " Find: ", f.selected(v)
	if replacing {
		label = " Replace: "
	}
	p := &finder{find: f, view: v, origin: originOf(v), field: dialog.NewField(f, "Find", label, cmp.Or(text, f.query.Text)), replacing: replacing, offered: true}
	f.Show(p)
	p.compile()
	if text != "" {
		p.search(p.origin.start(), false)
	}
}

func (p *finder) compile() {
	p.stop()
	p.query.Text, p.status, p.early, p.matched = p.field.Text(), "", nil, false
	if p.selects == aMatch {
		p.selects = anOldMatch
	}
	var err error
	p.pattern, err = search.Compile(p.query)
	if err == nil {
		return
	}
	p.pattern = nil
	p.retreat()
	if p.query.Text != "" {
		p.status = err.Error()
	}
}

// retreat takes back the finder's selection. After a replacement the cursor
// stays where the work has got to.
func (p *finder) retreat() {
	switch {
	case p.replaced > 0:
		p.view.MoveTo(p.view.Selection().From())
	case p.selects != theUsers:
		p.origin.restore(p.view)
	}
	p.selects = theUsers
}

func (p *finder) search(pos int, backward bool) {
	if p.pattern == nil {
		return
	}
	p.status, p.matched = "searching", false
	p.selectMatch(p.view, p.pattern, pos, backward, func(r search.Result) {
		p.status, p.matched = matches.Progress(r), r.Match != nil
		if p.matched {
			p.selects = aMatch
		}
		switch {
		case p.Overlay() != p:
		case p.matched && len(p.early) > 0:
			first := p.early[0]
			p.early = p.early[1:]
			p.act(first)
		case r.Done && !p.matched:
			p.retreat()
			p.exhausted()
		}
	})
}

// exhausted ends Replace when there is no match to go on with.
func (p *finder) exhausted() {
	p.early = nil
	if p.stage != askingEach {
		return
	}
	p.Keyboard().ExpectSurplus("", "yna")
	p.close()
	if p.replaced > 0 {
		p.Say("Replaced %d.", p.replaced)
	} else {
		p.Fail(errNoMatch)
	}
}

// act replaces the match or passes it, once the search has found it.
func (p *finder) act(a action) {
	switch {
	case p.pattern == nil:
	case p.Jobs().Has(p.job) && !p.matched:
		p.early = append(p.early, a)
	default:
		if a == replace && p.replaceOne() {
			p.replaced++
		}
		p.search(past(p.view, p.pattern, a == goBack), a == goBack)
	}
}

// replaceOne replaces the selection, if it is a match.
func (p *finder) replaceOne() bool {
	s, sel := p.view.State(), p.view.Selection()
	found, _ := p.pattern.Replacements(context.Background(), s.Text, sel.From(), sel.From()+1, p.template, s.LineEnd) // unreadable is no match
	if len(found) > 0 && found[0].To == sel.To() {
		s.Selections = []editing.Selection{sel}
		return p.Apply(p.view, s.Type(found[0].Text))
	}
	return false
}

func (p *finder) replaceAll() {
	p.close()
	p.Keyboard().ExpectSurplus("ll", "")
	matches.Replacements(p, p.view, p.pattern, p.template, func(edits []piece.Edit) {
		if p.Apply(p.view, p.view.State().Splice(edits)) {
			p.Say("Replaced %d.", len(edits))
		}
	})
}

func (p *finder) close() {
	if p.stage == askingQuery {
		p.field.Remember(editor.ForText)
	}
	p.stop()
	if p.replacing || p.selects != aMatch {
		p.retreat()
	}
	p.Show(nil)
}
