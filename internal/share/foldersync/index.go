package foldersync

import (
	"cmp"
	"maps"
	"path"
	"slices"

	"golang.org/x/text/unicode/norm"

	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/tree"
	"quire/internal/share/tree/fold"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/undo"
)

// An index is the journal's files in memory, and a transaction's changes to them.
type index struct {
	catalog.Catalog
	env *Env

	settings, stored catalog.Settings // as they are, and as the journal has them
	files            map[tree.ID]*catalog.File
	shapes           map[tree.ID]shape
	folders          map[string]*folderNode // of the files on disk, by folderKey
	ignoresCase      bool

	reshapes uint64 // how often a shape has changed
	loaded   bool
	reloaded bool // all files have been read again
	rewound  bool // the journal has lost some of what it had
	dirty    map[tree.ID]bool
	writable bool  // the transaction has written, and so has the lock
	err      error // the first of the transaction

	byPeers map[string]bool // the ignore files that others have changed, until the rules have been told

	changed      func(f *catalog.File, reshaped bool)
	beforeCommit func()
}

// A shape is all about a file that decides where it belongs on disk.
type shape struct {
	ops, blobs      int
	exists, hasBase bool
	path            string
}

type folderNode struct {
	files   map[string]*catalog.File // by nameKey
	folders map[string]bool          // by folderKey
}

func newIndex(env *Env) *index {
	return &index{Catalog: catalog.Of(env.Table), env: env, byPeers: map[string]bool{}}
}

// check notes an error of the journal, which fails the transaction. It reports whether there was none.
func (x *index) check(err error) bool {
	x.err = cmp.Or(x.err, err)
	return err == nil
}

// transact runs work under the lock. If it fails, the next one reads every file again.
func (x *index) transact(write bool, work func()) error {
	if err := x.env.Table.Lock(write); err != nil {
		return err
	}
	defer x.env.Table.Unlock()
	x.err, x.dirty, x.writable = nil, map[tree.ID]bool{}, false
	x.refresh()
	if x.err == nil {
		work()
	}
	if write {
		x.commit()
	}
	x.Discard()
	x.loaded = x.loaded && x.err == nil
	return x.err
}

// refresh reads what other processes, and open documents, have written.
func (x *index) refresh() {
	settings, err := x.Settings()
	if !x.check(err) {
		return
	}
	var ids []tree.ID
	complete := x.loaded && settings.Feed == x.stored.Feed
	if x.loaded && settings.Feed > x.stored.Feed {
		ids, complete, err = x.ChangedSince(x.stored.Feed)
		x.check(err)
	}
	x.rewound = x.rewound || settings.Feed < x.stored.Feed
	x.settings, x.stored = settings, settings
	if !complete {
		x.load()
		ids = nil
	}
	for _, id := range ids {
		if f, err := x.File(id); x.check(err) {
			*x.file(id) = *f
			x.note(x.files[id], false)
		}
	}
	touched, err := x.Touched()
	x.check(err)
	for _, id := range touched {
		x.summarize(x.file(id))
	}
}

func (x *index) load() {
	files, err := x.Files()
	if !x.check(err) {
		return
	}
	x.files, x.shapes = make(map[tree.ID]*catalog.File, len(files)), make(map[tree.ID]shape, len(files))
	x.loaded, x.reloaded = true, true
	for _, f := range files {
		x.files[f.ID], x.shapes[f.ID] = f, shapeOf(f)
	}
	x.indexPaths(x.ignoresCase)
}

func (x *index) indexPaths(ignoresCase bool) {
	x.ignoresCase, x.folders = ignoresCase, map[string]*folderNode{}
	for _, f := range x.files {
		x.link(f, f.Disk.Path)
	}
}

// commit makes the transaction's changes so far durable.
func (x *index) commit() {
	x.beforeCommit()
	writes := len(x.dirty) > 0
	if writes {
		ids := sortedIDs(x.dirty)
		for _, id := range ids {
			x.SetFile(x.files[id])
		}
		x.Announce(&x.settings, ids)
		clear(x.dirty)
	}
	if x.settings != x.stored {
		catalog.Set(x.Catalog, x.settings)
	}
	if x.err == nil && x.check(x.Flush()) {
		x.stored, x.writable = x.settings, x.writable || writes
		clear(x.byPeers)
	}
}

// mayWriteFiles must come before a change to the disk. A table whose lock another process
// holds can still be read, and only a write shows that.
func (x *index) mayWriteFiles() bool {
	x.writable = x.writable || x.err == nil && x.check(x.env.Table.Write(nil))
	return x.writable
}

func sortedIDs[V any](set map[tree.ID]V) []tree.ID {
	return slices.SortedFunc(maps.Keys(set), tree.ID.Compare)
}

// file returns the file with an id, which may have no operations yet.
func (x *index) file(id tree.ID) *catalog.File {
	if x.files[id] == nil {
		x.files[id] = &catalog.File{ID: id}
	}
	return x.files[id]
}

func shapeOf(f *catalog.File) shape {
	return shape{len(f.Ops), len(f.Blobs), f.State().Exists(), f.HasBase, f.Disk.Path}
}

// update must follow every change to a file.
func (x *index) update(f *catalog.File, byPeer bool) {
	x.dirty[f.ID] = true
	if old := x.shapes[f.ID].path; old != f.Disk.Path {
		if old != "" {
			x.check(x.SetPath(old, f.ID, false))
		}
		if f.Disk.Path != "" {
			x.check(x.SetPath(f.Disk.Path, f.ID, true))
		}
	}
	x.note(f, byPeer)
}

func (x *index) note(f *catalog.File, byPeer bool) {
	old, now := x.shapes[f.ID], shapeOf(f)
	x.shapes[f.ID] = now
	if old != now {
		x.reshapes++
	}
	if old.path != now.path {
		x.unlink(f, old.path)
		x.link(f, now.path)
	}
	for _, name := range []string{f.Disk.Path, f.State().Path()} {
		if byPeer && folder.IsIgnoreFile(name) {
			x.byPeers[name] = true
		}
	}
	if !x.reloaded { // after that, everyone looks at all files
		x.changed(f, old != now)
	}
}

// summarize brings a file up to date with its history.
func (x *index) summarize(f *catalog.File) {
	var added []undo.Change
	x.check(x.Journal(f.ID).View(func(tx *journal.Tx) error {
		records, err := tx.Since(f.Seq)
		if err == nil && tx.RebuiltSince(f.Seq) { // the relay has what was lost
			f.HasBase, f.Text, f.Heads, x.rewound = false, nil, nil, true
			records, err = tx.Since(0)
		}
		added = f.Summarize(records)
		f.Seq = tx.Last()
		return err
	}))
	x.Untouch(f.ID)
	x.update(f, slices.ContainsFunc(added, func(c undo.Change) bool { return c.Author.ID != x.env.Author.ID }))
}

// record adds to the history of a text. The caller then calls update.
func (x *index) record(f *catalog.File, records ...record.Record) {
	x.check(x.Journal(f.ID).Locked(func(tx *journal.Tx) error {
		last, err := tx.Commit(records...)
		f.Summarize(records)
		f.Seq = last
		return err
	}))
	x.Untouch(f.ID)
}

// author makes an operation of this user's. The caller then calls update.
func (x *index) author(f *catalog.File, op tree.Op) tree.OpID {
	op.Author, op.Time = x.env.Author, x.env.Now().UnixMilli()
	op = f.Next(op)
	f.Merge(op)
	return op.ID
}

// keptVersions is how many versions of a binary file stay on this machine, beside those in use.
const keptVersions = 8

func (x *index) addBlob(f *catalog.File, version tree.OpID, data []byte) {
	x.SetBlob(f.ID, version, data)
	f.Blobs = append(f.Blobs, version)
	if len(f.Blobs) <= keptVersions {
		return
	}
	inUse := f.State().Versions
	oldest := slices.IndexFunc(f.Blobs, func(id tree.OpID) bool {
		return !slices.ContainsFunc(inUse, func(v *tree.Op) bool { return v.ID == id })
	})
	if oldest >= 0 {
		x.SetBlob(f.ID, f.Blobs[oldest], nil)
		f.Blobs = slices.Delete(f.Blobs, oldest, oldest+1)
	}
}

// folderKey is the same for two paths that this disk cannot tell apart.
func (x *index) folderKey(name string) string {
	if x.ignoresCase {
		return fold.Path(name)
	}
	return name
}

// nameKey keeps the case of a file's own name, so that a change to it is seen as a rename.
func (x *index) nameKey(name string) string {
	if x.ignoresCase {
		return norm.NFC.String(path.Base(name))
	}
	return path.Base(name)
}

// samePlace reports whether a file at one path is at the other too.
func (x *index) samePlace(a, b string) bool {
	return a == b || x.ignoresCase && a != "" && b != "" && x.nameKey(a) == x.nameKey(b) && fold.Path(a) == fold.Path(b)
}

// at returns the file that was last seen at a path on disk, or nil.
func (x *index) at(name string) *catalog.File {
	if node := x.folders[x.folderKey(tree.Parent(name))]; node != nil {
		return node.files[x.nameKey(name)]
	}
	return nil
}

// below returns the files that were last seen in a folder, at any depth.
func (x *index) below(dir string) (files []*catalog.File) {
	if node := x.folders[x.folderKey(dir)]; node != nil {
		files = slices.Collect(maps.Values(node.files))
		for sub := range node.folders {
			files = append(files, x.below(sub)...)
		}
	}
	return files
}

func (x *index) node(key string) *folderNode {
	if x.folders[key] == nil {
		x.folders[key] = &folderNode{map[string]*catalog.File{}, map[string]bool{}}
		if key != "" {
			x.node(tree.Parent(key)).folders[key] = true
		}
	}
	return x.folders[key]
}

func (x *index) link(f *catalog.File, name string) {
	if name != "" {
		x.node(x.folderKey(tree.Parent(name))).files[x.nameKey(name)] = f
	}
}

func (x *index) unlink(f *catalog.File, name string) {
	if name == "" || x.at(name) != f {
		return
	}
	key := x.folderKey(tree.Parent(name))
	delete(x.folders[key].files, x.nameKey(name))
	for ; key != "" && len(x.folders[key].files)+len(x.folders[key].folders) == 0; key = tree.Parent(key) {
		delete(x.folders, key)
		delete(x.folders[tree.Parent(key)].folders, key)
	}
}
