package foldersync

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"math"
	"path"
	"slices"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/report"
	"quire/internal/storage/folder"
	"quire/internal/storage/journal"
	"quire/internal/storage/textfile"
	"quire/internal/text/history"
	"quire/piece"
)

// A DifferError lists the files of a folder that keep it from joining a share.
type DifferError struct {
	Changed  []string // they hold no version of the shared file
	OnlyHere []string
}

func (e *DifferError) Error() string {
	return "local files differ from the shared ones: " + report.Count(len(e.Changed)+len(e.OnlyHere), "file")
}

// Join gives a downloaded journal its folder on disk, and matches the files that are there
// with the shared ones. It writes only to the journal; a sync then does the rest. Unless
// a side is chosen, it fails with a DifferError if any file would be lost or sent.
func (f *Folder) Join(root string, side document.Side) error {
	if err := f.SetRoot(root); err != nil {
		return err
	}
	return f.act(func(disk *mirror) error {
		m := joiner{disk}
		m.index.settings.Head, _ = m.git.Head()
		m.index.settings.Stashes = m.git.Stashes()
		m.scan.run(new(budget(math.MaxInt)))
		empty := len(m.scan.fresh)+len(m.scan.leftOut) == 0
		m.exemptShared()
		differ := m.matchLocal(side)
		if len(differ.Changed)+len(differ.OnlyHere) > 0 && side == document.Neither {
			return differ
		}
		if side == document.Mine {
			return m.fits(differ.OnlyHere)
		}
		m.holdBack(differ.OnlyHere)
		if empty {
			m.trustSharedRules()
		}
		return nil
	})
}

// A joiner matches a folder that is already on disk with a share.
type joiner struct{ *mirror }

// sharedRules returns the text of each ignore file in the share, by its path.
func (m joiner) sharedRules() map[string][]byte {
	texts := map[string][]byte{}
	for _, f := range m.index.files {
		if state := f.State(); state.Exists() && folder.IsIgnoreFile(state.Path()) {
			texts[state.Path()], _, _ = m.render(f, state.Path()) // one that has not arrived has no rules
		}
	}
	return texts
}

// exemptShared marks the files that are shared although the share's own rules name
// them, as when git tracks them. What this user's own rules name is not among them.
func (m joiner) exemptShared() {
	texts := m.sharedRules()
	m.rules.load()
	shared := m.rules.current.With(func(name string) []byte { return texts[name] })
	for _, f := range m.index.files {
		name := f.State().Path()
		if !f.State().Exists() {
			continue
		}
		mine := m.rules.excludes(name, false)
		if mine == folder.Secret && m.scan.leftOut[name] == "" && shared.LetsIn(name, false) || mine == "" && shared.Excludes(name, false) == folder.IgnoredByGit {
			f.Exempt = true
			m.index.update(f, false)
		}
	}
}

// matchLocal finds the shared file of each local one, and returns those that are left.
func (m joiner) matchLocal(side document.Side) *DifferError {
	present, past := map[string]*catalog.File{}, map[string][]*catalog.File{}
	for id, name := range m.layOut() {
		present[m.index.folderKey(name)] = m.index.file(id)
	}
	for _, id := range sortedIDs(m.index.files) {
		for _, op := range m.index.files[id].Ops {
			past[op.Path] = append(past[op.Path], m.index.files[id])
		}
	}
	differ, contents := &DifferError{}, map[string]*textfile.Content{}
	for _, name := range slices.Sorted(maps.Keys(m.scan.fresh)) {
		content, err := m.dir.Read(name)
		if f := present[m.index.folderKey(name)]; err == nil && (f == nil || !m.adopt(f, name, &content)) {
			contents[name] = &content
		}
	}
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		f, content := present[m.index.folderKey(name)], contents[name]
		wasHere := func(old *catalog.File) bool { // it has been renamed or deleted since this copy was made
			_, err := m.dir.Lstat(old.State().Path())
			goes := err != nil && old.State().Exists() || !old.State().Exists() && side == document.Theirs
			return old.Disk.Path == "" && goes && m.adopt(old, name, content)
		}
		switch {
		case slices.ContainsFunc(past[name], wasHere):
		case f == nil || f.Disk.Path != "":
			if m.rules.excludesContent(name, content.Data) == "" {
				differ.OnlyHere = append(differ.OnlyHere, name)
			}
		default:
			differ.Changed = append(differ.Changed, name)
			m.choose(f, name, content, side)
		}
	}
	for name := range m.sharedRules() {
		m.rules.distrust(name)
	}
	return differ
}

// choose notes a local file that differs from its shared one, so that the next sync makes one side win.
func (m joiner) choose(f *catalog.File, name string, content *textfile.Content, side document.Side) {
	x, by := m.index, history.Stamp{Author: m.env.Author, Time: m.env.Now().Unix()}
	switch state := f.State(); {
	case side == document.Theirs:
		text, err := form.Read(name, content.Data)
		if err != nil || folder.IsBinary(content.Data) {
			text = piece.FromString(string(content.Data))
		}
		mine, err := record.Base(record.Origin{ID: hex.EncodeToString(content.Hash[:16]), Name: path.Base(name), Author: by.Author, Time: by.Time}, text)
		x.check(cmp.Or(err, x.Journal(f.ID).Locked(func(tx *journal.Tx) error { return tx.AddEarlier(mine) })))
		m.noteOnDisk(f, name, content, record.Saved{Heads: f.Heads, Behind: true})
	case side != document.Mine:
	case state.Binary() || folder.IsBinary(content.Data): // the journal says that it held the shared content, so it is an edit of that
		data, saved, _ := m.render(f, name) // without it, both versions stay
		m.noteOnDisk(f, name, &textfile.Content{Hash: sha256.Sum256(data)}, saved)
	default:
		replica, err := x.Replica(f.ID)
		if !x.check(err) {
			return
		}
		changes, text, err := document.Overwrite(name, content.Data, replica, by)
		if x.check(cmp.Or(err, replica.Receive(changes...))) {
			m.noteOnDisk(f, name, content, filesync.Holding(replica.Heads(), text), record.Changes(changes))
		}
	}
}

func (m joiner) holdBack(names []string) {
	if len(names) == 0 {
		return
	}
	m.rules.state.HeldBack = map[string]bool{}
	for _, name := range names {
		m.rules.state.HeldBack[name] = true
	}
	catalog.Set(m.index.Catalog, m.rules.state)
}

// trustSharedRules is for a new folder, which has nothing that a peer's rules could let out.
func (m joiner) trustSharedRules() {
	for name, text := range m.sharedRules() {
		m.rules.set(name, catalog.RuleFile{Trusted: string(text), Peer: true})
	}
}
