package store

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"time"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/storage/textfile"
)

// How long a replaced file is kept open after the save, or after the last write to it.
const (
	keptIfClosed  = 100 * time.Millisecond // for a program that was just opening it
	keptIfUnknown = 3 * time.Second        // where the system cannot tell if it has a writer
)

// A replacedFile is the old file, after a save has renamed a new one over it. It
// is kept open because another program may still write to it.
type replacedFile struct {
	file      *textfile.Replaced
	reported  record.Disk // the version that the document knows
	data      []byte      // what it holds now
	changedAt time.Time
	hadWriter bool // at the last check
}

// keepReplaced starts to follow a replaced file, which held disk.
func (f *fileSide) keepReplaced(old *textfile.Replaced, disk record.Disk, now time.Time) {
	switch {
	case old == nil:
	case disk.Huge:
		old.Close()
	default:
		f.replaced = append(f.replaced, &replacedFile{file: old, reported: disk, data: disk.Data, changedAt: now})
	}
}

// addLateWrites adds to an event what has been written to replaced files. It
// closes those that can get no more writes.
func (f *fileSide) addLateWrites(e *document.Event, now time.Time) {
	f.replaced = slices.DeleteFunc(f.replaced, func(r *replacedFile) bool { return r.check(e, now) })
}

func (r *replacedFile) check(e *document.Event, now time.Time) (closed bool) {
	data, changed, writer, err := r.file.Late()
	if changed {
		err = r.setData(data, now)
	}
	if err != nil {
		e.Problem = fmt.Sprintf("What another program wrote just as the file was saved is lost: %v", err)
	}
	keepFor := keptIfClosed
	if writer == record.UnknownWriter {
		keepFor = keptIfUnknown
	}
	closed = err != nil || writer != record.OpenWriter && now.Sub(r.changedAt) >= keepFor
	if closed {
		writer = record.NoWriter
		r.file.Close()
	}
	if late := r.news(writer); late.Now != nil || writer != record.NoWriter || r.hadWriter {
		e.Late = append(e.Late, late)
	}
	r.hadWriter = writer == record.OpenWriter
	return closed
}

// setData records the file's new bytes. If the old bytes were too long to keep in
// memory, they can be recovered only if the write was an append.
func (r *replacedFile) setData(data []byte, now time.Time) error {
	if size := r.reported.Stamp.Size; int64(len(r.reported.Data)) < size {
		old := diskWith(data[:min(size, int64(len(data)))])
		if old.Hash != r.reported.Hash {
			return errors.New("it rewrote a large file")
		}
		r.reported = old
	}
	r.data, r.changedAt = data, now
	return nil
}

func diskWith(data []byte) record.Disk {
	return DiskOf(textfile.Content{Data: data, Hash: sha256.Sum256(data)})
}

// news returns what the writer has finished. That is everything if it has closed
// the file, and otherwise only whole lines that it appended.
func (r *replacedFile) news(writer record.Writer) filesync.Late {
	late, data := filesync.Late{Writer: writer}, r.data
	if writer != record.NoWriter {
		data = data[:bytes.LastIndexByte(data, '\n')+1]
		if !bytes.HasPrefix(data, r.reported.Data) {
			return late
		}
	}
	if !bytes.Equal(data, r.reported.Data) {
		late.Was, late.Now = new(r.reported), new(diskWith(data))
		r.reported = *late.Now
	}
	return late
}
