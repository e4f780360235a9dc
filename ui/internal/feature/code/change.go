package code

import (
	"errors"
	"strings"

	"quire/internal/language"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
	"quire/undo"
)

// mayEdit tells the user if a server's edits could not be made in a view.
func (c *code) mayEdit(v *view.View) bool {
	return !c.refuse(v) && !editor.RefuseSuggesting(c, v) && !c.Fail(v.Editable())
}

func (c *code) rename(v *view.View) {
	if !c.mayEdit(v) {
		return
	}
	s := c.spotOf(v, language.Rename)
	from, to := nameAround(v.Doc.Text(), s.From)
	if from == to {
		c.Say("There is no name at the cursor.")
		return
	}
	s.From, s.To = from, to
	old := v.Doc.Text().Slice(from, to).String()
	dialog.Ask(c, "Rename "+phrase.Shorten(old, 30)+" to", "", func(name string) {
		if _, _, intact := v.Locate(s.version, from, to); !intact {
			c.Fail(errors.New("someone has changed that name meanwhile; try again"))
			return
		}
		s.Name = strings.TrimSpace(name)
		c.change(v, s, wording{"Renaming", "Renamed", "There is nothing to rename."}, true)
	}).Named("Rename symbol")
}

// longestName bounds the look for the name at the cursor.
const longestName = 256

func nameAround(text piece.Text, at int) (from, to int) {
	before, after := text.Slice(max(0, at-longestName), at).String(), text.Slice(at, min(text.Len(), at+longestName)).String()
	return at - len(before) + len(strings.TrimRightFunc(before, language.InName)), at + len(after) - len(strings.TrimLeftFunc(after, language.InName))
}

func (c *code) format(v *view.View) {
	if c.mayEdit(v) {
		c.change(v, c.spotOf(v, language.Format), wording{"Formatting", "Formatted", "Formatting changes nothing."}, true)
	}
}

// formatSaved formats what the user has just saved, and saves it again. So no server can hold up a save.
func (c *code) formatSaved() {
	for _, b := range c.Buffers().All() {
		asked := b.SaveAsked
		b.SaveAsked = false
		if !asked || !c.Env().Settings.FormatOnSave || !c.serves(b) || b.Suggesting || b.Editable() != nil {
			continue
		}
		v, typedAt, step := c.Panes().ViewOf(b), b.TypedAt, lastStep(b)
		c.askQuietly(v, language.Format, func(a *language.Answer) {
			if len(a.Changes) != 1 || a.Changes[0].Buffer != b.ID || b.TypedAt != typedAt || lastStep(b) != step {
				return
			}
			if v, edits, err := c.batch.Fit(a.Changes[0], v); err == nil && c.Apply(v, v.State().Splice(edits)) {
				b.Doc.Save("")
			}
		})
	}
}

// lastStep changes at an undo or a redo, which is no typing.
func lastStep(b *view.Buffer) undo.ID { return b.Doc.Participant().Steps().Top(false) }

func (c *code) fix(v *view.View) {
	if !c.mayEdit(v) {
		return
	}
	s := c.spotOf(v, language.Fixes)
	c.ask(v, "Looking for fixes", s, func(a *language.Answer) {
		if len(a.Lines) == 0 {
			c.Say("There is no fix here.")
			return
		}
		var items []widget.Item
		for _, title := range a.Lines {
			items = append(items, widget.Item{Label: title})
		}
		dialog.Pick(c, "Quick fix", items, func(i int) {
			s.Kind, s.Name = language.Fix, a.Lines[i]
			c.change(v, s, wording{"Fixing", "Fixed", "That changes no text."}, true)
		})
	})
}

// A wording is what the user is told of a change: while it is worked out, once it is made, and if it is empty.
type wording struct{ doing, done, none string }

func (c *code) change(v *view.View, s spot, words wording, mayRepeat bool) {
	var again func()
	if mayRepeat {
		again = func() { c.change(v, s, words, false) }
	}
	c.ask(v, words.doing, s, func(a *language.Answer) {
		if len(a.Changes) == 0 {
			c.Say("%s", words.none)
			return
		}
		c.batch.Start(v, a.Changes, words.done, again)
	})
}
