package textfile

import (
	"errors"
	"io"
	"path/filepath"

	"quire/internal/document/record"
)

// ErrBusy says that a save left the file to a program that is still writing it.
var ErrBusy = errors.New("another program is still writing it")

// YieldsTo reports whether the save must wait for the file's writer. A program
// that lends a file to an editor keeps it open, and is waiting itself.
func (p *Pending) YieldsTo(w record.Writer) bool {
	return w == record.OpenWriter && !p.options.InPlace && (p.options.Unattended || !heldOpen(p.fsys, p.path))
}

// CommitOver is Commit as a compare-and-set. It fails with ErrChanged unless the
// file is as it was seen, and with ErrBusy if it yields to a writer.
//
// No system can check and rename in one step. So it also returns the file that
// a rename has replaced, still open, for whatever lands there late.
func (p *Pending) CommitOver(seen record.Stamp) (record.Stamp, *Replaced, error) {
	p.seen = &seen
	stamp, err := p.Commit()
	if p.old != nil && err != nil {
		p.old.Close()
		p.old = nil
	}
	return stamp, p.old, err
}

// check opens the file, and fails unless it may be replaced.
func (p *Pending) check(info Info, exists bool) error {
	if p.seen == nil || !exists {
		return nil
	}
	if info.Stamp != *p.seen {
		return ErrChanged
	}
	v, err := openVersion(p.fsys, p.path)
	if err != nil {
		return err
	}
	v.stamp = *p.seen
	p.old = (&Replaced{v})
	if p.YieldsTo(v.file.Writer()) {
		return ErrBusy
	}
	return nil
}

// swap puts the draft in the file's place. Where the two can be exchanged, even
// a file that was renamed into that place a moment ago is caught.
func (p *Pending) swap() error {
	if p.old == nil || p.fsys.Exchange(p.draft.path, p.path) != nil {
		return p.draft.rename(p.path)
	}
	if v, err := openVersion(p.fsys, p.draft.path); err == nil {
		p.old.Close()
		p.old.file = v.file
	}
	p.draft.discard()
	return nil
}

func (p *Pending) replace() (record.Stamp, error) {
	if err := p.swap(); err != nil {
		return record.Stamp{}, err
	}
	return p.draft.stamp, p.fsys.SyncDir(filepath.Dir(p.path))
}

// Replaced is a file that has lost its name to a save.
type Replaced struct{ version }

// Late returns the file's bytes if they have changed since the save or the last
// call, and who may still change them.
func (r *Replaced) Late() (data []byte, changed bool, w record.Writer, err error) {
	w = r.file.Writer() // first, so that no write can follow a "nobody"
	now, err := r.file.Stamp()
	if err != nil || now == r.stamp {
		return nil, false, w, err
	}
	if now.Size > MaxWhole {
		return nil, false, record.NoWriter, errors.New("it is over 32 MiB")
	}
	r.stamp = now
	data, err = io.ReadAll(io.NewSectionReader(r.file, 0, now.Size))
	return data, err == nil, w, err
}

// Close lets the file go for good.
func (r *Replaced) Close() { _ = r.file.Close() }
