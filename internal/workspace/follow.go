package workspace

import (
	"os"
	"path/filepath"
	"time"

	"quire/internal/document"
	"quire/internal/storage/folder"
	"quire/internal/storage/identity"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
)

// moveDelay is how long a path must stay empty before its file counts as moved. A program
// that saves by renaming, or rotates a log, fills it again sooner.
const moveDelay = 500 * time.Millisecond

// noteFile remembers which file is at the document's path, so that it can be found after a move. It runs on the worker.
func (d *Driver) noteFile() {
	path, own := d.store.Path(), d.store.JournalFolder()
	pin := textfile.NewPin(path)
	if _, err := os.Lstat(path); err != nil || d.store.Member() != nil {
		pin.Close() // the old one may find where the file has gone
		return
	}
	d.pin.Close()
	d.pin = pin
	if own != "" {
		d.workspace.identities().Note(path, own)
		d.journalled = own.Exists()
	}
}

// followMove follows a single file that has been moved to a path, and reports whether it has. A shared
// folder follows its own files. It runs on the worker.
func (d *Driver) followMove(to string) bool {
	from, own := d.store.Path(), d.store.JournalFolder()
	if d.store.Member() != nil || from == "" {
		return false
	}
	if to == from || !identity.IsPlaceToFollow(to) || !identity.HasLeft(from, to) || textfile.Private(to) && own != "" {
		return false
	}
	// If the journal has gone, another window has moved it.
	d.journalled = d.journalled || own != "" && own.Exists()
	if own != "" && own.Exists() && d.workspace.identities().Move(own, to) != nil && own.Exists() {
		return false
	}
	if own != "" && !d.journalled && journal.FolderOf(d.workspace.StateDir, to).Exists() {
		return false // the new path has a history, and this window none to give it
	}
	d.conn.Relay.Stop() // its data has moved; the connection starts it again
	d.report(d.store.Relocate(to))
	return true
}

// followShared is followMove for a move that another program made. A file that is not shared
// stays under its name, since moving it aside is a usual way to keep a backup.
func (d *Driver) followShared() {
	if d.store.Link().URL != "" {
		d.followMove(d.pin.Path())
	}
}

// followJournal follows a file before the store finds its journal gone, and writes it again in the old place.
func (d *Driver) followJournal() {
	if d.journalled && d.store.Member() == nil && !d.store.JournalFolder().Exists() {
		d.followMove(d.pin.Path())
	}
}

// Recheck has every open document look at once whether its file has become part of a shared
// folder.
func (w *Workspace) Recheck() {
	for _, d := range w.openDrivers() {
		d.queue.afterCommits(func() {
			d.holdFolder()
			if d.store.Member() == nil {
				d.reportIfReopened(d.store.Adopt())
			}
		})
	}
}

// Renamed has the open documents follow a file or a folder that the user has just moved.
func (w *Workspace) Renamed(from, to string) {
	for _, d := range w.openDrivers() {
		d.queue.afterCommits(func() {
			if name, inside := folder.Relative(from, d.store.Path()); inside {
				d.followMove(filepath.Join(to, name))
			} else {
				d.followMove(d.pin.Path()) // it may have been opened through a link
			}
		})
	}
}

func (d *Driver) reportIfReopened(e document.Event) {
	if e.Reopened != nil {
		d.report(e)
	}
}
