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
	s := &Store{env: env, file: fileSide{fs: env.FS}}
	if err := s.bind(request); err != nil {
		return nil, document.Opening{}, err
	}
	o, err := s.open()
	if err != nil {
		s.Close()
		return nil, o, err
	}
	return s, o, nil
}

// bind chooses the file and the journal for a request.
func (s *Store) bind(r document.Request) error {
	key := r.Slot
	if r.Path != "" {
		resolved, err := s.env.FS.Resolve(r.Path)
		if err != nil {
			return fmt.Errorf("cannot open %s (%w); check the path and its links", r.Path, err)
		}
		r.Path, key = resolved, resolved
	}
	s.private, s.readOnly = r.Private, r.ReadOnly
	s.file.fs, s.file.path, s.file.piped = s.env.FS, r.Path, r.Piped
	s.member, s.root, s.gone = nil, "", false
	s.journal.useMemory()
	if !r.Private && !textfile.Private(r.Path) && s.env.StateDir != "" {
		s.useJournal(s.findMember(r.Path), key)
	}
	return nil
}

func (s *Store) reopen() document.Event {
	var o document.Opening
	var err error
	if s.gone {
		err = s.bind(document.Request{Path: s.file.path, ReadOnly: s.readOnly})
	}
	if err == nil {
		o, err = s.open()
	}
	if err != nil {
		return document.Event{Problem: err.Error(), Journal: &document.JournalNews{Seq: s.journal.seq, Failure: err.Error()}}
	}
	return document.Event{Reopened: &o}
}

// open reads the journal and the file from the start.
func (s *Store) open() (document.Opening, error) {
	j := &s.journal
	o := document.Opening{Path: s.file.path, Replica: s.env.Random() | 2, Author: s.env.Author, ReadOnly: s.readOnly}
	var content textfile.Content
	var readErr error
	err := j.handle.View(func(tx *journal.Tx) (err error) {
		if _, err := s.checkPlace(); err != nil {
			return err
		}
		o.Journal.Records, err = j.latestRecords(tx)
		if err != nil {
			return err
		}
		content, readErr = s.file.load()
		o.Watched = tx.OpenElsewhere()
		return nil
	})
	if err != nil { // the journal has failed, which must not stop the file from opening
		o.Problem = fmt.Sprintf("Typing is not safe from a crash until saved: %v", err)
		j.useMemory()
		s.member, s.root, o.Journal.Records = nil, "", nil
		content, readErr = s.file.load()
	}
	if readErr != nil {
		return o, readErr
	}
	if damage, ok := j.handle.Salvaged(); ok {
		o.Journal.Damage = damage.SetAside
	}
	o.Private, o.Disk = j.folder == "", DiskOf(content)
	o.Path, o.Folder, s.toldPath = s.file.path, s.root, s.file.path
	o.Watched = o.Watched || s.env.Watching
	s.markIfPaused(&o.Disk)

	// Forget all that was known of the last history.
	*j = journalSide{folder: j.folder, handle: j.handle}
	s.replica, s.huge = o.Replica, nil
	s.file.noteVersion(&o.Disk)

	s.continueHistory(&o, content.Huge)
	j.origin, o.Journal.Seq = o.Origin, j.seq
	if s.member != nil {
		o.Journal.Records = append(o.Journal.Records, s.memberLink.Record())
	}
	j.link = takeLink(&o)
	s.offerSafetyCopy(&o)
	s.openReview(&o)
	return o, nil
}

func (j *journalSide) latestRecords(tx *journal.Tx) ([]record.Record, error) {
	if err := j.repair(tx); err != nil {
		return nil, err
	}
	records, err := tx.Latest()
	if !slices.ContainsFunc(records, isUnreadableBase) {
		return records, err
	}
	// Latest does not check a long Base. History does, and rebuilds a damaged journal.
	if _, err := tx.History(); err != nil {
		return nil, err
	}
	return tx.Latest()
}

func isUnreadableBase(r record.Record) bool {
	if r.Kind != record.BaseKind {
		return false
	}
	_, err := record.OriginOf(r.Data)
	return err != nil
}

// continueHistory finds the base that the journal's changes were made to. If
// there is none, it starts a history from the file.
func (s *Store) continueHistory(o *document.Opening, huge *textfile.Huge) {
	j := &s.journal
	var base []record.Record
	for _, r := range o.Journal.Records {
		j.seq = r.Seq
		if r.Kind == record.BaseKind {
			base = []record.Record{r}
		}
	}
	o.Journal.Records = j.withSpooled(base, o.Journal.Records)
	if len(o.Journal.Records) > 0 || s.member != nil {
		switch found, err := s.findBase(o, huge); {
		case found:
			return
		case s.member != nil: // only the folder may start a member's history
			o.Problem, o.Private = "The history of this file is damaged, so it is edited apart from its shared folder. What you save is still sent.", true
			s.member, s.root, o.Folder = nil, "", ""
			j.useMemory()
		case err != nil: // the error may be temporary, so the journal is left as it is
			o.Problem, o.Private = fmt.Sprintf("Earlier edits cannot be read now, so nothing new is journalled: %v", err), true
			j.useMemory()
		default:
			s.rescue(o)
		}
	}
	o.Origin, o.Journal.Records, j.seq = s.originAt(o.Disk), nil, 0
	if huge != nil {
		o.Store, s.huge = huge, &hugeBase{file: huge}
	}
	j.base = newInitialBase(baseAbsent, *o)
}

// originAt starts a history from a file. Two windows that open it at once get the same id.
func (s *Store) originAt(disk record.Disk) record.Origin {
	origin := s.newOrigin(fmt.Sprintf("%.32s-%d-%d", disk.Hash, disk.Stamp.Size, disk.Stamp.ModTime))
	if disk.Huge {
		origin.Huge = new(disk.Stamp)
	}
	return origin
}

func (s *Store) newOrigin(id string) record.Origin {
	origin := record.Origin{ID: id, Author: s.env.Author, Time: s.env.Now().Unix()}
	if s.file.path != "" {
		origin.Name = filepath.Base(s.file.path)
	}
	return origin
}

// findBase sets the opening's Origin, and reports whether there is a text to apply
// the journal's changes to: a checkpoint, the Base, or a file that the Base names.
func (s *Store) findBase(o *document.Opening, huge *textfile.Huge) (found bool, err error) {
	base := record.Index(o.Journal.Records, record.BaseKind)
	checkpointed := record.Index(o.Journal.Records, record.CheckpointKind) >= 0
	if base < 0 {
		o.Origin = record.Origin{ID: record.LostOrigin}
		return checkpointed, nil
	}
	o.Origin, err = record.OriginOf(o.Journal.Records[base].Data)
	if err != nil {
		return false, nil
	}
	partial := o.Journal.Records[base].Partial
	if checkpointed || partial {
		o.Journal.Records = slices.Delete(o.Journal.Records, base, base+1)
	}
	fileIsBase := partial && isBaseOf(o.Disk, o.Origin)
	if fileIsBase {
		s.journal.base = newInitialBase(basePartial, *o)
	}
	if o.Origin.Huge == nil {
		return !partial || checkpointed || fileIsBase, nil
	}
	copied, err := s.file.loadFrom(s.journal.folder.BaseCopy(o.Origin.ID))
	switch {
	case copied.Huge != nil && copied.Stamp.Size == o.Origin.Huge.Size:
		o.Store, s.huge = copied.Huge, &hugeBase{file: copied.Huge, copied: true}
	case huge != nil && o.Disk.Stamp == *o.Origin.Huge:
		o.Store, s.huge = huge, &hugeBase{file: huge}
	}
	return o.Store != nil, err
}

// takeLink moves the link from the opening's records to its Link field, so that
// the secret is in one known place.
func takeLink(o *document.Opening) record.Link {
	link, _ := record.LinkIn(o.Journal.Records)
	o.Journal.Records = slices.DeleteFunc(o.Journal.Records, func(r record.Record) bool { return r.Kind == record.LinkKind })
	if parsed, err := wire.ParseLink(link.URL); err == nil {
		o.Link, o.ViewOnly, o.Commenter = link.URL, !parsed.CanEdit(), !parsed.CanEdit() && parsed.CanComment()
	}
	return link
}

func (s *Store) offerSafetyCopy(o *document.Opening) {
	if o.Path == "" {
		return
	}
	if path, found := textfile.FindSafetyCopy(s.env.FS, o.Path, s.safetyCopy()); found {
		o.Disk.Torn = true
		o.Problem = "The last save was interrupted, and the file may be incomplete. All that was being saved is in " + path
	}
}
