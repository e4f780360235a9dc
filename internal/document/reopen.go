package document

import (
	"quire/undo"
)

// reopen moves to a new history. To those who follow the text, and to the undo
// stack, that is no more than the edits between the two texts.
func (d *Document) reopen(o Opening) {
	old := *d
	ahead := d.journal.sent > d.journal.committed || d.journal.touched && !d.journal.held.Covers(d.replica.Vector())
	text, wasHuge := d.Text(), d.Huge()
	saving, editedSince := d.saveUnderWay()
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
		if saving && text.Len() == d.Text().Len() {
			d.steps.stack = old.steps.stack
		}
		if d.follow != nil {
			d.follow(Followed{Reset: true})
		}
		return
	}
	if ahead || editedSince {
		// What was typed last never reached the new history.
		d.follow = nil
		if err := d.change(undo.Meta{Step: d.replica.Next()}, difference(d.Text(), text)); err != nil {
			d.warn("The last edits could not be kept: %v", err)
		}
		d.follow = old.follow
	}
	d.steps.stack, d.steps.whole = old.steps.stack, true
	for _, e := range difference(text, d.Text()) {
		if d.steps.stack.Theirs(e); d.follow != nil {
			d.follow(Followed{Edit: e, By: d.past.origin.stamp()})
		}
	}
}
