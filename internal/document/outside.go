package document

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"quire/collab"
	"quire/internal/diff"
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
	if q := f.question; q == SendOutside || q == SendOlder || q == Overwrite {
		f.question = NoQuestion
	}
	f.missing, f.unmerged = disk.Missing, nil
	switch {
	case !f.adopt && (disk.Missing || f.last().Is(disk)):
	case disk.Huge || d.Huge():
		d.sawHuge(disk)
	default:
		if err := d.takeIn(disk); err != nil {
			d.cannotMerge(disk, err)
		}
	}
	if f.unmerged == nil {
		f.adopt, f.agreed = false, false
		d.saveAgain()
	}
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
	d.file.unmerged = disk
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
	text, err := reread(d.path, disk.Data, d.Text())
	if err != nil {
		return err
	}
	switch {
	case text.Len() == d.Text().Len() && len(difference(d.Text(), text)) == 0:
		d.noteSaved(d.savedNow(), disk)
		return nil
	case d.share != nil && !f.agreed && !f.adopt:
		q := SendOutside
		if slices.ContainsFunc(d.recentSaves(), func(s Saved) bool { return s.Is(disk) && !s.Behind }) {
			q = SendOlder
		}
		f.unmerged, f.question = disk, q
		return nil
	case d.share != nil && d.share.view:
		return errors.New("this is a view-only link")
	}
	base, ok := d.baseFor(disk, text)
	if !ok && !d.hasHistory() && d.past.lost == nil {
		f.unmerged = disk
		d.recall()
		return nil
	}
	if !ok {
		return errors.New("the history of the unsaved edits is lost")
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
	case d.file.adopt || d.share == nil && !d.Dirty():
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
	c, err := changeFrom(base, editsOf(hunks, base.Text, text))
	if err != nil || len(c.Ops) == 0 {
		return base.Heads, err
	}
	c.Meta = undo.Meta{Author: d.author, Time: d.now.Unix(), Step: c.ID}
	heads := []undo.ID{c.ID.Add(c.Len() - 1)}
	if d.replica.Log().Next(c.ID.Replica) > 0 {
		return heads, nil // another window, or another machine, was first
	}
	var had []diff.Hunk
	if !slices.Equal(base.Heads, d.replica.Heads()) {
		had = diff.Hunks(old, d.Text().String())
	}
	d.steps.authoring, d.steps.last, d.steps.imports = true, undo.ID{}, append(d.steps.imports, c.ID.Replica)
	err = d.replica.Receive(c)
	d.steps.authoring = false
	if d.moved(); err != nil {
		return nil, err
	}
	return heads, d.change(undo.Meta{Step: c.ID}, d.doubled(heads, hunks, had))
}

// changeFrom returns edits to a version as a change whose id is a hash of its
// parents and operations, so that the same change made twice is one.
func changeFrom(base undo.Checkpoint, edits []piece.Edit) (c undo.Change, err error) {
	scratch := collab.Open(1, base)
	if err := scratch.Edit(undo.Meta{}, edits...); err != nil || scratch.Log().Len() == 0 {
		return c, err
	}
	c = scratch.Log().Since(nil)[0]
	hash := sha256.Sum256(undo.Encode([]undo.Change{c}))
	c.ID = undo.ID{Replica: binary.LittleEndian.Uint64(hash[:]) | 2}
	return c, nil
}

// doubled returns the deletions of what an outside change, whose version is
// heads, inserted although the text already had it. Merging it whole and then
// deleting these keeps the file an exact version of the history.
func (d *Document) doubled(heads []undo.ID, hunks, had []diff.Hunk) (edits []piece.Edit) {
	var ends, sizes []int
	shift := 0
	for _, h := range hunks {
		shift += len(h.Text) - (h.To - h.From)
		for len(had) > 0 && had[0].From < h.From {
			had = had[1:]
		}
		if len(had) > 0 && had[0] == h && h.Text != "" {
			ends, sizes = append(ends, h.To+shift), append(sizes, len(h.Text))
		}
	}
	ends, _ = d.replica.Locate(heads, ends...)
	for i, end := range slices.Backward(ends) {
		edits = append(edits, piece.Edit{From: end - sizes[i], To: end})
	}
	return edits
}
