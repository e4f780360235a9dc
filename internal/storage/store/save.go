package store

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/internal/text/charset"
)

// A saveTask is a save under way. Run writes the text to a temporary file, while
// typing is still journalled. Finish puts that in the file's place.
//
// The document's [filesync.Saver] decides when to save, and what to do after a
// refusal. Nothing here outlives Finish.
type saveTask struct {
	store  *Store // Run must not use it
	effect document.Save

	// These are copied from the Store at the start.
	fs         textfile.FS
	path       string // to write, with links resolved
	saveAs     bool   // path is to become the document's file
	safetyCopy string
	origin     string
	huge       *hugeBase

	pending *textfile.Pending // set by Run
	err     error             // if set, the remaining steps only report it
}

var errExists = errors.New("the file exists")

func (s *Store) startSave(effect document.Save) *saveTask {
	t := &saveTask{
		store: s, effect: effect,
		fs: s.file.fs, path: s.file.path, safetyCopy: s.safetyCopy(), origin: s.journal.origin.ID, huge: s.huge,
	}
	if effect.To != "" {
		t.err = t.chooseTarget()
	}
	return t
}

// safetyCopy returns where a save in place first puts the text, or "" for beside the file.
func (s *Store) safetyCopy() string {
	if s.journal.folder == "" {
		return ""
	}
	if s.member != nil {
		return s.journal.folder.SafetyCopy() + "-" + s.member.Name()
	}
	return s.journal.folder.SafetyCopy()
}

// Run implements Task.
func (t *saveTask) Run(_ context.Context, progress func(written int64)) {
	if t.err != nil {
		return
	}
	content, err := t.effect.Content(t.path)
	if err != nil {
		t.err = err
		return
	}
	t.pending, t.err = textfile.Prepare(t.fs, t.path, content, textfile.Options{
		SafetyCopy: t.safetyCopy, Force: t.effect.Force, InPlace: t.effect.InPlace, MakeFolder: t.effect.MakeFolder,
		Unattended: t.effect.Unattended, NoHash: t.effect.Huge, Progress: progress,
	})
	if t.huge != nil {
		t.huge.awaitCopy() // a save in place would corrupt the copy
	}
}

// Finish implements Task.
func (t *saveTask) Finish() document.Event {
	if t.err != nil {
		news := failure(t.err)
		if errors.Is(t.err, textfile.ErrNoFolder) && !t.effect.Unattended { // only one who asked to save is asked back
			news.Outcome = filesync.NoFolder
		}
		return document.Event{Save: news}
	}
	defer t.pending.Abort()
	s := t.store
	if t.saveAs {
		return t.finishSaveAs()
	}
	if t.origin != s.journal.origin.ID {
		return document.Event{Save: &filesync.SaveNews{Outcome: filesync.Unseen}}
	}
	e := s.update(func(tx *journal.Tx, e *document.Event) error {
		return t.replace(e, func(saved record.Saved) error { return s.journal.flush(tx, e.Journal, saved.Record()) })
	})
	switch {
	case e.Reopened != nil && t.effect.Unattended: // the document plans another
	case e.Reopened != nil:
		e.Problem = "Not saved, because the file's history has just been replaced; save again."
	case e.Save == nil: // the journal has failed, which must not stop a save
		_ = t.replace(&e, func(record.Saved) error { return errors.New(e.Journal.Failure) })
	case e.Save.Outcome == filesync.Done && t.effect.Huge && s.journal.folder == "":
		// With no copy of the base, only the new file is sure to stay readable.
		fresh := s.Restart()
		if fresh.Reopened != nil {
			return fresh
		}
		e.Problem = fresh.Problem
	}
	return e
}

// replace is a compare-and-set on the file. It puts the outcome in the event, and
// returns only the journal's errors. It commits a Saved record before and after
// it replaces the file, so that whichever version a crash leaves is recognized.
func (t *saveTask) replace(e *document.Event, commit func(record.Saved) error) error {
	j, file := &t.store.journal, &t.store.file
	disk, ok := t.checkFile(e)
	if !ok {
		return nil
	}
	saved := t.effect.Record
	saved.Generation = max(saved.Generation, j.generations.started+1) // above any that began during Run
	saved.Pending, saved.Atomic = true, !t.pending.InPlace()
	if !t.effect.Huge {
		saved.Hash = hex.EncodeToString(t.pending.Hash[:])
	}
	firstErr := commit(saved)
	stamp, old, err := t.pending.CommitOver(disk.Stamp)
	if err != nil {
		e.Save = t.busyOrFailure(err)
		if e.Save.Outcome == filesync.Busy {
			return cmp.Or(commit(t.effect.Last), firstErr)
		}
		e.Save.Torn = t.pending.InPlace()
		return firstErr
	}
	saved.Pending, saved.Atomic, saved.Stamp = false, false, stamp
	file.noteVersion(&record.Disk{Stamp: stamp, Hash: saved.Hash, Writer: disk.Writer})
	j.generations.set(saved.Generation)
	e.Save = &filesync.SaveNews{Outcome: filesync.Done, Saved: &saved}
	err = cmp.Or(commit(saved), firstErr)
	if err != nil {
		// Without this record, the next process would take the save for another program's.
		j.backlog.Records = append(j.backlog.Records, saved.Record())
	}
	now := t.store.env.Now()
	file.keepReplaced(old, disk, now)
	file.addLateWrites(e, now)
	return err
}

// checkFile reads the file, and reports whether the save may replace it. If not,
// it puts the reason in the event.
func (t *saveTask) checkFile(e *document.Event) (disk record.Disk, ok bool) {
	file, lastSave := &t.store.file, t.store.journal.generations.finished
	// If another window has saved since, the file counts as changed even if it has the expected bytes.
	overtaken, expected := lastSave >= t.effect.Record.Generation, t.effect.Expect.Hash
	if overtaken {
		expected = ""
	}
	disk, err := file.readUnlessKnown(expected)
	t.store.markIfPaused(&disk)
	vanished := disk.Missing && !t.effect.Missing && t.effect.Unattended // it may have been renamed a moment ago
	switch {
	case t.path != file.path: // it was renamed during the save
		e.Save = &filesync.SaveNews{Outcome: filesync.Unseen}
	case err != nil:
		e.Save = t.busyOrFailure(err)
	case disk.Paused:
		e.Save = t.busyOrFailure(textfile.ErrBusy)
	case vanished || !disk.Missing && (overtaken || !t.effect.Expect.Is(&disk)):
		file.noteVersion(&disk)
		e.Disk, e.Save = &disk, &filesync.SaveNews{Outcome: filesync.Unseen, Generation: lastSave}
	case t.pending.YieldsTo(disk.Writer):
		e.Save = t.busyOrFailure(textfile.ErrBusy)
	default:
		ok = true
	}
	return disk, ok
}

// busyOrFailure is failure, for an error that may only mean that another program
// is writing the file.
func (t *saveTask) busyOrFailure(err error) *filesync.SaveNews {
	if !errors.Is(err, textfile.ErrBusy) && !errors.Is(err, textfile.ErrChanged) {
		return failure(err)
	}
	t.store.file.writer = record.OpenWriter // so that Look reports when the writer has gone
	return &filesync.SaveNews{Outcome: filesync.Busy}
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
