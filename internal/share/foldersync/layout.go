package foldersync

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"

	"quire/internal/document"
	"quire/internal/document/form"
	"quire/internal/share/catalog"
	"quire/internal/share/tree"
	"quire/internal/storage/journal"
)

// A claim is a file that exists, and so wants a path.
type claim struct {
	file  *catalog.File
	state tree.State
}

// earlier orders the files that want one path, the same way on every machine.
func earlier(a, b claim) int {
	return cmp.Or(cmp.Compare(a.state.Named.Time, b.state.Named.Time), a.file.ID.Compare(b.file.ID))
}

// A layouter works out where each file belongs on this disk.
type layouter struct {
	*mirror
	claims  map[string][]claim  // by the key of the path
	folders map[string][]string // the spellings of each folder, by its key
	where   map[tree.ID]string
}

// layOut returns the path of every file that exists. Where two want one path, it
// settles that for everyone. Where only this disk cannot tell two paths apart, it
// picks another name here alone, so that one person's disk renames nobody else's file.
func (m *mirror) layOut() map[tree.ID]string {
	l := &layouter{m, make(map[string][]claim, len(m.index.files)), map[string][]string{}, make(map[tree.ID]string, len(m.index.files))}
	var contested []*catalog.File
	for _, f := range m.index.files {
		if state := f.State(); state.Exists() && len(rivals(state)) > 0 && m.canEdit() {
			contested = append(contested, f)
		}
	}
	slices.SortFunc(contested, func(a, b *catalog.File) int { return a.ID.Compare(b.ID) })
	for _, f := range contested {
		m.split(f)
	}
	for _, f := range m.index.files {
		if state := f.State(); state.Exists() {
			l.claim(claim{f, state})
		}
	}
	var crowded []string
	for key, claims := range l.claims {
		if len(claims) > 1 || l.folders[key] != nil {
			crowded = append(crowded, key)
		}
	}
	for _, key := range slices.Sorted(slices.Values(crowded)) {
		l.resolve(key)
	}
	return l.where
}

func (l *layouter) claim(c claim) {
	name := c.state.Path()
	key := l.index.folderKey(name)
	l.claims[key], l.where[c.file.ID] = append(l.claims[key], c), name
	for dir := range tree.Parents(name) {
		key := l.index.folderKey(dir)
		if slices.Contains(l.folders[key], dir) {
			break
		}
		l.folders[key] = append(l.folders[key], dir)
	}
}

// resolve leaves a path to the folder that has it, or else to the earliest file.
func (l *layouter) resolve(key string) {
	claims := l.mergeEqual(slices.SortedFunc(slices.Values(l.claims[key]), earlier))
	for i, c := range claims {
		name := c.state.Path()
		if i == 0 && l.folders[key] == nil {
			continue
		}
		other := l.freeName(name, c.state.Named.Author.Name)
		l.where[c.file.ID] = other
		everywhere := slices.Contains(l.folders[key], name) || slices.ContainsFunc(claims[:i], func(c claim) bool { return c.state.Path() == name })
		if everywhere && l.canEdit() {
			l.index.author(c.file, tree.Op{Kind: tree.Rename, Path: other})
			l.index.update(c.file, false)
			l.env.tell(false, "Two files have the name %s. Both are kept, and one is now %s.", name, other)
		} else if !l.index.samePlace(c.file.Disk.Path, other) {
			l.tellOnce(false, fmt.Sprintf("This disk cannot tell %s from another name in the folder, so here it is %s.", name, other))
		}
	}
}

func (l *layouter) freeName(name, person string) string {
	for n := 1; ; n++ {
		other := tree.ConflictName(name, person, n)
		if key := l.index.folderKey(other); l.claims[key] == nil && l.folders[key] == nil {
			l.claims[key] = []claim{}
			return other
		}
	}
}

// localNames returns the first few names that a layout may give a file on this disk alone.
// No operation has them, so a crash can leave the file under one that the journal does not know.
func localNames(m *mirror, f *catalog.File) (names []string) {
	const few = 4
	if state := f.State(); state.Exists() && (m.index.ignoresCase || !m.canEdit()) {
		for n := 1; n <= few; n++ {
			names = append(names, tree.ConflictName(state.Path(), state.Named.Author.Name, n))
		}
	}
	return names
}

// mergeEqual deletes each file that only repeats one which was added before it at the same
// path. That order never changes, so two machines cannot each delete the other's.
func (l *layouter) mergeEqual(claims []claim) []claim {
	all := slices.Clone(claims)
	return slices.DeleteFunc(claims, func(c claim) bool {
		repeats := l.canEdit() && slices.ContainsFunc(all, func(first claim) bool {
			older := cmp.Or(cmp.Compare(first.state.Added.Time, c.state.Added.Time), first.file.ID.Compare(c.file.ID)) < 0
			return older && first.state.Path() == c.state.Path() && l.repeats(c.file, first.file)
		})
		if repeats {
			l.index.author(c.file, deletion(c.file))
			l.index.update(c.file, false)
			delete(l.where, c.file.ID)
		}
		return repeats
	})
}

// repeats reports whether a file holds what another does, or what that did at first.
func (l *layouter) repeats(f, first *catalog.File) bool {
	name := f.State().Path()
	data, _, err := l.render(f, name)
	other, _, otherErr := l.render(first, name)
	if err != nil || otherErr != nil || bytes.Equal(data, other) {
		return err == nil && otherErr == nil
	}
	records, _ := l.index.Records(first.ID, (*journal.Tx).History) // a binary file has none
	if _, base, err := document.ReplicaOf(records); err == nil {
		other, _ = form.Content{Path: name, Text: base}.Bytes() // after an error they differ
	}
	return bytes.Equal(data, other)
}

// split gives each rival version of a binary file a file of its own. The new files and their
// operations are a function of the versions, so two machines that do it make the same ones.
func (m *mirror) split(f *catalog.File) {
	state := f.State()
	for _, rival := range rivals(state) {
		blob, err := m.index.Blob(f.ID, rival.ID)
		if !m.index.check(err) || blob == nil {
			continue
		}
		sum := sha256.Sum256(binary.BigEndian.AppendUint64(f.ID[:], uint64(rival.ID)))
		twin := m.index.file(tree.ID(sum[:]))
		name := tree.ConflictName(state.Path(), rival.Author.Name, 1)
		if len(twin.Ops) == 0 {
			add := twin.Next(tree.Op{Kind: tree.Add, Author: rival.Author, Time: rival.Time, Path: name, Executable: state.Executable, Blob: rival.Blob})
			twin.Merge(add)
			m.index.addBlob(twin, add.ID, blob)
			m.index.update(twin, true)
		}
		m.index.author(f, tree.Op{Kind: tree.Split, Over: []tree.OpID{rival.ID}})
		m.index.update(f, false)
		m.env.tell(false, "Two people changed %s at once. Both versions are kept, and one is now %s.", state.Path(), name)
	}
}
