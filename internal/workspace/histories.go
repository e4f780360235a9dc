package workspace

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/chronicle"
	"quire/internal/share/home"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/internal/text/history"
)

// Histories reads those that no open document has.
type Histories struct{ *Workspace }

// Earlier returns the histories that a file had before it was last shared or
// joined, oldest first. No open document is ever given them, so none can send them.
// With an error, it also returns those that could be read.
func (w Histories) Earlier(path string) (timelines history.Lineage, err error) {
	resolved, err := textfile.OS{}.Resolve(path)
	if err != nil || w.StateDir == "" {
		return nil, err
	}
	member := w.homes().Member(resolved)
	if member != nil {
		_ = member.Journal().Close() // closing writes nothing
	}
	j := w.openJournal(journal.FolderOf(w.StateDir, resolved))
	defer j.Close()
	var histories [][]record.Record
	err = j.View(func(tx *journal.Tx) (err error) {
		histories, err = tx.Earlier()
		if last, _ := tx.History(); member != nil && len(last) > 0 { // the folder's has taken its place
			histories = append(histories, last)
		}
		return err
	})
	timelines, unreadable := document.TimelinesOf(histories)
	for _, h := range slices.Backward(w.homes().Of(resolved)) {
		if member != nil {
			more, failure := historiesIn(w.homes(), h, resolved)
			if h.Dir == member.Folder() && len(more) > 0 {
				more = more[:len(more)-1] // the present one
			}
			timelines, unreadable = append(timelines, more...), cmp.Or(unreadable, failure)
		}
	}
	return slices.CompactFunc(timelines, isCopy), cmp.Or(err, unreadable)
}

// isCopy reports whether two histories are one, as when a folder's journal has taken in a file's own.
func isCopy(a, b *history.Timeline) bool {
	n := a.Len()
	return n > 0 && n == b.Len() && a.Stamp(0) == b.Stamp(0) && a.Stamp(n) == b.Stamp(n) &&
		a.Text(0).String() == b.Text(0).String() && a.Text(n).String() == b.Text(n).String()
}

// historiesIn returns those that a folder's journal has of the file that is or last was at a path, oldest first.
func historiesIn(homes home.Index, h home.Home, path string) (lineage history.Lineage, err error) {
	name, _ := folder.Relative(h.Root, path)
	err = homes.View(h, func(c catalog.Catalog) error {
		lineage, err = chronicle.OfFile(c, name)
		return err
	})
	return lineage, err
}

// OfFolderFile returns the history of a file of a folder that no document can give: one
// that has been deleted or renamed, or is not text. It returns nil for any other.
func (w Histories) OfFolderFile(path string) (history.Lineage, error) {
	resolved, err := textfile.OS{}.Resolve(path)
	if err != nil {
		return nil, err
	}
	homes := w.homes().Of(resolved)
	if len(homes) == 0 {
		return nil, nil
	}
	if member := w.homes().Member(resolved); member != nil {
		return nil, member.Journal().Close()
	}
	if _, err := os.Stat(resolved); err == nil && journal.FolderOf(w.StateDir, resolved).Exists() {
		return nil, nil
	}
	return historiesIn(w.homes(), homes[0], resolved)
}

// OfFolder returns the history of the files in a folder that is or was shared, or in a part of one.
func (w Histories) OfFolder(dir string) (all *chronicle.Chronicle, err error) {
	resolved, err := textfile.OS{}.Resolve(dir)
	homes := w.homes().Of(resolved)
	if err != nil || len(homes) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("%s has no history as a folder; one starts when it is shared or joined", dir))
	}
	part, _ := folder.Relative(homes[0].Root, resolved)
	err = w.homes().View(homes[0], func(c catalog.Catalog) error {
		all, err = chronicle.Read(c, part)
		return err
	})
	return all, err
}

// History returns that of a downloaded folder.
func (c *FolderCopy) History() (*chronicle.Chronicle, error) {
	return chronicle.Read(catalog.Of(c.table), "")
}

// earlierUnsaved returns a warning, once, if a member's own journal has edits that were never saved.
func (w Histories) earlierUnsaved(path string) (warning string) {
	own := journal.FolderOf(w.StateDir, path)
	if !own.Exists() {
		return ""
	}
	j := w.openJournal(own)
	defer j.Close()
	_ = j.Locked(func(tx *journal.Tx) error { // after an error, the next opening warns
		if !tx.Kept() || tx.OpenElsewhere() {
			return nil
		}
		records, _ := tx.Latest() // it may have been kept only for its threads
		if _, unsaved := document.UnsavedIn(document.Opening{Journal: document.JournalNews{Records: records}}); unsaved || !own.Review().Exists() {
			warning = filepath.Base(path) + " has unsaved edits from before its folder was shared. quire log --earlier lists them."
		}
		tx.Keep(false)
		_, err := tx.Commit()
		return err
	})
	return warning
}
