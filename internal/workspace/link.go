package workspace

import (
	"cmp"
	"path/filepath"

	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/storage/journal"
	"quire/internal/workspace/relaylink"
)

// share makes a link, and starts the document's new history under it.
func (d *Driver) share(s document.Share) document.Event {
	d.conn.Relay.Stop() // of a link that has ended
	link, err := d.conn.Relay.NewLink(cmp.Or(s.Reach, d.workspace.Sharing), d.store.JournalFolder(), false)
	var e document.Event
	if err == nil {
		e, err = d.store.Share(s, link)
	}
	if err != nil {
		d.conn.Relay.Stop()
		e.NotShared = err.Error()
	}
	return e
}

// MoveRelay moves a share's built-in relay to the address that is asked for.
// The link keeps its secret. It fails if the move is to or from a relay server,
// and does nothing if the path is not shared, or is already shared as asked.
func (w *Workspace) MoveRelay(path string, asked document.Reach) error {
	return w.relink(path, func(old record.Link, dir journal.Folder) (record.Link, error) {
		return relaylink.Readdress(old, asked, dir, filepath.Base(path))
	})
}
