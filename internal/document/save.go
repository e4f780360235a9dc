package document

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"quire/collab"
	"quire/internal/document/form"
	"quire/piece"
	"quire/undo"
)

const (
	autosaveAfter = time.Second
	longestSummed = 4 << 20 // a longer text is never compared with the saved one
	savesKept     = 500
)

var (
	errHugeEncoding = errors.New("a file over 32 MiB is always read and saved as it is; convert it with iconv")
	errHugeLineEnds = errors.New("the line ends of a file over 32 MiB cannot be converted here")
)

type fileState struct {
	saves   []Saved // oldest first; never empty
	pending *Saved  // a save that may or may not have reached the file
	missing bool

	unmerged *Disk // a change that waits for the history, or for an answer
	agreed   bool  // to sending it
	adopt    bool  // the text is to become the file's, whatever is unsaved
	opening  bool  // the change was made while no window had the file open

	saving      *Save
	savingEdits int
	again       *Save // asked for while another was being written
	written     int64
	failure     string
	torn        bool // a failed save may have left a part of the file
	autosaveAt  time.Time

	question Question
	asked    Save

	sum      uint64 // the text's hash
	sumEdits int    // when it was taken
	lineEnd  string
	mixed    bool
	copied   bool
}

func (f *fileState) last() Saved {
	if len(f.saves) == 0 {
		return Saved{Generation: -1}
	}
	return f.saves[len(f.saves)-1]
}

func (f *fileState) add(s Saved) {
	switch {
	case s.Generation < f.last().Generation:
	case s.Pending:
		f.pending = &s
	default:
		f.saves, f.pending = append(f.saves[max(0, len(f.saves)-savesKept):], s), nil
	}
}

func sumOf(t piece.Text) uint64 {
	if t.Len() > longestSummed {
		return 0
	}
	sum, _ := collab.Hash(t) // a text that cannot be read has none
	return sum
}

// Dirty reports whether the text differs from the file.
func (d *Document) Dirty() bool { return d.file.missing && d.file.last().Len > 0 || d.Unsaved() }

// Unsaved reports whether the text differs from what was last saved, whether or
// not the file is still there.
func (d *Document) Unsaved() bool { return d.file.last().Behind || d.edited() }

// AsPiped reports whether the text has no file, and is just what was piped in.
func (d *Document) AsPiped() bool { return d.path == "" && d.share == nil && !d.edited() }

func (d *Document) edited() bool {
	f, text := &d.file, d.Text()
	last := f.last()
	switch {
	case last.Len != text.Len():
		return true
	case slices.Equal(last.Heads, d.replica.Heads()):
		return false
	case f.sumEdits != d.edits:
		f.sum, f.sumEdits = sumOf(text), d.edits
	}
	return last.Sum == 0 || f.sum != last.Sum
}

// UnsavedIn returns the version that an Opening's journal has reached, if that
// has unsaved edits and is not shared.
func UnsavedIn(o Opening) (heads []undo.ID, found bool) {
	if o.Link != "" || o.Origin.Huge != nil || len(o.Journal.Records) == 0 {
		return nil, false
	}
	o.Path, o.Journal.Records = "", slices.Clone(o.Journal.Records) // with no path, the file is not merged
	d, err := Open(o, time.Time{})
	if err != nil || !d.Unsaved() {
		return nil, false
	}
	return d.replica.Heads(), true
}

// Missing reports whether there is no file, as yet or any longer.
func (d *Document) Missing() bool { return d.file.missing }

// Saving reports whether a save is under way, and what percentage is written.
func (d *Document) Saving() (percent int, saving bool) {
	if s := d.file.saving; s != nil {
		return int(min(100, 100*d.file.written/int64(s.Text.Len()+1))), true
	}
	return 0, d.file.again != nil
}

// Unmerged reports whether the file holds a change that the text does not.
func (d *Document) Unmerged() bool { return d.file.unmerged != nil }

// Settled reports whether the document waits for nothing from its own disk.
func (d *Document) Settled() bool {
	return d.file.saving == nil && !d.past.asked && len(d.inbox) == 0 && d.journal.committed == d.journal.sent
}

// Warning returns what is not safe at present, if anything.
func (d *Document) Warning() string {
	switch {
	case d.file.failure != "":
		return "Not saved: " + d.file.failure
	case d.journal.failure != "":
		return "Typing is not safe from a crash until saved: " + d.journal.failure
	case d.share != nil && d.share.stopped != "":
		return "Not syncing: " + d.share.stopped
	}
	return ""
}

func (d *Document) savedNow() Saved {
	text := d.Text()
	return Saved{Heads: d.replica.Heads(), Len: text.Len(), Sum: sumOf(text)}
}

// noteSaved records that the file holds a version.
func (d *Document) noteSaved(s Saved, disk *Disk) {
	s.Generation, s.Time, s.Hash, s.Stamp = d.file.last().Generation+1, d.now.Unix(), disk.Hash, disk.Stamp
	d.file.add(s)
	d.record(s.Record())
}

// Save writes the text to its file, or with a path, to that file, which then
// becomes the document's.
func (d *Document) Save(to string) {
	if to == "" && d.readOnly {
		d.warn("Opened with --readonly; Save as makes a copy.")
		return
	}
	text, last, path := d.Text(), d.file.last(), cmp.Or(to, d.path)
	if err := (Save{Path: d.path, Text: text, Huge: d.Huge()}).fits(path); err != nil {
		d.warn("Not saved: %v.", err)
		return
	}
	if isNew := d.file.missing && last.Generation == 0 && last.Len == 0 && !last.Behind; isNew && text.Len() > 0 && d.share == nil && !form.IsQuire(path) {
		// Only a plain file that is being created gains a final newline.
		end := text.Len()
		if final, _ := text.Bytes(end-1, end); final[0] != '\n' && final[0] != '\r' {
			_ = d.Edit([]piece.Edit{{From: end, To: end, Text: d.file.lineEnd}}, true) // or it is saved without
		}
	}
	if to != "" {
		d.keepSteps()
	}
	d.save(Save{To: to})
}

func (d *Document) save(s Save) {
	f := &d.file
	switch {
	case f.saving != nil:
		f.again = &s
		return
	case f.unmerged != nil && s.To == "" && !s.Overwrite:
		f.again = &s
		d.sawDisk(f.unmerged)
		return
	}
	s.Path, s.Text, s.Huge, s.Expect, s.Record = d.path, d.Text(), d.Huge(), f.last(), d.savedNow()
	s.Record.Generation, s.Record.Time = s.Expect.Generation+1, d.now.Unix()
	f.saving, f.savingEdits, f.written, f.again = &s, d.edits, 0, nil
	d.doAfterCommit(s)
}

func (d *Document) saveAgain() {
	if f := &d.file; f.again != nil && f.saving == nil && f.unmerged == nil {
		d.save(*f.again)
	}
}

func (d *Document) saveNews(news *SaveNews) {
	f := &d.file
	if f.saving == nil {
		return
	}
	if f.written = news.Written; news.Outcome == Writing {
		return
	}
	s := *f.saving
	f.saving, f.failure = nil, ""
	switch news.Outcome {
	case Done:
		if news.Saved != nil {
			f.add(*news.Saved)
		}
		f.missing = false
		f.forgetUnmerged()
		d.checkSource()
		d.tidy()
		if d.share != nil {
			d.planAutosave()
		}
	case Unseen:
		if f.again = cmp.Or(f.again, &s); f.unmerged != nil && f.question == NoQuestion {
			d.sawDisk(f.unmerged) // to ask, now that a save is waiting
		}
	case Protected:
		d.ask(SaveReadOnly, s)
	case Exists:
		d.ask(ReplaceOther, s)
	case Unencodable:
		f.failure = news.Reason
		d.ask(SaveAsUTF8, s)
	default:
		f.failure = news.Reason
	}
	f.torn = f.failure != "" && (f.torn || news.Outcome == Failed && cmp.Or(s.To, s.Path) == s.Path)
	d.saveAgain()
}

// A shared file saves itself, a moment after it changes. A longer text waits
// longer, so that saving never takes much of the time.
func (d *Document) planAutosave() {
	if d.file.autosaveAt.IsZero() {
		d.file.autosaveAt = d.now.Add(autosaveAfter * time.Duration(1+d.Text().Len()>>21))
	}
}

func (d *Document) autosave() {
	if f := &d.file; d.Dirty() && !d.readOnly && f.unmerged == nil && f.question == NoQuestion && !f.deleted() {
		d.save(Save{})
	}
}

// deleted reports whether the file was there, and someone has removed it.
func (f *fileState) deleted() bool { return f.missing && !f.last().Behind }
