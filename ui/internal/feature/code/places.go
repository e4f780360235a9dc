package code

import (
	"fmt"
	"strconv"

	"quire/internal/language"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

func (c *code) definition(v *view.View) {
	c.ask(v, "Finding the definition", c.spotOf(v, language.Definition), func(a *language.Answer) {
		switch len(a.Places) {
		case 0:
			c.Say("No definition was found.")
		case 1:
			editor.Visit(c, a.Places[0])
		default:
			c.list("definition", a)
		}
	})
}

func (c *code) references(v *view.View) {
	c.ask(v, "Finding references", c.spotOf(v, language.References), func(a *language.Answer) {
		if len(a.Places) == 0 {
			c.Say("No references were found.")
			return
		}
		c.list("reference", a)
	})
}

func (c *code) list(thing string, a *language.Answer) {
	title := phrase.Count(len(a.Places), thing)
	if a.More > 0 {
		title += fmt.Sprintf(", and %d that are not shown", a.More)
	}
	c.Results().Places(title, a.Places)
}

func (c *code) symbols(v *view.View) {
	c.ask(v, "Listing symbols", c.spotOf(v, language.Symbols), func(a *language.Answer) {
		if len(a.Places) == 0 {
			c.Say("This file has no symbols.")
			return
		}
		var items []widget.Item
		for _, p := range a.Places {
			items = append(items, widget.Item{Label: p.Words, Detail: strconv.Itoa(p.Line)})
		}
		dialog.Pick(c, "Go to symbol", items, func(i int) { editor.Visit(c, a.Places[i]) })
	})
}
