package document

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"quire/collab"
	"quire/internal/charset"
	"quire/internal/diff"
	"quire/internal/document/form"
	"quire/internal/journal"
	"quire/piece"
	"quire/undo"
)

// staleFor is how long another editor is taken to keep a stale copy open.
const staleFor = 24 * time.Hour

// Revert makes the text what the file holds. Unless the file is huge, that can
// be undone.
func (d *Document) Revert() {
	switch err := d.Editable(); {
	case d.Huge() || d.path == "":
		d.journal.closed = true
		d.do(Restart{})
	case err != nil:
		d.warn("%v", err)
	default:
		d.file.adopt = true
		d.doAfterCommit(Look{})
	}
}

// sawDisk makes the disk one more collaborator.
func (d *Document) sawDisk(disk *Disk) {
	f := &d.file
	d.mergeSome(len(d.inbox)) // the saved version may be among them
	if f.pending != nil && f.pending.Is(disk) {
		s := *f.pending
		s.Pending = false
		d.noteSaved(s, disk)
	}
	if disk.Missing && !f.missing {
		d.warn("%s was deleted or renamed. The text is kept here; saving brings the file back.", d.Name())
	}
	f.missing = disk.Missing
	f.forgetUnmerged()
	switch {
	case !f.adopt && disk.Missing:
	case !f.adopt && f.last().Is(disk):
		if f.pending != nil { // that save never touched the file
			d.noteSaved(f.last(), disk)
		}
	case disk.Huge || d.Huge():
		d.sawHuge(disk)
	default:
		if err := d.takeIn(disk); err != nil {
			d.cannotMerge(disk, err)
		}
	}
	if f.unmerged == nil {
		f.adopt, f.agreed, f.opening = false, false, false
		d.checkSource()
		if d.saveAgain(); d.share != nil {
			d.planAutosave() // the text may be ahead of the file without having moved
		}
	}
}

// forgetUnmerged drops a change that the file no longer holds, and any question about it.
func (f *fileState) forgetUnmerged() {
	if q := f.question; q == SendOutside || q == SendOlder || q == Overwrite {
		f.question = NoQuestion
	}
	f.unmerged = nil
}

func (d *Document) sawHuge(disk *Disk) {
	if last := d.file.last(); d.share == nil && (d.file.adopt || last.Len == d.Text().Len() && !d.Dirty()) {
		d.journal.closed = true
		d.do(Restart{})
		return
	}
	d.cannotMerge(disk, errors.New("it is over 32 MiB"))
}

func (d *Document) cannotMerge(disk *Disk, err error) {
	d.file.unmerged, d.file.adopt = disk, false
	if s := d.file.again; s != nil {
		d.ask(Overwrite, *s)
		return
	}
	d.warn("%s changed on disk, and the change cannot be merged: %v.", d.Name(), err)
}

// takeIn merges a changed file, or leaves it unmerged until the history or the
// user's answer is there.
func (d *Document) takeIn(disk *Disk) error {
	f := &d.file
	text, err := d.readChanged(disk.Data)
	if err != nil {
		return err
	}
	switch {
	case text.Len() == d.Text().Len() && len(form.Difference(form.AsFiled(d.path, d.Text()), text)) == 0:
		d.noteSaved(d.savedNow(), disk)
		return nil
	case !f.adopt && (f.pending != nil || f.torn):
		// A save in place may have stopped halfway, and what it left is nobody's edit.
		f.pending = cmp.Or(f.pending, &Saved{Hash: "unknown"})
		return errors.New("the last save did not finish, and may have damaged it")
	case d.ViewOnly():
		return errors.New("this is a view-only link")
	case d.share != nil && !f.agreed && !f.adopt:
		q := SendOutside
		if slices.ContainsFunc(d.recentSaves(), func(s Saved) bool { return s.Is(disk) && !s.Behind }) {
			q = SendOlder
		}
		f.unmerged, f.question = disk, q
		return nil
	}
	base, ok := d.baseFor(disk, text)
	if !ok && !d.hasHistory() && d.past.lost == nil {
		f.unmerged = disk
		d.recall()
		return nil
	}
	if !ok && d.Dirty() {
		return errors.New("the history of the unsaved edits is lost")
	}
	if !ok {
		base = d.replica.Checkpoint()
	}
	if form.IsSource(base.Text) != form.IsSource(d.Text()) && d.Dirty() {
		return errors.New("only one of it and the unsaved text is formatted")
	}
	unsaved := d.Dirty() && !f.adopt && d.share == nil
	heads, err := d.mergeOutside(base, text)
	if err != nil {
		return err
	}
	d.noteSaved(Saved{Heads: heads, Len: text.Len(), Sum: sumOf(text), Outside: true}, disk)
	d.SampleLineEnds()
	if unsaved {
		d.tell("%s changed on disk, and was merged with your edits.", d.Name())
	} else if d.follow != nil && !f.adopt {
		d.tell("%s changed on disk.", d.Name())
	}
	return nil
}

// recentSaves returns the versions that another editor may still hold a copy
// of, newest first. It has at least what it last wrote itself.
func (d *Document) recentSaves() (recent []Saved) {
	since := d.file.last().Time - int64(staleFor.Seconds())
	for _, s := range slices.Backward(d.file.saves) {
		if recent = append(recent, s); s.Outside || s.Time < since {
			break
		}
	}
	return recent
}

// baseFor returns the version that a changed file was most likely made from.
func (d *Document) baseFor(disk *Disk, text piece.Text) (undo.Checkpoint, bool) {
	recent := d.recentSaves()
	switch {
	case d.file.adopt:
		return d.replica.Checkpoint(), true
	case d.share == nil || slices.ContainsFunc(recent, func(s Saved) bool { return s.Is(disk) }):
		return d.textAt(recent[0].Heads)
	}
	if _, ok := d.replica.Seen(recent[len(recent)-1].Heads); !ok && !d.hasHistory() && d.past.lost == nil {
		return undo.Checkpoint{}, false
	}
	return d.closest(recent, text.String())
}

// closest finds the saved version that differs least from a text. The distance
// mostly falls towards one version and rises after it, so the search strides
// over the list and then narrows.
func (d *Document) closest(saves []Saved, text string) (best undo.Checkpoint, found bool) {
	at, least, tried := 0, 0, map[int]bool{}
	try := func(i int) {
		if i < 0 || i >= len(saves) || tried[i] {
			return
		}
		tried[i] = true
		c, ok := d.textAt(saves[i].Heads)
		if !ok {
			return
		}
		distance := 0
		for _, h := range diff.Hunks(c.Text.String(), text) {
			distance += h.To - h.From + len(h.Text)
		}
		if !found || distance < least || distance == least && i < at {
			best, found, at, least = c, true, i, distance
		}
	}
	stride := 1 + len(saves)/12
	for i := 0; i < len(saves); i += stride {
		try(i)
	}
	try(len(saves) - 1)
	for stride > 1 {
		stride = (stride + 1) / 2
		centre := at
		try(centre - stride)
		try(centre + stride)
	}
	return best, found
}

// mergeOutside merges the change that turned a version into a text, as my next
// undo step, and returns the version that the text then is.
func (d *Document) mergeOutside(base undo.Checkpoint, text piece.Text) ([]undo.ID, error) {
	old := base.Text.String()
	hunks := diff.Hunks(old, text.String())
	c, err := changeFrom(base, form.FileEdits(d.path, hunks, base.Text, text))
	if err != nil || len(c.Ops) == 0 {
		return base.Heads, err
	}
	c.Meta = undo.Meta{Author: d.author, Time: d.now.Unix(), Step: c.ID}
	heads := []undo.ID{c.ID.Add(c.Len() - 1)}
	if d.replica.Vector().Has(c.ID) {
		return heads, nil // another window, or another machine, was first
	}
	before, clean, direct := d.Text(), !d.Unsaved() && d.share == nil, slices.Equal(base.Heads, d.replica.Heads())
	if err := d.receiveAsMine(c); err != nil || direct {
		return heads, err
	}
	want, met := diff.Merge(old, diff.Hunks(old, before.String()), hunks)
	got := d.Text().String()
	if met && len(got) == len(want) {
		return heads, nil // either order will do
	}
	fixes := diff.Trimmed(got, diff.Hunks(got, want))
	if clean {
		return heads, d.correct(c.Meta, form.FileEdits(d.path, fixes, d.Text(), text))
	}
	return heads, d.correct(c.Meta, form.Restoring(fixes, d.Text(), want, before, text))
}

// correct ends the step of an outside change. The log merges by which bytes were
// meant, but a file knows only what they read: the text may already have a hunk,
// or have had a word deleted and put back. Merging the change whole and then
// correcting it keeps the file an exact version of the history.
func (d *Document) correct(meta undo.Meta, edits []piece.Edit) error {
	c, err := changeFrom(d.replica.Checkpoint(), edits)
	if err != nil || len(c.Ops) == 0 {
		return err
	}
	c.Meta = meta
	return d.receiveAsMine(c)
}

func (d *Document) receiveAsMine(c undo.Change) error {
	d.steps.authoring, d.steps.last, d.steps.imports = true, undo.ID{}, append(d.steps.imports, c.ID.Replica)
	err := d.replica.Receive(c)
	d.steps.authoring = false
	d.moved()
	return err
}

// changeFrom returns edits to a version as a change whose id is a hash of its
// parents and operations, so that the same change made twice is one.
func changeFrom(base undo.Checkpoint, edits []piece.Edit) (c undo.Change, err error) {
	scratch := collab.Open(1, base)
	first := scratch.Next()
	if err := scratch.Edit(undo.Meta{}, edits...); err != nil || scratch.Next() == first {
		return c, err
	}
	c = scratch.Since(nil)[0]
	hash := sha256.Sum256(undo.Encode([]undo.Change{c}))
	c.ID = undo.ID{Replica: binary.LittleEndian.Uint64(hash[:]) | 2}
	return c, nil
}

func savedAsBase(o Opening, base piece.Text) Saved {
	return Saved{
		Len: base.Len(), Sum: sumOf(base), Time: o.Origin.Time, Hash: o.Disk.Hash, Stamp: o.Disk.Stamp,
		Behind: o.Path == "" && base.Len() > 0, // piped text is in no file
	}
}

// meetFile compares the text that the journal gave with the file.
func (d *Document) meetFile(o Opening) {
	left, _ := newest[note](o.Journal.Records, journal.Note)
	if d.file.missing = o.Disk.Missing; !d.file.missing {
		d.doubtLostSave()
	}
	// A file that was deleted with nothing unsaved starts empty, as it would with no journal.
	d.file.adopt = len(left.Discarded) > 0 && slices.Equal(left.Discarded, d.replica.Heads()) ||
		o.Disk.Missing && d.share == nil && !d.Unsaved() && d.Text().Len() > 0
	if d.share != nil && o.Disk.Missing {
		d.file.saves[len(d.file.saves)-1].Behind = true // so that it is written again
	}
	if d.path != "" {
		d.file.opening = !o.Watched
		d.sawDisk(&o.Disk)
		d.file.opening = d.file.opening && d.past.asked
	}
	if d.Huge() && form.IsQuire(d.path) {
		d.warn("%s is open as plain text: it is over 32 MiB.", d.Name())
	}
	if enc := charset.Marked(o.Disk.Data); enc != charset.UTF8 && d.Encoding() == charset.UTF8 && !d.Unsaved() {
		d.warn("%s starts as %s but is not valid as that, so it is shown byte by byte.", d.Name(), enc)
	}
	d.SampleLineEnds()
	d.recovered = d.journal.exists && d.share == nil && !o.Watched && d.Dirty()
	if d.share != nil {
		d.planAutosave()
	}
}

// doubtLostSave deals with a journal that has lost edits which were saved. The
// file is then newer than the text, and must be taken in, not written over.
func (d *Document) doubtLostSave() {
	f := &d.file
	if d.replica.NeedsHistory() {
		return // they may only be waiting for it
	}
	last := f.last()
	if f.pending != nil && d.lacks(*f.pending) {
		last, f.pending = *f.pending, nil
	}
	if d.lacks(last) {
		s := d.savedNow()
		s.Generation, s.Time, s.Hash = last.Generation, last.Time, "lost"
		f.saves, d.journal.lostSave = append(slices.DeleteFunc(f.saves, d.lacks), s), &last
	}
}

// regainLostSave ends that doubt if the relay or another window brings the edits back.
func (d *Document) regainLostSave() {
	if s, disk := d.journal.lostSave, d.file.unmerged; s != nil && disk != nil && !d.lacks(*s) {
		d.journal.lostSave = nil
		d.file.add(*s)
		d.sawDisk(disk)
	}
}

// lacks reports whether the log is missing a part of a saved version.
func (d *Document) lacks(s Saved) bool {
	have := d.replica.Vector()
	return slices.ContainsFunc(s.Heads, func(id undo.ID) bool { return !have.Has(id) })
}

// textAt returns a version's operations and text, if it is not behind the floor.
func (d *Document) textAt(heads []undo.ID) (undo.Checkpoint, bool) {
	if slices.Equal(heads, d.replica.Heads()) {
		return d.replica.Checkpoint(), true
	}
	seen, ok := d.replica.Seen(heads)
	if !ok {
		return undo.Checkpoint{}, false
	}
	then := collab.Open(0, d.past.floor)
	err := then.Receive(seen.Select(d.replica.Since(nil))...)
	return then.Checkpoint(), err == nil
}
