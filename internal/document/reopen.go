package document

import (
	"quire/internal/document/form"
	"quire/undo"
)

// reopen moves to a new history. To those who follow the text, and to the undo
// stack, that is no more than the edits between the two texts.
func (d *Document) reopen(o Opening) {
	old := *d
	ahead := d.journal.sent > d.journal.committed || d.journal.touched && !d.journal.held.Covers(d.replica.Vector())
	text, wasHuge := d.Text(), d.Huge()
	saving, editedSince := d.file.Saver().Current()
	if d.share != nil {
		d.do(HangUp{})
	}
	if err := d.load(o); err != nil {
		*d = old
		d.journal.closed, d.journal.failure = true, err.Error() // the journal has moved on, and would drop these edits
		return
	}
	if old.share != nil && d.share == nil && d.path == old.path {
		d.tellEnded() // the journal has brought the news before the relay could
	}
	d.follow, d.recovered = old.follow, false
	d.journal.sent, d.journal.committed = old.journal.sent, old.journal.sent
	if wasHuge || d.Huge() {
		if saving != nil && text.Len() == d.Text().Len() {
			d.steps.goOnFrom(old.steps)
		}
		if d.follow != nil {
			d.follow(Followed{Reset: true})
		}
		d.resumeReverts()
		return
	}
	if ahead || editedSince {
		// What was typed last never reached the new history.
		d.follow = nil
		if err := d.change(undo.Meta{Step: d.replica.Next()}, form.Difference(d.Text(), text)); err != nil {
			d.warn("The last edits could not be kept: %v", err)
		}
		d.follow = old.follow
	}
	d.steps.goOnFrom(old.steps)
	for _, e := range form.Difference(text, d.Text()) {
		d.steps.stack.Theirs(e)
		if d.follow != nil {
			d.follow(Followed{Edit: e, By: d.past.origin.stamp()})
		}
	}
	d.resumeReverts()
}

// goOnFrom takes over the steps of an earlier history, the unfinished one too.
// They are whole, since the new history could add none to them.
func (s *steps) goOnFrom(old steps) {
	old.whole, old.imports = true, append(old.imports, s.imports...)
	*s = old
}
