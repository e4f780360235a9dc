package store

import (
	"fmt"
	"path/filepath"
	"slices"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// Open reads a document's journal and file.
func Open(env Env, request document.Request) (*Store, document.Opening, error) {
	k := &Store{env: env}
	if err := k.bind(request); err != nil {
		return nil, document.Opening{}, err
	}
	o, err := k.open()
	if err != nil {
		k.Close()
		return nil, o, err
	}
	return k, o, nil
}

// bind chooses the journal for a request.
func (k *Store) bind(r document.Request) (err error) {
	key := r.Slot
	if r.Path != "" {
		if key, err = k.env.FS.Resolve(r.Path); err != nil {
			return fmt.Errorf("cannot open %s (%w); check the path and its links", r.Path, err)
		}
		r.Path = key
	}
	k.request = r
	k.goPrivate()
	if !r.Private && !textfile.Private(r.Path) && k.env.StateDir != "" {
		k.place = journal.FolderOf(k.env.StateDir, key)
		k.journal = k.env.Journal(k.place)
	}
	return nil
}

// goPrivate leaves the journal for one that is only in memory.
func (k *Store) goPrivate() {
	if k.journal != nil {
		_ = k.journal.Close() // nothing is written by closing
	}
	k.place, k.journal = "", journal.New(&journal.Memory{})
}

func (k *Store) reopen() document.Event {
	o, err := k.open()
	if err != nil {
		return document.Event{Problem: err.Error(), Journal: &document.JournalNews{Seq: k.seq, Failure: err.Error()}}
	}
	return document.Event{Reopened: &o}
}

func (k *Store) open() (document.Opening, error) {
	o := document.Opening{Path: k.request.Path, Replica: k.env.Random() | 2, Author: k.env.Author, ReadOnly: k.request.ReadOnly}
	var content textfile.Content
	var readErr error
	err := k.journal.View(func(tx *journal.Tx) (err error) {
		if o.Journal.Records, err = k.latestRecords(tx); err != nil {
			return err
		}
		content, readErr = k.read()
		o.Watched = tx.Watched()
		return nil
	})
	if err != nil { // no journal may keep the file from opening
		o.Problem = fmt.Sprintf("Typing is not safe from a crash until saved: %v", err)
		k.goPrivate()
		o.Journal.Records = nil
		content, readErr = k.read()
	}
	if readErr != nil {
		return o, readErr
	}
	if damage, ok := k.journal.Scavenged(); ok {
		o.Journal.Damage = damage.SetAside
	}
	o.Private, o.Disk = k.place == "", diskOf(content)
	k.stamp, k.hash, k.backlog, k.base, k.unborn = o.Disk.Stamp, o.Disk.Hash, document.Commit{}, nil, nil
	k.theirs, k.latest, k.settled, k.owed, k.loss = 0, 0, 0, nil, journal.Intact
	k.replica, k.writer = o.Replica, o.Disk.Writer
	k.parcels = parcels{}
	k.continueHistory(&o, content.Huge)
	k.origin, k.header, o.Journal.Seq = o.Origin.ID, o.Origin, k.seq
	k.readLink(&o)
	k.offerSafetyCopy(&o)
	return o, nil
}

func (k *Store) latestRecords(tx *journal.Tx) ([]record.Record, error) {
	if err := k.mend(tx); err != nil {
		return nil, err
	}
	records, err := tx.Latest()
	if !slices.ContainsFunc(records, hasNoOrigin) {
		return records, err
	}
	if _, err := tx.History(); err != nil { // this checks the Base, which Latest may not have
		return nil, err
	}
	return tx.Latest()
}

func hasNoOrigin(r record.Record) bool {
	if r.Kind != record.BaseKind {
		return false
	}
	_, err := record.OriginOf(r.Data)
	return err != nil
}

// continueHistory finds the base that the journal's changes were made to. If
// there is none, it starts a history from the file.
func (k *Store) continueHistory(o *document.Opening, huge *textfile.Huge) {
	var base []record.Record
	k.seq = 0
	for _, r := range o.Journal.Records {
		k.seq = r.Seq
		if r.Kind == record.BaseKind {
			base = []record.Record{r}
		}
	}
	o.Journal.Records = k.withParcels(base, o.Journal.Records)
	if len(o.Journal.Records) > 0 {
		switch found, err := k.findBase(o, huge); {
		case found:
			return
		case err != nil: // the fault may pass, so the journal is left as it is
			o.Problem, o.Private = fmt.Sprintf("Earlier edits cannot be read now, so nothing new is journalled: %v", err), true
			k.goPrivate()
		default:
			k.rescue(o)
		}
	}
	o.Origin, o.Journal.Records, k.seq = k.originAt(o.Disk), nil, 0
	if huge != nil {
		o.Store, k.base = huge, &hugeBase{file: huge}
	}
	k.unborn = newFirstBase(*o)
}

// originAt starts a history from a file. Two windows that open it at once agree on the id.
func (k *Store) originAt(disk record.Disk) record.Origin {
	origin := k.newOrigin(fmt.Sprintf("%.32s-%d-%d", disk.Hash, disk.Stamp.Size, disk.Stamp.ModTime))
	if disk.Huge {
		origin.Huge = new(disk.Stamp)
	}
	return origin
}

func (k *Store) newOrigin(id string) record.Origin {
	origin := record.Origin{ID: id, Author: k.env.Author, Time: k.env.Now().Unix()}
	if k.request.Path != "" {
		origin.Name = filepath.Base(k.request.Path)
	}
	return origin
}

func (k *Store) findBase(o *document.Opening, huge *textfile.Huge) (found bool, err error) {
	index := func(kind record.Kind) int {
		return slices.IndexFunc(o.Journal.Records, func(r record.Record) bool { return r.Kind == kind })
	}
	base, checkpointed := index(record.BaseKind), index(record.CheckpointKind) >= 0
	if base < 0 {
		o.Origin = record.Origin{ID: record.LostOrigin}
		return checkpointed, nil
	}
	if o.Origin, err = record.OriginOf(o.Journal.Records[base].Data); err != nil {
		return false, nil
	}
	partial := o.Journal.Records[base].Partial
	if checkpointed || partial {
		o.Journal.Records = slices.Delete(o.Journal.Records, base, base+1)
	}
	if partial && isBaseOf(o.Disk, o.Origin) {
		k.owed = newFirstBase(*o)
	}
	if o.Origin.Huge == nil {
		return !partial || checkpointed || k.owed != nil, nil
	}
	copied, err := k.readFile(k.place.BaseCopy(o.Origin.ID))
	switch {
	case copied.Huge != nil && copied.Stamp.Size == o.Origin.Huge.Size:
		o.Store, k.base = copied.Huge, &hugeBase{file: copied.Huge, copied: true}
	case huge != nil && o.Disk.Stamp == *o.Origin.Huge:
		o.Store, k.base = huge, &hugeBase{file: huge}
	}
	return o.Store != nil, err
}

// readLink takes the link's record out of what the document is given, so that
// the secret is in one known field.
func (k *Store) readLink(o *document.Opening) {
	k.link, _ = record.LinkIn(o.Journal.Records)
	o.Journal.Records = slices.DeleteFunc(o.Journal.Records, func(r record.Record) bool { return r.Kind == record.LinkKind })
	if link, err := wire.ParseLink(k.link.URL); err == nil {
		o.Link, o.ViewOnly = k.link.URL, !link.CanEdit()
	}
}
