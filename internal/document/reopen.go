package document

import (
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/text/diff"
)

// reopen moves to a new history. To those who follow the text, and to the undo
// stack, that is no more than the edits between the two texts.
func (d *Document) reopen(o Opening) {
	exported := d.review.Export()
	d.review.Preview().Clear()
	old, text := *d, d.Text()
	j := &old.journal
	ahead := j.sent > j.committed || j.touched && !j.held.Covers(d.me.Replica().Vector())
	saving, editedSince := d.file.Saver().Current()
	adopted := d.folder == "" && o.Folder != "" && d.path == o.Path && d.file.Unsaved() // the folder took the file as it was saved
	if d.Share() != nil {
		d.do(ToRelay{participant.HangUp{}})
	}
	if err := d.load(o); err != nil {
		*d = old
		d.restarting = false
		d.journal.closed, d.journal.failure = true, err.Error() // the journal has moved on, and would drop these edits
		// This may be all the answer that a save gets, and every later one would wait for it.
		d.file.Saver().Hear(&filesync.SaveNews{Outcome: filesync.Failed, Reason: err.Error()})
		return
	}
	if old.Share() != nil && d.Share() == nil && d.path == old.path {
		d.tell(sharingEnded, d.Name()) // the journal has brought the news before the relay could
	}
	d.recovered = false
	d.journal.sent, d.journal.committed = j.sent, j.sent
	steps := d.me.Steps()
	follow := func(f participant.Followed) {
		if old.follow != nil {
			old.follow(f)
		}
		if shown := old.review.Preview().Follow; shown != nil {
			shown(&f)
		}
	}
	if grewFrom(d, &old, o.Grown) {
		follow(grow(d, old.huge.index, o.Grown))
	} else if old.Huge() || d.Huge() {
		if saving != nil && text.Len() == d.Text().Len() {
			steps.TakeOver(old.me.Steps())
		}
		follow(participant.Followed{Reset: true})
	} else {
		if sameHistory := old.me.Origin().ID == o.Origin.ID && d.path == old.path; sameHistory && old.Share() != nil {
			d.me.CarryOver(old.me) // to make those edits again would double the ones that peers have
		} else if ahead || editedSince || adopted { // what was typed last never reached the new history
			if err := d.me.Repeat(diff.Edits(d.Text(), text)); err != nil {
				d.warn("The last edits could not be kept: %v", err)
			}
		}
		steps.TakeOver(old.me.Steps())
		for _, e := range diff.Edits(text, d.Text()) {
			steps.Shift(e)
			follow(participant.Followed{Edit: e, By: stampOf(d.me.Origin())})
		}
	}
	d.follow = old.follow
	d.review.carryOver(&old.review, exported, old.me.Origin().ID == o.Origin.ID && old.path == d.path)
	steps.Resume()
}
