package workspace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/share/catalog"
	"quire/internal/share/foldersync"
	"quire/internal/share/home"
	"quire/internal/share/tree"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/internal/workspace/syncer"
)

// SharedFolder returns the root of the shared folder that a path is or is in, or "".
func (w *Workspace) SharedFolder(path string) string {
	resolved, err := textfile.OS{}.Resolve(path)
	if h, shared, _ := w.homes().Shared(resolved); err == nil && shared && w.linkIn(journal.FolderOf(w.StateDir, resolved)).URL == "" {
		return h.Root
	}
	return ""
}

// checkRoot returns a folder's resolved path, unless it cannot become a share.
func (w *Workspace) checkRoot(dir string) (string, error) {
	root, err := textfile.OS{}.Resolve(dir)
	switch {
	case err != nil:
		return "", err
	case w.StateDir == "" || textfile.Private(filepath.Join(root, "file")):
		return "", errors.New("no history can be kept for it, and sharing needs one")
	case slices.ContainsFunc(strings.Split(filepath.ToSlash(root), "/"), tree.IsVersionControl):
		return "", errors.New("it is in the data of version control")
	}
	w.homes().Of(root) // to follow one that has been moved here
	for _, h := range w.homes().All() {
		_, inside := folder.Relative(h.Root, root)
		if _, around := folder.Relative(root, h.Root); inside || around && textfile.Exists(h.Root) {
			if settings, _ := w.homes().Settings(h); settings.Link.URL != "" { // one that cannot be read shares nothing
				return "", fmt.Errorf("%s is shared under another link, and one share cannot hold another; leave that with quire share --leave", h.Root)
			}
		}
	}
	return root, nil
}

// Survey returns what sharing a folder would send.
func (w *Workspace) Survey(dir string) (foldersync.Preview, error) {
	root, err := textfile.OS{}.Resolve(dir)
	if err != nil {
		return foldersync.Preview{}, err
	}
	return foldersync.Survey(w.folderEnv(), root)
}

// ShareFolder gives a folder a link, and returns it open, with all of it on the relay. If
// that fails, nothing is left of the attempt. A folder that is too large is refused only by Survey.
func (w *Workspace) ShareFolder(ctx context.Context, dir string, reach document.Reach, options syncer.Options) (Share, error) {
	root, err := w.checkRoot(dir)
	if err != nil {
		return nil, err
	}
	earlier := Threads{w}.export(root)
	h := w.homes().New()
	h.Root = root
	d := w.newFolderDriver(h, w.openTable(h.Dir))
	link, err := d.conn.Relay.NewLink(cmp.Or(reach, w.Sharing), h.Dir, true)
	if err == nil {
		git := home.Git(root)
		head, _ := git.Head()
		err = catalog.Create(d.table, catalog.Settings{Root: root, Name: filepath.Base(root), Link: link, Head: head, Stashes: git.Stashes()})
	}
	if err != nil {
		d.Close()
	} else {
		err = d.start(ctx, options)
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(string(h.Dir)))
	}
	if (Threads{w}).carry(earlier, options.Tell) {
		d.Poll()
		_ = d.Sync(ctx, options) // the next one sends them
	}
	return d, nil
}

// start sends a new folder. Only then can other processes find it, so that none opens a
// file in a journal that may yet be erased. After an error the driver is closed.
func (d *FolderDriver) start(ctx context.Context, options syncer.Options) error {
	if err := d.open(false); err != nil {
		return err
	}
	err := d.Sync(ctx, options)
	if err == nil {
		err = d.home.Write(d.home.Root)
	}
	if err != nil {
		d.Close()
	}
	return err
}

// A FolderCopy is a shared folder as its relay has it, in memory.
type FolderCopy struct {
	Name  string
	link  wire.Link
	table *journal.MemoryTable
}

// DownloadFolder reads all of a shared folder. Progress is told how many bytes have come.
func (w *Workspace) DownloadFolder(ctx context.Context, link wire.Link, progress func(bytes int), tell func(string)) (*FolderCopy, error) {
	copied := &FolderCopy{link: link, table: &journal.MemoryTable{}}
	if err := catalog.Create(copied.table, catalog.Settings{Link: record.Link{URL: link.String()}}); err != nil {
		return nil, err
	}
	env := w.folderEnv()
	env.Table, env.Tell = copied.table, func(n record.Notice) { tell(n.Text) }
	f, err := foldersync.Open(env)
	if err != nil {
		return nil, err
	}
	err = readLog(ctx, link, progress, func(e session.Event) error {
		f.Handle(e)
		if s := f.Status(); s.State == participant.Stopped {
			return errors.New(s.Reason)
		}
		return nil
	})
	if err := cmp.Or(err, f.Close()); err != nil {
		return nil, err
	}
	copied.Name = f.Settings().Name
	return copied, nil
}

// JoinFolder makes a folder follow a downloaded one, and makes it if need be. A sync then
// writes the files. Unless a side is chosen, it fails with a [foldersync.DifferError] if local
// files differ. Whenever it fails, nothing has changed.
func (w *Workspace) JoinFolder(dir string, copied *FolderCopy, side document.Side) error {
	root, err := w.checkRoot(dir)
	if err != nil {
		return fmt.Errorf("cannot join in %s: %w", dir, err)
	}
	if info, err := os.Stat(root); err == nil && !info.IsDir() {
		return fmt.Errorf("this link is to a folder, and %s is a file; name a folder after the link", dir)
	}
	env := w.folderEnv()
	env.Table = copied.table
	f, err := foldersync.Open(env)
	if err == nil {
		err = f.Join(root, side)
	}
	if err == nil {
		err = os.MkdirAll(root, 0o777)
	}
	if err != nil {
		return err
	}
	h := w.homes().New()
	table := w.openTable(h.Dir)
	defer table.Close()
	err = catalog.Update(table, func(c catalog.Catalog) error { return c.Write(copied.table.Rows()) })
	if err := cmp.Or(err, h.Write(root)); err != nil {
		return errors.Join(err, os.RemoveAll(string(h.Dir)))
	}
	return nil
}

// relinkFolder changes the link of the shared folder that a path is in, if change returns another.
// It reports whether there is such a folder.
func relinkFolder(w *Workspace, path string, change func(old record.Link, dir journal.Folder) (record.Link, error)) (bool, error) {
	root := w.SharedFolder(path)
	if root == "" {
		return false, nil
	}
	h, _, err := w.homes().Shared(root)
	if err != nil {
		return true, err
	}
	table := w.openTable(h.Dir)
	defer table.Close()
	return true, catalog.Update(table, func(c catalog.Catalog) error {
		settings, err := c.Settings()
		if err != nil {
			return err
		}
		old := settings.Link
		settings.Link, err = change(old, h.Dir)
		if settings.Link != old {
			catalog.Set(c, settings)
		}
		return err
	})
}

// relink is relinkFolder for a share of either kind. For a path that is in none, old is zero.
func (w *Workspace) relink(path string, change func(old record.Link, dir journal.Folder) (record.Link, error)) error {
	if found, err := relinkFolder(w, path, change); found {
		return err
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil
	}
	s, o, err := w.openStore(document.Request{Path: path})
	if err != nil {
		return err
	}
	tellOfDamage(w.Warn, o.Journal.Damage)
	defer s.Close()
	link, err := change(s.Link(), s.JournalFolder())
	if err != nil || link == s.Link() {
		return err
	}
	return s.Relink(link)
}
