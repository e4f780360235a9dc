package store

import (
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// A Member is a file of a shared folder. Its journal is a part of the folder's, and
// the folder decides its path and its link.
type Member interface {
	// Name tells it from the folder's other members.
	Name() string
	// Journal returns a new handle, for the caller to close.
	Journal() *journal.Journal
	Folder() journal.Folder
	// Place is called in a transaction of that journal.
	Place() (Place, error)
	// Paused reports whether the folder takes no changes from its files at present.
	Paused() bool
}

// A Place is where a Member is.
type Place struct {
	FS         textfile.FS // for all work on its file
	Root, Path string
	Link       record.Link
	Gone       bool // the folder is no longer shared, or another member has this path
}

// Member returns the document's place in a shared folder, or nil.
func (s *Store) Member() Member { return s.member }

// checkPlace follows a member's renames. It reports whether the document must be opened again.
func (s *Store) checkPlace() (superseded bool, err error) {
	if s.member == nil {
		return false, nil
	}
	place, err := s.member.Place()
	if err != nil {
		return false, err
	}
	s.gone = place.Gone
	if !place.Gone {
		s.file.fs, s.file.path, s.root = place.FS, place.Path, place.Root
	}
	superseded, s.memberLink = place.Gone || place.Link != s.journal.link, place.Link
	return superseded, nil
}

// markIfPaused makes a file of a paused folder look as if a program were writing it,
// so that the document neither takes it in nor saves over it.
func (s *Store) markIfPaused(disk *record.Disk) {
	if disk != nil && s.member != nil && s.member.Paused() {
		disk.Paused, disk.Writer = true, record.OpenWriter
	}
}

// Adopt makes the document a member, if its file has become part of a shared folder.
// Its own history stays, as an earlier one.
func (s *Store) Adopt() document.Event {
	if s.member != nil || s.journal.folder == "" || s.journal.link.URL != "" {
		return document.Event{}
	}
	member := s.findMember(s.file.path)
	if member == nil {
		return document.Event{}
	}
	if s.journal.base.state != baseAbsent {
		s.Commit(document.Commit{Origin: s.journal.origin.ID, Number: 1, Seen: s.journal.seq}) // any unsaved edits go along
	}
	s.useJournal(member, s.file.path)
	return s.reopen()
}

func (s *Store) findMember(path string) Member {
	if s.env.Member == nil || path == "" {
		return nil
	}
	return s.env.Member(path)
}

// Relocate follows a single file to a new path. The caller has moved its journal there.
func (s *Store) Relocate(path string) document.Event {
	s.file.path = path
	if s.journal.folder != "" {
		s.useJournal(nil, path)
	}
	return s.Poll()
}

// useJournal closes the journal, and opens that of a member, or else that which a key names.
func (s *Store) useJournal(member Member, key string) {
	j := &s.journal
	j.useMemory()
	s.member = member
	if member != nil {
		j.folder, j.handle = member.Folder(), member.Journal()
		return
	}
	j.folder = journal.FolderOf(s.env.StateDir, key)
	j.handle = s.env.Journal(j.folder)
}
