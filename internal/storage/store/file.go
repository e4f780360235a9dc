package store

import (
	"encoding/hex"
	"errors"
	"slices"
	"weak"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// fileSide is what a Store knows of the file, and the files that it keeps open.
type fileSide struct {
	fs    textfile.FS
	path  string // with links resolved; "" if the document has no file
	piped []byte // the first text of a document with no file

	// The version of the file that the document knows.
	stamp  record.Stamp
	hash   string
	writer record.Writer

	replaced []*replacedFile
	// hugeFiles are those that undo or the clipboard may still read. The garbage
	// collector closes one that nothing reads.
	hugeFiles []weak.Pointer[textfile.Huge]
}

// Look reports the file if it has changed. With always, it reports it in any case.
func (s *Store) Look(always bool) document.Event {
	var disk *record.Disk
	var err error
	looked := false
	e := s.view(func(*journal.Tx, *document.Event) error {
		disk, err = s.file.readIfChanged(always)
		looked = true
		return nil
	})
	if e.Reopened != nil {
		return e
	}
	if !looked { // the journal has failed
		disk, err = s.file.readIfChanged(always)
	}
	switch {
	case errors.Is(err, textfile.ErrChanged): // that change causes another look
	case err != nil:
		e.Problem = err.Error()
	case disk != nil:
		s.markIfPaused(disk)
		if always || s.file.isNews(disk) {
			e.Disk = disk
		}
		s.file.noteVersion(disk)
	}
	s.file.addLateWrites(&e, s.env.Now())
	return e
}

func (f *fileSide) close() {
	for _, r := range f.replaced {
		r.file.Close()
	}
	for _, file := range f.hugeFiles {
		if huge := file.Value(); huge != nil {
			_ = huge.Close()
		}
	}
}

// isNews reports whether a version may differ from the one that the document knows.
func (f *fileSide) isNews(disk *record.Disk) bool {
	return disk.Hash == "" || disk.Hash != f.hash || f.stamp == (record.Stamp{}) || disk.Writer != f.writer
}

// noteVersion records that the document knows this version.
func (f *fileSide) noteVersion(disk *record.Disk) {
	f.stamp, f.hash, f.writer = disk.Stamp, disk.Hash, disk.Writer
}

// noteSaves records what another window has saved, since the document learns
// that from the journal.
func (f *fileSide) noteSaves(records []record.Record) {
	if saved, found := record.SavedIn(records...); found && !saved.Pending {
		f.hash = saved.Hash
	}
}

// readIfChanged reads the file if its stamp or its writer has changed, and
// otherwise returns nil. With always, it reads the file in any case.
func (f *fileSide) readIfChanged(always bool) (*record.Disk, error) {
	if f.path == "" {
		return nil, nil
	}
	if stamp, writer, err := textfile.Probe(f.fs, f.path); err == nil && stamp == f.stamp && writer == f.writer && !always {
		return nil, nil
	}
	disk, err := f.read()
	return &disk, err
}

// read returns the file as it is now. Of a huge file it returns only the stamp.
func (f *fileSide) read() (record.Disk, error) {
	content, err := textfile.Read(f.fs, f.path)
	if content.Huge != nil {
		_ = content.Huge.Close()
	}
	return DiskOf(content), err
}

// maxKeptInMemory is the size up to which a save keeps the old file's bytes in memory.
const maxKeptInMemory = 4 << 20

// readUnlessKnown is read, but leaves out the bytes of a long file that has the given hash.
func (f *fileSide) readUnlessKnown(hash string) (record.Disk, error) {
	stamp, writer, err := textfile.Probe(f.fs, f.path)
	if err == nil && stamp.Size > maxKeptInMemory && textfile.HasHash(f.fs, f.path, hash) {
		return record.Disk{Hash: hash, Stamp: stamp, Writer: writer}, nil
	}
	return f.read()
}

// load returns what the document starts from: its file, or else the piped text.
func (f *fileSide) load() (textfile.Content, error) {
	if f.path == "" {
		return textfile.Content{Data: f.piped, Missing: len(f.piped) == 0}, nil
	}
	return f.loadFrom(f.path)
}

// loadFrom reads any file. A huge one stays open until close.
func (f *fileSide) loadFrom(path string) (textfile.Content, error) {
	content, err := textfile.Read(f.fs, path)
	if content.Huge != nil {
		f.hugeFiles = slices.DeleteFunc(f.hugeFiles, func(file weak.Pointer[textfile.Huge]) bool { return file.Value() == nil })
		f.hugeFiles = append(f.hugeFiles, weak.Make(content.Huge))
	}
	return content, err
}

// DiskOf returns a version of a file as a document takes it.
func DiskOf(c textfile.Content) record.Disk {
	disk := record.Disk{Data: c.Data, Stamp: c.Stamp, Writer: c.Writer, Huge: c.Huge != nil, Missing: c.Missing, ReadOnly: c.ReadOnly}
	if !disk.Huge && !disk.Missing {
		disk.Hash = hex.EncodeToString(c.Hash[:])
	}
	return disk
}
