package document

import (
	"cmp"
	"errors"
	"time"

	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/participant"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
	"quire/undo"
)

// owner is the document as its participant sees it.
type owner struct{ d *Document }

func (o owner) Now() time.Time            { return o.d.now }
func (o owner) Tell(n record.Notice)      { o.d.notices = append(o.d.notices, n) }
func (o owner) Send(e participant.Effect) { o.d.do(ToRelay{e}) }
func (o owner) Recall()                   { o.d.history.recall() }
func (o owner) Rebuilt()                  { o.d.journal.checkpoint(0) }

// Recallable keeps a journal that cannot be read from being asked without pause.
func (o owner) Recallable() (now bool, lost error) {
	return o.d.journal.retryAt.IsZero(), o.d.history.lost
}

func (o owner) Editable() error {
	d := o.d
	switch saving, _ := d.file.Saver().Current(); {
	case d.readOnly:
		return errors.New("opened with --readonly; Save as makes a copy to edit")
	case d.review.Commenter && d.Share() != nil:
		return ErrCommenter
	case d.Huge() && saving != nil && (saving.To != "" || d.private): // these end by opening the file afresh
		return errors.New("wait until the save has ended")
	}
	return nil
}

func (o owner) Follow(f participant.Followed) {
	d := o.d
	d.edits, d.restAt = d.edits+1, d.now.Add(restAfter)
	if d.follow != nil {
		d.follow(f)
	}
	d.review.Follow(&f)
}

func (o owner) Moved(mine bool) {
	d := o.d
	if mine && d.Huge() && !d.huge.copied { // an edit now depends on the file's bytes
		d.huge.copied = true
		d.journal.then(CopyBase{})
	}
	d.journal.touched = true
	d.review.Watch.Moved(mine)
	if d.review.started {
		d.review.Settle()
	}
	d.history.recallIfNeeded()
	if d.Share() != nil {
		d.file.Saver().PlanAutosave()
	}
}

// fileSide is the document as its file sees it.
type fileSide struct{ d *Document }

func (s fileSide) View() filesync.View {
	s.d.me.MergeAll() // the saved version may be in the inbox
	return s.Glance()
}

func (s fileSide) Glance() filesync.View {
	d, h, share := s.d, &s.d.history, s.d.Share()
	return filesync.View{
		Path: d.path, Name: d.Name(), Now: d.now, Author: d.me.Author(),
		Text: d.Text(), Edits: d.edits, Replica: d.me.Replica(), Floor: d.me.Floor(),
		Shared: share != nil, InFolder: d.folder != "", ViewOnly: share.ViewOnly(), ReadOnly: d.readOnly, Huge: d.Huge(), OnScreen: d.follow != nil,
		Recallable: !d.me.HasHistory() && h.lost == nil, Recalling: h.asked || !h.retryAt.IsZero(),
		Counting: d.Huge() && d.huge.index == nil && !d.huge.failed, Restarting: d.restarting,
		ThreadsUnsaved: d.review.unsaved(), Connecting: share.State() == participant.Connecting,
	}
}

func (s fileSide) Apply(c undo.Change, unwatched bool) error {
	d := s.d
	if d.journal.imported == c.ID {
		d.journal.held.Add(&c)
	}
	d.review.Watch.Made(d.me, &c, d.now)
	source := participant.Outside
	if d.path == "" || d.file.Followed() {
		source = participant.Arrival
	} else if unwatched {
		source = participant.Early
	}
	err := d.me.Import(c, source)
	d.encoding.SampleLineEnds()
	return err
}

func (s fileSide) Now() time.Time            { return s.d.now }
func (s fileSide) Tell(n record.Notice)      { owner(s).Tell(n) }
func (s fileSide) Record(saved record.Saved) { s.d.journal.add(saved.Record()) }
func (s fileSide) Recall()                   { s.d.history.recall() }
func (s fileSide) Look(ifChanged bool)       { s.d.journal.then(Look{ifChanged}) }

func (s fileSide) Collided(found []reconcile.Collision, in piece.Text, versions [2]piece.Text) {
	s.d.review.collided(found, in, versions)
}

func (s fileSide) Write(save filesync.Save) {
	if r := &s.d.review; form.IsQuire(cmp.Or(save.To, save.Path)) {
		save.Threads = remark.Union(r.Export(), r.adopting)
		r.saving = threads.Digest(save.Threads)
	}
	s.d.journal.then(Save(save))
}

func (s fileSide) Import(i filesync.Import) {
	effect := Import{Replica: s.d.me.Replica().Next().Replica, After: i.After, Saved: i.Saved}
	if i.Change.Len() > 0 {
		effect.Changes = undo.Encode([]undo.Change{i.Change})
	}
	s.d.journal.imported = i.Change.ID
	s.d.journal.then(effect)
}

func (s fileSide) Restart() {
	s.d.journal.closed, s.d.restarting = true, true
	s.d.do(Restart{})
}
