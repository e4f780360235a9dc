package code

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"quire/internal/document"
	"quire/internal/language"
	"quire/internal/text/location"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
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
		c.ask(v, "Renaming", s, func(a *language.Answer) { c.change(v, a.Changes, "Renamed", "There is nothing to rename.") })
	})
}

// longestName bounds the look for the name at the cursor.
const longestName = 256

func nameAround(text piece.Text, at int) (from, to int) {
	before, after := text.Slice(max(0, at-longestName), at).String(), text.Slice(at, min(text.Len(), at+longestName)).String()
	return at - len(before) + len(strings.TrimRightFunc(before, language.InName)), at + len(after) - len(strings.TrimLeftFunc(after, language.InName))
}

func (c *code) format(v *view.View) {
	if c.mayEdit(v) {
		c.ask(v, "Formatting", c.spotOf(v, language.Format), func(a *language.Answer) { c.change(v, a.Changes, "Formatted", "Formatting changes nothing.") })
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
		v, typedAt := c.Panes().ViewOf(b), b.TypedAt
		c.askQuietly(v, language.Format, func(a *language.Answer) {
			if len(a.Changes) != 1 || a.Changes[0].Buffer != b.ID || b.TypedAt != typedAt {
				return
			}
			if v, edits, err := c.fit(a.Changes[0], v); err == nil && c.Apply(v, v.State().Splice(edits)) {
				b.Doc.Save("")
			}
		})
	}
}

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
			c.ask(v, "Fixing", s, func(a *language.Answer) { c.change(v, a.Changes, "Fixed", "That changes no text.") })
		})
	})
}

// A changing is a server's edits on their way into the buffers. Files that are not open are opened
// first, one at a time, so that each gets its edits as any others: journalled, shared, and to be undone.
type changing struct {
	home    *view.View
	changes []language.Change
	done    string // what to say then
	opening int    // the number of the document that is awaited
	next    int    // the first change that may have no buffer
	failure error
}

func (c *code) change(v *view.View, changes []language.Change, done, none string) {
	start := func() { c.pending = &changing{home: v, changes: slices.Clone(changes), done: done} }
	switch outside := slices.IndexFunc(changes, func(c language.Change) bool { return c.Outside }); {
	case len(changes) == 0:
		c.Say("%s", none)
	case outside >= 0:
		dialog.Confirm(c, "This also changes "+c.Env().Short(changes[outside].Path)+", outside the project. Go on?", start).AwaitPause()
	default:
		start()
	}
}

func (p *changing) opened(o *editor.Opened) {
	if o.ID == p.opening {
		p.opening = 0
		if o.Failure != "" {
			p.failure = errors.New(o.Failure)
		}
	}
}

// goOn opens the next file of the pending edits, or else makes them.
func (c *code) goOn() {
	p := c.pending
	if p == nil || p.opening != 0 {
		return
	}
	for p.next < len(p.changes) && p.failure == nil {
		change := p.changes[p.next]
		p.next++
		if change.Buffer == 0 && c.Buffers().At(change.Path) == nil {
			p.opening = c.Buffers().Open(document.Request{Path: change.Path}, location.Place{})
			return
		}
	}
	c.pending = nil
	if slices.Contains(c.Panes().Views(), p.home) && c.Overlay() == nil {
		c.Panes().Focus(p.home)
	}
	if p.failure == nil {
		p.failure = c.apply(p)
	}
	if p.failure != nil {
		c.Fail(fmt.Errorf("nothing was changed: %w", p.failure))
	}
}

// keptJoints is how many steps of a buffer stay one with those of others.
const keptJoints = 50

func (c *code) apply(p *changing) error {
	views, edits := make([]*view.View, len(p.changes)), make([][]piece.Edit, len(p.changes))
	for i, change := range p.changes {
		var err error
		views[i], edits[i], err = c.fit(change, p.home)
		if err != nil {
			return fmt.Errorf("%s: %w", c.Env().Short(change.Path), err)
		}
	}
	c.supply.Seq++ // for a number that no other group has
	for i, v := range views {
		if !c.Apply(v, v.State().Splice(edits[i])) {
			return nil
		}
		if len(views) > 1 {
			v.Joints = append(v.Joints[max(0, len(v.Joints)-keptJoints):], view.Joint{Group: c.supply.Seq, Step: v.Doc.Participant().Steps().Top(false)})
		}
	}
	if len(views) == 1 {
		c.Say("%s.", p.done)
	} else {
		c.Say("%s in %d files. \"Save all\" saves them, and %s takes it all back.", p.done, len(views), c.Commands().KeyOf("undo"))
	}
	return nil
}

var errChanged = errors.New("it has been edited there meanwhile; try again")

// fit returns a change's edits for the present text of its file.
func (c *code) fit(change language.Change, home *view.View) (v *view.View, edits []piece.Edit, err error) {
	b := cmp.Or(c.Buffers().WithID(change.Buffer), c.Buffers().At(change.Path))
	switch {
	case b == nil || change.Buffer != 0 && b.ID != change.Buffer:
		return nil, nil, errors.New("it is not open")
	case b.Editable() != nil:
		return nil, nil, b.Editable()
	case b.Suggesting:
		return nil, nil, errors.New("you are suggesting there")
	case change.Buffer == 0 && (b.Doc.Huge() || !b.Scrubbed && language.Sum(b.Doc.Text().String()) != change.Sum):
		return nil, nil, errChanged
	case change.Buffer == 0:
		change.Edits = b.Track().Version
	}
	edits, intact := located(b, change.Edits, change.Hunks)
	if !intact {
		return nil, nil, errChanged
	}
	if home.Buffer == b && slices.Contains(c.Panes().Views(), home) {
		return home, edits, nil
	}
	return c.Panes().ViewOf(b), edits, nil
}

// located returns the edits that some hunks are now, unless the bytes of one have been touched.
func located(b *view.Buffer, version int, hunks []language.Hunk) (edits []piece.Edit, intact bool) {
	for _, h := range hunks {
		from, to, intact := b.Locate(version, h.From, h.To)
		if !intact || len(edits) > 0 && from < edits[len(edits)-1].To {
			return nil, false
		}
		edits = append(edits, piece.Edit{From: from, To: to, Text: h.Text})
	}
	return edits, true
}
