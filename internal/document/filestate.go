package document

import (
	"slices"
	"time"
)

// FileState is the part of a State that describes the file.
type FileState struct {
	Saves                  []Saved
	Missing, Mixed, Copied bool
	LineEnd                string    `scrub:"keep"`
	AutosaveAt             time.Time `scrub:"keep"`
}

func (d *Document) fileQuiet() bool {
	f := &d.file
	return f.question == NoQuestion && f.failure == "" && f.unmerged == nil && f.again == nil && f.pending == nil && !f.adopt
}

func (d *Document) fileState() FileState {
	f := &d.file
	return FileState{Saves: slices.Clone(f.saves), Missing: f.missing, Mixed: f.mixed, Copied: f.copied, LineEnd: f.lineEnd, AutosaveAt: f.autosaveAt}
}

// restoreFile reports false if the state is incomplete.
func (d *Document) restoreFile(s FileState) bool {
	d.file = fileState{saves: slices.Clone(s.Saves), missing: s.Missing, mixed: s.Mixed, copied: s.Copied, lineEnd: s.LineEnd, autosaveAt: s.AutosaveAt}
	return len(s.Saves) > 0
}

// keepBase has a huge file copied, once an edit depends on it.
func (d *Document) keepBase() {
	if d.Huge() && !d.file.copied {
		d.file.copied = true
		d.doAfterCommit(CopyBase{})
	}
}

// heardSaved takes in a Saved record from the journal.
func (d *Document) heardSaved(saved Saved) {
	if d.file.add(saved); d.file.unmerged != nil {
		d.do(Look{}) // another window may have settled the matter
	}
	if d.share != nil {
		d.planAutosave() // it may have saved an older text
	}
}

// journalSaved tells the journal again which version the file holds.
func (d *Document) journalSaved() { d.record(d.file.last().Record()) }

// lookAgain goes on with a change to the file that waited for the history.
func (d *Document) lookAgain() {
	if disk := d.file.unmerged; disk != nil {
		d.sawDisk(disk)
	}
}

// saveUnderWay reports whether the text is being saved, and whether it has been edited since that began.
func (d *Document) saveUnderWay() (saving, edited bool) {
	return d.file.saving != nil, d.file.saving != nil && d.edits != d.file.savingEdits
}
