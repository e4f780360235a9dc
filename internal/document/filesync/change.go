package filesync

import (
	"errors"
	"time"

	"quire/internal/document/record"
)

// relayPatience is how long a change waits for a relay that has not answered.
const relayPatience = 2 * time.Second

var errViewOnly = errors.New("this is a view-only link")

// A phase is how far a change to the file has come. The package's comment lists them.
type phase int

const (
	inStep phase = iota
	beingWritten
	catchingUp
	asking
	importing
	looking
	unmergeable
)

// A mode is how a change is to be taken in.
type mergeMode int

const (
	undecided mergeMode = iota
	merging             // but for what its writer never saw
	asWritten           // as an edit of what the file last held, however stale it looks
	exactly             // the text becomes the file
	reverting           // the text becomes the file, whatever that holds by then
)

// A change is a version of the file that the text has not taken in.
type change struct {
	phase phase
	disk  *record.Disk
	mode  mergeMode
	seen  time.Time // when that version was first seen
	begun time.Time // or the first of those that it only adds lines to
	until time.Time // when waiting ends, unless it is zero

	unwatched bool // it was made while no window had the file open
	trusted   bool // the user has agreed to what its writer appends
	alone     bool // no other window can be taking it in

	question Question // none while it is put off
	merge    *merge
	why      error // it cannot be merged
	warned   bool  // the user has been told why
	outdated bool  // the file was seen again during the import
}

// Unmerged reports whether the file holds a change that the text does not.
func (f *File) Unmerged() bool { return f.change.phase != inStep }

// Importing reports whether that change is about to be in the text.
func (f *File) Importing() bool { return f.change.phase == importing }

// Unmergeable returns why that change cannot be taken in, or nil.
func (f *File) Unmergeable() error {
	if f.change.phase != unmergeable {
		return nil
	}
	return f.change.why
}

// An Opening is how a document found its file.
type Opening struct {
	Disk    *record.Disk
	Watched bool // another window has it open
	Adopt   bool // the text is to become the file's
}

// Open compares the text that the journal gave with the file.
func (f *File) Open(o Opening) {
	v := f.doc.View()
	f.missing = o.Disk.Missing
	if v.Shared && f.missing {
		f.saves[len(f.saves)-1].Behind = true // so that it is written again
	}
	if v.Path == "" {
		return
	}
	f.change = change{unwatched: !o.Watched, alone: !o.Watched && !v.Shared}
	// A file that was deleted with nothing unsaved starts empty, as it would with no journal.
	if o.Adopt || f.missing && !v.Shared && !f.Unsaved() && v.Text.Len() > 0 {
		f.change.mode = reverting
	}
	f.Saw(o.Disk)
	f.change.alone = false
}

// Revert makes the text what the file holds.
func (f *File) Revert() {
	f.change.mode, f.change.warned = reverting, false
	f.lookAgain()
}

// Unreadable says that a look at the file has failed. A Revert must not strike later.
func (f *File) Unreadable() {
	if f.change.phase == looking {
		f.change = change{}
		f.saver.saveWanted()
	}
}

func (f *File) lookAgain() {
	if f.change.phase == importing {
		f.change.outdated = true
		return
	}
	f.change.phase, f.change.question, f.change.until = looking, NoQuestion, time.Time{}
	f.doc.Look(false)
	f.poll()
}

// Saw takes in the file as it now is.
func (f *File) Saw(disk *record.Disk) {
	if f.change.phase == importing {
		f.change.outdated = true
		return
	}
	if p := f.pending; p != nil && p.Is(disk) {
		s := *p
		s.Pending, s.Atomic = false, false
		f.note(s, disk)
	}
	if disk.Missing && !f.missing && !f.doc.Glance().InFolder { // a folder knows which, and says so
		f.warn("was deleted or renamed. The text is kept here; saving brings the file back", nil)
	}
	f.missing = disk.Missing
	was := f.change
	f.change = change{disk: disk, seen: f.doc.Now(), begun: was.begunAt(disk, f.doc.Now()), unwatched: was.unwatched, alone: was.alone}
	switch same := was.disk != nil && was.disk.Stamp == disk.Stamp && was.disk.Hash == disk.Hash; {
	case same:
		f.change.mode, f.change.seen, f.change.warned = was.mode, was.seen, was.warned
	case was.mode == reverting:
		f.change.mode = reverting
	case was.disk != nil && disk.Huge && grows(was.disk.Stamp, disk):
		f.change.warned = was.warned // once is enough for a log
	}
	f.change.trusted = f.trusted != 0 && f.trusted == disk.Stamp.Inode || was.trusted && was.disk.Stamp == disk.Stamp
	if disk.Writer != record.OpenWriter {
		f.trusted, f.writerActive, f.saver.blocked = 0, false, false
	} else if !f.last().Is(disk) {
		f.writerActive = true
	}
	if q := f.saver.question; q == Overwrite || q == SaveBeside && disk.Writer != record.OpenWriter {
		f.saver.question, f.saver.wanted = NoQuestion, new(f.saver.asked) // it was about another version
	}
	f.consider()
}

// CaughtUp says that the text has all that the relay had, which may settle a question.
func (f *File) CaughtUp() {
	if f.change.phase == asking && f.change.question != NoQuestion {
		f.change.phase = catchingUp
	}
}

// behind reports whether the text is about to gain what the file may already have.
func (f *File) behind() bool {
	v := f.doc.Glance()
	return f.saver.current != nil || v.Recalling ||
		v.Counting && grows(f.last().Stamp, f.change.disk) || // or each new line would start the count again
		v.Connecting && f.change.mode == undecided && v.Now.Before(f.change.seen.Add(relayPatience))
}

// consider takes a change as far as it can go now.
func (f *File) consider() {
	v, c := f.doc.View(), &f.change
	c.question, c.until = NoQuestion, time.Time{}
	switch last := f.last(); {
	case c.mode != reverting && c.disk.Missing:
		f.finishChange()
	case c.mode != reverting && last.Is(c.disk) && !v.lacks(last):
		if f.pending != nil { // that save never touched the file
			f.note(last, c.disk)
		}
		f.finishChange()
	case c.disk.Paused:
		f.awaitWriter()
	case f.behind():
		c.phase = catchingUp
		if v.Connecting && v.Now.Before(c.seen.Add(relayPatience)) {
			c.until = c.seen.Add(relayPatience)
		}
	case c.disk.Huge || v.Huge:
		f.considerHuge(v)
	default:
		if err := f.takeIn(v); err != nil {
			f.cannotMerge(err)
		}
	}
}

// finishChange ends a change, and goes on with what waited for it.
func (f *File) finishChange() {
	f.change = change{}
	f.doc.InStep()
	f.saver.saveWanted()
	f.saver.PlanAutosave() // the text may be ahead of the file without having moved
}

func (f *File) considerHuge(v View) {
	if !v.Shared && (f.change.mode == reverting || f.last().Len == v.Text.Len() && !f.Dirty()) {
		f.change = change{}
		if !v.Restarting { // a second answer would come after input has stopped waiting
			f.doc.Restart()
		}
		return
	}
	why := "Quire merges no file over 32 MiB"
	if !v.Shared { // a shared text cannot become a huge one
		why += `. "Save as" keeps your text, and "Revert to the saved file" drops your edits`
	}
	f.cannotMerge(errors.New(why))
}

func (f *File) cannotMerge(err error) {
	f.change.phase, f.change.mode, f.change.why = unmergeable, undecided, err
	if s := f.saver.wanted; s != nil && !s.Unattended {
		f.saver.ask(Overwrite, *s)
		return
	}
	if !f.change.warned {
		f.warn("changed on disk, and the change cannot be merged", err)
	}
	f.change.warned = true
}

// takeIn works out the merge, and then waits, asks or imports.
func (f *File) takeIn(v View) error {
	c := &f.change
	if !c.merge.fits(v, c.mode) {
		var err error
		c.merge, err = f.merger(v).prepare()
		f.saver.torn = f.saver.torn || errors.Is(err, errTorn)
		switch {
		case errors.Is(err, errNeedsHistory):
			c.phase = catchingUp
			f.doc.Recall()
			return nil
		case errors.Is(err, errUnfinished):
			f.awaitWriter()
			return nil
		case err != nil:
			return err
		}
	}
	switch m := c.merge; {
	case m.question == NoQuestion:
	case v.ViewOnly:
		return errViewOnly
	case m.appends, v.InFolder && m.question != SendOlder: // changes to a folder's other files are sent unasked too
		c.mode = max(c.mode, merging)
	case v.Shared && c.mode == undecided:
		c.phase, c.question = asking, m.question
		return nil
	}
	c.phase = importing
	if !c.alone {
		f.doc.Import(Import{After: f.generation(), Change: c.merge.change, Saved: c.merge.saved})
		return nil
	}
	m := c.merge
	m.saved.Generation = f.generation() + 1
	f.doc.Record(m.saved)
	f.Imported(Imported{Generation: m.saved.Generation})
	return nil
}

// refuse takes a change in as nothing, so that the next save writes over it. Its
// version stays in the list, since the program that wrote it still has that copy.
func (f *File) refuse() {
	c := &f.change
	m, err := c.merge.refused(f.doc.View())
	if err != nil {
		f.cannotMerge(err)
		return
	}
	c.merge, c.phase, c.question, c.mode = m, importing, NoQuestion, undecided
	f.saver.save(Request{Unattended: true})
	f.doc.Import(Import{After: f.generation(), Saved: m.saved})
}

// Imported takes in the journal's answer to an Import.
func (f *File) Imported(answer Imported) {
	c := &f.change
	if c.phase != importing {
		return
	}
	m := c.merge
	f.journalGeneration, c.phase = answer.Generation, looking
	if answer.Refused {
		f.lookAgain()
		return
	}
	if c.disk.Writer == record.OpenWriter && c.mode == merging {
		f.trusted = c.disk.Stamp.Inode
	}
	m.saved.Generation = answer.Generation
	if err := f.apply(m, c.unwatched); err != nil {
		f.cannotMerge(err)
		return
	}
	f.add(m.saved)
	f.remember(m.saved, m.file)
	f.saver.torn = false
	if c.outdated || m.partial {
		if c.mode != reverting || m.exact {
			f.change = change{}
		}
		f.lookAgain()
		return
	}
	f.finishChange()
}
