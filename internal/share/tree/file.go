// Package tree is what people who share a folder agree on, apart from the texts: which
// files there are, and what each is called. It is plain data and does no I/O.
//
// A file has a random ID and a set of operations, which only grows. Its State is a
// function of that set, so replicas that hold the same set agree:
//
//   - The path and the executable bit are those of the latest operation that sets them.
//     Paths are flat, so moves form no cycle.
//   - A deletion names the content that its author saw. It counts only while the
//     file has no other, so an edit beats a deletion that did not see it.
//   - A file that is not text has whole versions, each of which names those that it
//     replaces. If several are left, people changed it at once.
//
// Every path in an operation has passed CheckPath.
package tree

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"slices"

	"quire/undo"
)

// An ID names a file for as long as it exists, whatever its path.
type ID [16]byte

// String returns the ID in hexadecimal.
func (id ID) String() string { return hex.EncodeToString(id[:]) }

// Compare orders IDs.
func (id ID) Compare(other ID) int { return bytes.Compare(id[:], other[:]) }

// A File is the operations on one file, from the earliest to the latest. The zero File has none.
type File struct {
	Ops []Op // only to be read
}

func (f *File) search(op Op) (at int, found bool) {
	return slices.BinarySearchFunc(f.Ops, op, func(a, b Op) int {
		return cmp.Or(cmp.Compare(a.Clock, b.Clock), cmp.Compare(a.Time, b.Time), cmp.Compare(a.ID, b.ID))
	})
}

// Has reports whether an operation has been merged.
func (f *File) Has(op Op) bool {
	_, found := f.search(op)
	return found
}

// Merge adds an operation, and reports whether it is new.
func (f *File) Merge(op Op) bool {
	at, found := f.search(op)
	if !found {
		f.Ops = slices.Insert(f.Ops, at, op)
	}
	return !found
}

// Next returns an operation that is later than all that the file has, ready to merge.
func (f *File) Next(op Op) Op {
	op.Clock = 1
	if n := len(f.Ops); n > 0 {
		op.Clock = f.Ops[n-1].Clock + 1
	}
	op.ID = idOf(op.append(nil))
	return op
}

// Find returns the operation with an id, or nil.
func (f *File) Find(id OpID) *Op {
	if i := slices.IndexFunc(f.Ops, func(op Op) bool { return op.ID == id }); i >= 0 {
		return &f.Ops[i]
	}
	return nil
}

// PathBefore returns the path that the file had before an operation.
func (f *File) PathBefore(id OpID) (path string) {
	for _, op := range f.Ops {
		if op.ID == id {
			break
		}
		path = cmp.Or(op.Path, path)
	}
	return path
}

// A State is what a file's operations come to. Its pointers are only to be read.
type State struct {
	Added      *Op // nil if that operation has not arrived, and then the file does not exist
	Named      *Op // what gave it its path
	Deleted    *Op // nil unless it is deleted
	Executable bool
	Versions   []*Op // of a file that is not text: those that none replaces, the latest last
}

// Exists reports whether the file is in the folder.
func (s State) Exists() bool { return s.Added != nil && s.Deleted == nil }

// Path returns where the file is or last was, or "".
func (s State) Path() string {
	if s.Added == nil {
		return ""
	}
	return s.Named.Path
}

// Binary reports whether the file travels whole.
func (s State) Binary() bool { return s.Added != nil && s.Added.Blob != nil }

// Latest returns the version of a binary file that keeps the file's name, or nil.
func (s State) Latest() *Op {
	if len(s.Versions) == 0 {
		return nil
	}
	return s.Versions[len(s.Versions)-1]
}

// State returns the state of a file whose text has some operations.
func (f *File) State(text undo.Vector) (s State) {
	var deletions []*Op
	for i := range f.Ops {
		switch op := &f.Ops[i]; op.Kind {
		case Add:
			s.Added, s.Named, s.Executable = op, op, op.Executable
			s.addVersion(op)
		case Rename:
			s.Named = op
		case SetMode:
			s.Executable = op.Executable
		case Write, Split:
			s.addVersion(op)
		case Delete:
			deletions = append(deletions, op)
		case Restore:
			deletions = nil
		}
	}
	for _, d := range deletions {
		if d.saw(text, s.Versions) {
			s.Deleted = d
		}
	}
	return s
}

// saw reports whether the author of a deletion had all of some content.
func (op *Op) saw(text undo.Vector, versions []*Op) bool {
	return op.Seen.Covers(text) && !slices.ContainsFunc(versions, func(v *Op) bool { return !slices.Contains(op.Over, v.ID) })
}

// Overruled reports whether one of the file's deletions lost to an edit that it did not see.
// A restoration does not say what content it met, so before one, only the other deletions can tell.
func (f *File) Overruled(deletion *Op, text undo.Vector) bool {
	outdone := false
	for _, op := range f.Ops[slices.IndexFunc(f.Ops, func(op Op) bool { return op.ID == deletion.ID })+1:] {
		switch op.Kind {
		case Restore:
			return outdone
		case Delete:
			outdone = outdone || !deletion.Seen.Covers(op.Seen) || slices.ContainsFunc(op.Over, func(id OpID) bool { return !slices.Contains(deletion.Over, id) })
		}
	}
	return !deletion.saw(text, f.State(text).Versions)
}

func (s *State) addVersion(op *Op) {
	s.Versions = slices.DeleteFunc(s.Versions, func(v *Op) bool { return slices.Contains(op.Over, v.ID) })
	if op.Blob != nil {
		s.Versions = append(s.Versions, op)
	}
}
