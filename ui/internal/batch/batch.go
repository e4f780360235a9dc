// Package batch makes edits in several files as one undo step, whole or not at all.
//
// Its state is the edits that wait. Files that are not open are opened first, one at a time, so that
// each gets its edits as any others: journalled, shared, and unless shared, saved only when the user says.
package batch

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"quire/internal/document"
	"quire/internal/language"
	"quire/internal/text/location"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

// An Editor makes one batch at a time, for a feature that calls its hooks.
type Editor struct {
	editor.Host
	pending *changing
}

type changing struct {
	home    *view.View
	changes []language.Change
	done    string // what to say then
	again   func() // works the changes out afresh, or is nil
	opening int    // the number of the document that is awaited
	next    int    // the first change that may have no buffer
	failure error
}

// Start begins a batch, after asking if it leaves the project.
//
// The edits to a file that was not open are for what was on disk, and a peer may be typing in it. Then again
// is called instead, if it is set. All the files are open by that time, so the next edits can follow the typing.
func (c *Editor) Start(v *view.View, changes []language.Change, done string, again func()) {
	start := func() { c.pending = &changing{home: v, changes: changes, done: done, again: again} }
	if i := slices.IndexFunc(changes, func(c language.Change) bool { return c.Outside }); i >= 0 {
		dialog.Confirm(c, "This also changes "+c.Env().Short(changes[i].Path)+", outside the project. Go on?", start).AwaitPause()
		return
	}
	start()
}

// Handle is the feature's hook.
func (c *Editor) Handle(event *editor.Event) {
	if p, o := c.pending, event.Opened; p != nil && o != nil && o.ID == p.opening {
		p.opening = 0
		if o.Failure != "" {
			p.failure = errors.New(o.Failure)
		}
	}
}

// Busy is the feature's hook.
func (c *Editor) Busy() bool { return c.pending != nil }

// Update is the feature's hook. It opens the next file of the pending edits, or else makes them.
func (c *Editor) Update() {
	p := c.pending
	if p == nil {
		return
	}
	if c.Overlay() == nil {
		c.Show(opening{c.Host})
	}
	if p.opening != 0 {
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
	if _, own := c.Overlay().(opening); own {
		c.Show(nil)
	}
	if p.failure == nil {
		p.failure = c.apply(p)
	}
	if errors.Is(p.failure, errStale) && p.again != nil {
		p.again()
	} else if p.failure != nil {
		c.Fail(fmt.Errorf("nothing was changed: %w", p.failure))
	}
}

// keptJoints is how many steps of a buffer stay one with those of others.
const keptJoints = 50

func (c *Editor) apply(p *changing) error {
	views, edits := make([]*view.View, len(p.changes)), make([][]piece.Edit, len(p.changes))
	for i, change := range p.changes {
		var err error
		views[i], edits[i], err = c.Fit(change, p.home)
		if err != nil {
			return fmt.Errorf("%s: %w", c.Env().Short(change.Path), err)
		}
	}
	group := 1
	for _, b := range c.Buffers().All() {
		if n := len(b.Joints); n > 0 {
			group = max(group, b.Joints[n-1].Group+1)
		}
	}
	for i, v := range views {
		if !c.Apply(v, v.State().Splice(edits[i])) {
			return nil
		}
		if len(views) > 1 {
			v.Joints = append(v.Joints[max(0, len(v.Joints)-keptJoints):], view.Joint{Group: group, Files: len(views), Step: v.Doc.Participant().Steps().Top(false)})
		}
	}
	switch undo := c.Commands().KeyOf("undo"); {
	case len(views) == 1:
		c.Say("%s.", p.done)
	case slices.ContainsFunc(views, func(v *view.View) bool { return v.Doc.Share() == nil }):
		c.Say("%s in %d files. \"Save all\" saves them, and %s takes it all back.", p.done, len(views), undo)
	default: // shared files save themselves
		c.Say("%s in %d files. %s takes it all back.", p.done, len(views), undo)
	}
	return nil
}

var (
	errChanged = errors.New("it has been edited there meanwhile; try again")
	errStale   = errors.New("it has changed since it was read; try again")
)

// Fit returns a change's edits for the present text of its file.
func (c *Editor) Fit(change language.Change, home *view.View) (v *view.View, edits []piece.Edit, err error) {
	b := cmp.Or(c.Buffers().WithID(change.Buffer), c.Buffers().At(change.Path))
	switch {
	case b == nil || change.Buffer != 0 && b.ID != change.Buffer:
		return nil, nil, errors.New("it is not open")
	case b.Editable() != nil:
		return nil, nil, b.Editable()
	case b.Suggesting:
		return nil, nil, errors.New("you are suggesting there")
	case change.Buffer == 0 && (b.Doc.Huge() || !b.Scrubbed && language.Sum(b.Doc.Text().String()) != change.Sum):
		return nil, nil, errStale
	case change.Buffer == 0:
		change.Edits = b.Track().Version
	}
	edits, intact := Located(b, change.Edits, change.Hunks)
	if !intact {
		return nil, nil, errChanged
	}
	if home.Buffer == b && slices.Contains(c.Panes().Views(), home) {
		return home, edits, nil
	}
	return c.Panes().ViewOf(b), edits, nil
}

// Located returns the edits that some hunks are now, unless the bytes of one have been touched.
func Located(b *view.Buffer, version int, hunks []language.Hunk) (edits []piece.Edit, intact bool) {
	for _, h := range hunks {
		from, to, intact := b.Locate(version, h.From, h.To)
		if !intact || len(edits) > 0 && from < edits[len(edits)-1].To {
			return nil, false
		}
		edits = append(edits, piece.Edit{From: from, To: to, Text: h.Text})
	}
	return edits, true
}
