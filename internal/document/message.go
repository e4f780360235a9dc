package document

import (
	"errors"
	"path/filepath"
	"slices"

	"quire/internal/document/filesync"
	"quire/internal/document/reconcile"
)

// isMessage reports whether a tool writes the file anew each time that it asks
// for some words. Two of its versions are then two texts, and not one edited.
func isMessage(path string) bool {
	return slices.ContainsFunc([]string{
		"*_EDITMSG", "MERGE_MSG", "SQUASH_MSG", "EDIT_DESCRIPTION", "git-rebase-todo", "addp-hunk-edit.diff", "ADD_EDIT.patch",
		".gitsendemail.msg.*", "svn-commit*.tmp", "svn-prop*.tmp", "hg-editor-*.txt", "*.jjdescription",
	}, func(pattern string) bool {
		matches, _ := filepath.Match(pattern, filepath.Base(path)) // the patterns are well formed
		return matches
	})
}

// isNextMessage reports whether such a file has been written since Quire last
// had it, even with the same bytes.
func isNextMessage(d *Document, o Opening) bool {
	return isMessage(d.path) && d.Share() == nil && !o.Watched && d.journal.exists && o.Disk.Stamp != d.file.Last().Stamp
}

// startNextMessage makes the text the file's, with nothing to undo, and keeps the old one on offer.
func startNextMessage(d *Document, o Opening, discarded bool) {
	old, unsaved := d.Text(), d.file.Unsaved()
	d.file.Open(filesync.Opening{Disk: &o.Disk, Adopt: true})
	d.me.Steps().Clear()
	if discarded || reconcile.Same(old, d.Text()) {
		return
	}
	d.offered = &old
	if unsaved {
		d.tell(`The last message was left unsaved. "Bring back the last message", in the palette, has it.`)
	}
}

// BringBack makes the text the message that the file held before this one, as one undo step.
func (d *Document) BringBack() error {
	if d.offered == nil {
		return errors.New("there is no earlier message; the history has this file's versions")
	}
	return d.Become(*d.offered)
}
