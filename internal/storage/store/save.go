package store

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/internal/text/charset"
)

// A Draft is a save on its way. Draft, Prepare and Finish take it in turn.
type Draft struct {
	document.Save
	path, safety, origin string
	base                 *hugeBase
	pending              *textfile.Pending
	err                  error
}

var errExists = errors.New("the file exists")

// Draft starts a save.
func (k *Store) Draft(s document.Save) *Draft {
	d := &Draft{Save: s, path: s.Path, safety: k.safetyCopy(), origin: k.origin, base: k.base}
	if s.To == "" {
		return d
	}
	if d.path, d.err = k.env.FS.Resolve(s.To); d.err == nil && d.path == s.Path && !k.request.ReadOnly {
		d.To = ""
		return d
	}
	if d.err != nil {
		d.err = fmt.Errorf("cannot save %s (%w); check the path and its links", s.To, d.err)
		return d
	}
	d.safety = ""
	// What is no regular file is refused by Prepare, so there is nothing to ask.
	if stamp, err := textfile.StampOf(k.env.FS, d.path); err == nil && stamp != (record.Stamp{}) && !s.Overwrite {
		d.err = errExists
	}
	return d
}

// Prepare writes the text beside the file. This is the slow part, so it may
// run beside other calls, and typing goes on being journalled.
func (k *Store) Prepare(d *Draft, progress func(written int64)) {
	if d.err != nil {
		return
	}
	var content form.Content
	if content, d.err = d.Content(d.path); d.err != nil {
		return
	}
	options := textfile.Options{SafetyCopy: d.safety, Force: d.Force, InPlace: d.InPlace, Unattended: d.Unattended, NoHash: d.Huge, Progress: progress}
	d.pending, d.err = textfile.Prepare(k.env.FS, d.path, content, options)
	if d.base != nil {
		d.base.mu.Lock() // a save in place would spoil a copy under way
		defer d.base.mu.Unlock()
	}
}

// Finish puts a prepared draft in the file's place.
func (k *Store) Finish(d *Draft) document.Event {
	if d.err != nil {
		return document.Event{Save: failure(d.err)}
	}
	defer d.pending.Abort()
	if d.To != "" {
		return k.move(d)
	}
	if d.origin != k.origin {
		return document.Event{Save: &filesync.SaveNews{Outcome: filesync.Unseen}}
	}
	e := k.turn(func(tx *journal.Tx, e *document.Event) error {
		return k.replace(d, e, func(s record.Saved) error { return k.flush(tx, e, s.Record()) })
	})
	switch {
	case e.Reopened != nil:
		e.Problem = "Not saved, because the file's history has just been replaced; save again."
	case e.Save == nil: // a journal that cannot be had must not stop a save
		_ = k.replace(d, &e, func(record.Saved) error { return errors.New(e.Journal.Failure) })
	case e.Save.Outcome == filesync.Done && d.Huge && k.place == "":
		// With no copy of the base, only the new file is sure to stay readable.
		fresh := k.Restart()
		if fresh.Reopened != nil {
			return fresh
		}
		e.Problem = fresh.Problem
	}
	return e
}

// replace is a compare-and-set on the file. It notes the save before and after,
// so that whichever file a crash leaves is known for what it is.
func (k *Store) replace(d *Draft, e *document.Event, note func(record.Saved) error) error {
	// If another window has saved since, even the bytes that this one expects are a change.
	overtaken, expected := k.settled >= d.Record.Generation, d.Expect.Hash
	if overtaken {
		expected = ""
	}
	disk, err := k.diskUnless(expected)
	switch {
	case err != nil:
		e.Save = k.refusal(err)
		return nil
	case !disk.Missing && (overtaken || !d.Expect.Is(&disk)):
		k.saw(&disk)
		e.Disk, e.Save = &disk, &filesync.SaveNews{Outcome: filesync.Unseen, Generation: k.settled}
		return nil
	case d.pending.YieldsTo(disk.Writer):
		e.Save = k.refusal(textfile.ErrBusy)
		return nil
	}
	// Whatever was saved while this draft was written, this is now the later.
	saved := d.Record
	saved.Generation = max(saved.Generation, k.latest+1)
	if saved.Pending, saved.Atomic = true, !d.pending.InPlace(); !d.Huge {
		saved.Hash = hex.EncodeToString(d.pending.Hash[:])
	}
	before := note(saved)
	stamp, old, err := d.pending.CommitOver(disk.Stamp)
	if err != nil {
		if e.Save = k.refusal(err); e.Save.Outcome == filesync.Busy {
			return cmp.Or(note(d.Last), before)
		}
		e.Save.Torn = d.pending.InPlace()
		return before
	}
	saved.Pending, saved.Atomic, saved.Stamp = false, false, stamp
	k.saw(&record.Disk{Stamp: stamp, Hash: saved.Hash, Writer: disk.Writer})
	k.latest, k.settled = saved.Generation, saved.Generation
	e.Save = &filesync.SaveNews{Outcome: filesync.Done, Saved: &saved}
	if err = cmp.Or(note(saved), before); err != nil {
		// Without it, the next process would take this save for another program's.
		k.backlog.Records = append(k.backlog.Records, saved.Record())
	}
	if old != nil && disk.Huge {
		old.Close()
	} else if old != nil {
		k.replaced = append(k.replaced, &replaced{file: old, told: disk, data: disk.Data, changed: k.env.Now()})
	}
	k.late(e)
	return err
}

// longestHeld is the size up to which a save keeps the old file's bytes in memory.
const longestHeld = 4 << 20

// diskUnless reads the file, but leaves out the bytes of a long one that has a hash.
func (k *Store) diskUnless(hash string) (record.Disk, error) {
	stamp, writer, err := textfile.Glance(k.env.FS, k.request.Path)
	if err == nil && stamp.Size > longestHeld && textfile.Holds(k.env.FS, k.request.Path, hash) {
		return record.Disk{Hash: hash, Stamp: stamp, Writer: writer}, nil
	}
	return k.disk()
}

// refusal is failure, for a save that may only have met another program.
func (k *Store) refusal(err error) *filesync.SaveNews {
	if !errors.Is(err, textfile.ErrBusy) && !errors.Is(err, textfile.ErrChanged) {
		return failure(err)
	}
	k.writer = record.OpenWriter // so that the look which finds none is news
	return &filesync.SaveNews{Outcome: filesync.Busy}
}

// move finishes a Save As. The edits are in the new file now, so the old one
// will not offer to recover them.
func (k *Store) move(d *Draft) document.Event {
	if _, err := d.pending.Commit(); err != nil {
		return document.Event{Save: failure(err)}
	}
	if k.request.Path == "" || d.Huge {
		k.Forget()
	} else if k.unborn == nil && k.link.URL == "" {
		k.turn(func(tx *journal.Tx, e *document.Event) error {
			k.backlog.Keep, k.backlog.Number = false, 1
			return k.flush(tx, e, record.Discarded(d.Record.Heads))
		})
	}
	old := *k
	o, err := k.openSaved(d.path)
	if err != nil { // the document stays with its old file, and so must its keeper
		_ = k.journal.Close()
		*k = old
		return document.Event{Save: failure(fmt.Errorf("the text was written, but %w", err))}
	}
	return document.Event{Reopened: &o}
}

// openSaved turns to a file that has just been written. Unsaved edits to the
// one that it replaced must not be merged into its text.
func (k *Store) openSaved(path string) (document.Opening, error) {
	if err := k.bind(document.Request{Path: path, Private: k.request.Private}); err != nil {
		return document.Opening{}, err
	}
	o, err := k.open()
	if err != nil {
		return o, err
	}
	if heads, found := document.UnsavedIn(o); found {
		k.turn(func(tx *journal.Tx, e *document.Event) error { return k.flush(tx, e, record.Discarded(heads)) })
		return k.open()
	}
	return o, nil
}

func failure(err error) *filesync.SaveNews {
	news := &filesync.SaveNews{Outcome: filesync.Failed, Reason: err.Error()}
	if unencodable, ok := errors.AsType[*charset.UnencodableError](err); ok {
		news.Outcome, news.Reason = filesync.Unencodable, unencodable.Problem()
	} else if errors.Is(err, textfile.ErrReadOnly) {
		news.Outcome = filesync.Protected
	} else if errors.Is(err, errExists) {
		news.Outcome = filesync.Exists
	}
	return news
}
