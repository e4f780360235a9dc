package journal

import "quire/internal/document/record"

// Entry is a record as a Backend holds it.
type Entry struct {
	Kind  record.Kind
	Seq   uint64
	Value []byte
}

// Backend keeps a journal's entries. All calls but Absent, Lock and Close need the lock.
type Backend interface {
	// Absent reports that there is no store yet, and that Lock would create something.
	Absent() bool
	// Lock starts a transaction, which with write is meant to write. If someone else
	// keeps the journal for too long, the transaction can only read, and its writes
	// fail with ErrBusy.
	Lock(write bool) error
	Unlock()
	// Read returns copies of the entries of a kind with Seq > after, ascending.
	Read(kind record.Kind, after uint64) ([]Entry, error)
	// Skim is Read, but cuts each entry to at most limit bytes.
	Skim(kind record.Kind, after uint64, limit int) ([]Entry, error)
	// Write applies the entries in order, all or none, durably. A nil Value
	// deletes. The oldest entries beyond their kind's limit go too.
	Write(entries []Entry) error
	// Replace is Write on an empty store that then takes this one's place,
	// so that no old byte remains.
	Replace(entries []Entry) error
	// SetAside keeps a copy of a damaged store, and returns its bytes and place.
	SetAside() (raw []byte, place string, err error)
	// Hold returns a hold on the store, or nil if none can be had.
	Hold() Held
	// Watched reports whether another editor has the document open.
	Watched() bool
	// Erase removes the store and all that is kept beside it.
	Erase() error
	// Close says that this editor no longer has the document open.
	Close() error
}

// Held is a store that stays readable when it is deleted, or another takes its place.
type Held interface {
	// Current reports whether neither has happened.
	Current() bool
	// Bytes returns its records, with whatever lies between them.
	Bytes() ([]byte, error)
	Close()
}
