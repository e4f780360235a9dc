package document

import (
	"cmp"
	"path/filepath"

	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/text/charset"
	"quire/piece"
)

// hear takes in the parts of an event that concern the file.
func (s fileSide) hear(e Event) {
	d := s.d
	if e.Disk != nil {
		d.review.sawFile(e.Disk)
		d.file.Saw(e.Disk)
	}
	if e.Save != nil {
		if e.Save.Outcome == filesync.Done {
			d.review.Filed = d.review.saving
		}
		d.file.Saver().Hear(e.Save)
		if e.Save.Outcome == filesync.Done {
			d.me.Rest()
		}
	}
	if e.Imported != nil {
		d.journal.exists = d.journal.exists || !e.Imported.Refused
		d.file.Imported(*e.Imported)
	}
	if e.Piped != nil {
		s.hearPipe(e.Piped)
	}
	if len(e.Late) > 0 {
		d.file.SawLate(e.Late)
	}
	if e.Disk != nil || e.Save != nil || e.Imported != nil {
		d.journal.touched = true // the journal may have become the only copy, or ceased to be
	}
}

// Revert makes the text what the file holds. Unless the file is huge, that can
// be undone.
func (d *Document) Revert() {
	switch err := d.Editable(); {
	case d.Huge() || d.path == "":
		fileSide{d}.Restart()
	case err != nil:
		d.warn("%v", err)
	default:
		d.file.Revert()
	}
}

// Save writes the text to its file, or with a path, to that file, which then
// becomes the document's.
func (d *Document) Save(to string) {
	if to == "" && d.readOnly {
		d.warn("Opened with --readonly; Save as makes a copy.")
		return
	}
	text, last, path := d.Text(), d.file.Last(), cmp.Or(to, d.path)
	if err := (Save{Path: d.path, Text: text, Huge: d.Huge()}).fits(path); err != nil {
		d.warn("Not saved: %v.", err)
		return
	}
	isNew := d.file.Missing() && last.Generation == 0 && last.Len == 0 && !last.Behind
	if isNew && !d.NoFinalNewline && text.Len() > 0 && d.Share() == nil && !form.IsQuire(path) {
		// Only a plain file that is being created gains a final newline.
		end := text.Len()
		if final, _ := text.Bytes(end-1, end); final[0] != '\n' && final[0] != '\r' {
			_ = d.Edit([]piece.Edit{{From: end, To: end, Text: d.encoding.lineEnd}}, true) // if this fails, the file is saved without one
		}
	}
	if to != "" {
		d.history.keepSteps()
	}
	d.file.Saver().Save(to)
}

// Answer answers the file's question.
func (d *Document) Answer(choice filesync.Choice) {
	if d.file.Question() == filesync.SaveAsUTF8 && choice == filesync.Yes {
		if err := d.encoding.SetCharset(charset.UTF8); err != nil {
			d.warn("%v", err)
			choice = filesync.No
		}
	}
	d.file.Answer(choice)
}

// AsPiped reports whether the text has no file, and is just what was piped in.
func (d *Document) AsPiped() bool { return d.path == "" && d.Share() == nil && !d.file.Edited() }

// move follows the file to its new path.
func (s fileSide) move(to Moved) {
	d := s.d
	if old := d.Name(); old != filepath.Base(to.Path) {
		d.tell("%s was renamed to %s.", old, filepath.Base(to.Path))
	} else {
		d.tell("%s was moved to %s.", old, filepath.Dir(to.Path))
	}
	d.path, d.folder = to.Path, to.Folder
	d.journal.then(Look{})
	d.file.Saver().PlanAutosave()
}
