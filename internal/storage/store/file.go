package store

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"sync"
	"weak"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// fileView is what a keeper knows and holds of the file.
type fileView struct {
	stamp    record.Stamp
	hash     string
	writer   record.Writer
	replaced []*replaced
	base     *hugeBase
	// opened are the huge files that undo or the clipboard may still read. One
	// that nothing reads is closed by the garbage collector.
	opened []weak.Pointer[textfile.Huge]
}

func (v *fileView) closeFiles() {
	for _, r := range v.replaced {
		r.file.Close()
	}
	for _, file := range v.opened {
		if huge := file.Value(); huge != nil {
			_ = huge.Close()
		}
	}
}

// hugeBase is the file that a huge document's pieces point into.
type hugeBase struct {
	file   *textfile.Huge
	mu     sync.Mutex // held while it is copied
	copied bool
}

// CopyBase returns a job that copies a huge file, so that the edits to it
// outlive a change to the file.
func (k *Store) CopyBase() func() document.Event {
	base, place, origin := k.base, k.place, k.origin
	if base == nil || place == "" {
		return func() document.Event { return document.Event{} }
	}
	base.mu.Lock() // from now, so that a save cannot get in first
	return func() (e document.Event) {
		defer base.mu.Unlock()
		if base.copied {
			return e
		}
		err := base.file.CopyTo(place.BaseCopy(origin))
		if base.copied = err == nil; err != nil {
			e.Problem = fmt.Sprintf("No copy of the original could be kept, so save before anything else changes the file: %v", err)
		}
		return e
	}
}

// Look reports the file if it has changed, or with always, in any case.
func (k *Store) Look(always bool) document.Event {
	var disk *record.Disk
	var err error
	looked := false
	e := k.view(func(*journal.Tx, *document.Event) error {
		disk, err = k.changedDisk(always)
		looked = true
		return nil
	})
	if e.Reopened != nil {
		return e
	}
	if !looked {
		disk, err = k.changedDisk(always)
	}
	switch {
	case errors.Is(err, textfile.ErrChanged): // there will be another look
	case err != nil:
		e.Problem = err.Error()
	case disk != nil:
		if always || disk.Hash == "" || disk.Hash != k.hash || k.stamp == (record.Stamp{}) || disk.Writer != k.writer {
			e.Disk = disk
		}
		k.saw(disk)
	}
	k.late(&e)
	return e
}

func (v *fileView) saw(disk *record.Disk) {
	v.stamp, v.hash, v.writer = disk.Stamp, disk.Hash, disk.Writer
}

// changedDisk reads the file if its stamp has moved or its writer has gone, or with
// always, in any case.
func (k *Store) changedDisk(always bool) (*record.Disk, error) {
	if k.request.Path == "" {
		return nil, nil
	}
	if stamp, writer, err := textfile.Glance(k.env.FS, k.request.Path); err == nil && stamp == k.stamp && writer == k.writer && !always {
		return nil, nil
	}
	disk, err := k.disk()
	return &disk, err
}

func (k *Store) disk() (record.Disk, error) {
	content, err := textfile.Read(k.env.FS, k.request.Path)
	if content.Huge != nil {
		_ = content.Huge.Close() // only its stamp is wanted
	}
	return diskOf(content), err
}

func (k *Store) read() (textfile.Content, error) {
	if k.request.Path == "" {
		return textfile.Content{Data: k.request.Piped, Missing: len(k.request.Piped) == 0}, nil
	}
	return k.readFile(k.request.Path)
}

// readFile leaves a huge file open, for Close to close.
func (k *Store) readFile(path string) (textfile.Content, error) {
	content, err := textfile.Read(k.env.FS, path)
	if content.Huge != nil {
		k.opened = slices.DeleteFunc(k.opened, func(file weak.Pointer[textfile.Huge]) bool { return file.Value() == nil })
		k.opened = append(k.opened, weak.Make(content.Huge))
	}
	return content, err
}

func diskOf(c textfile.Content) record.Disk {
	disk := record.Disk{Data: c.Data, Stamp: c.Stamp, Writer: c.Writer, Huge: c.Huge != nil, Missing: c.Missing, ReadOnly: c.ReadOnly}
	if !disk.Huge && !disk.Missing {
		disk.Hash = hex.EncodeToString(c.Hash[:])
	}
	return disk
}

func (k *Store) safetyCopy() string {
	if k.place == "" {
		return ""
	}
	return k.place.SafetyCopy()
}

func (k *Store) offerSafetyCopy(o *document.Opening) {
	if o.Path == "" {
		return
	}
	if path, found := textfile.FindSafetyCopy(k.env.FS, o.Path, k.safetyCopy()); found {
		o.Disk.Torn = true
		o.Problem = "The last save was interrupted, and the file may be incomplete. All that was being saved is in " + path
	}
}
