package foldersync

import (
	"crypto/sha256"
	"path"
	"slices"
	"strings"

	"quire/internal/document/form"
	"quire/internal/document/reconcile"
	"quire/internal/document/record"
	"quire/internal/share/catalog"
	"quire/internal/share/tree"
)

// maxCompared bounds the pairs of files whose lines are compared for likeness alone.
const maxCompared = 2500

// A matcher pairs files that have gone with files that have come.
type matcher struct {
	*mirror
	gone   []*catalog.File
	come   []string
	lines  map[string]reconcile.Fingerprint // by path, or for a file that has gone, by id
	taken  map[string]bool
	stamps map[string]record.Stamp // of the files that have come
}

// findRenames shares the renames among some files, and returns the rest. The surest
// signs are tried first. An inode alone is no proof, since they are reused at once.
func (m *mirror) findRenames(missing []*catalog.File, fresh []string) ([]*catalog.File, []string) {
	if len(missing) == 0 || len(fresh) == 0 {
		return missing, fresh
	}
	r := &matcher{mirror: m, gone: missing, come: fresh, lines: map[string]reconcile.Fingerprint{}, taken: map[string]bool{}, stamps: map[string]record.Stamp{}}
	for _, name := range fresh {
		r.stamps[name] = m.scan.fresh[name].Stamp
	}
	stampOf := func(name string) record.Stamp { return r.stamps[name] }
	byInode := groupBy(fresh, func(name string) uint64 { return stampOf(name).Inode })
	bySize := groupBy(fresh, func(name string) int64 { return stampOf(name).Size })
	byName := groupBy(fresh, path.Base)
	sameInode := func(f *catalog.File) []string { return byInode[f.Disk.Stamp.Inode] }
	sameName := func(f *catalog.File) []string { return byName[path.Base(f.Disk.Path)] }
	hashes := map[string][sha256.Size]byte{}
	equal := func(f *catalog.File, name string) bool {
		if _, known := hashes[name]; !known && stampOf(name).Size == f.Disk.Stamp.Size {
			content, _ := m.dir.Read(name) // an unreadable file equals nothing
			hashes[name] = content.Hash
		}
		return hashes[name] == f.Disk.Hash
	}
	r.match(sameInode, func(f *catalog.File, name string) bool {
		return stampOf(name).ModTime == f.Disk.Stamp.ModTime && equal(f, name)
	})
	r.match(sameName, equal)
	r.match(func(f *catalog.File) []string { return bySize[f.Disk.Stamp.Size] }, func(f *catalog.File, name string) bool {
		return f.Disk.Stamp.Size > 0 && equal(f, name)
	})
	r.match(sameInode, r.alike(0.5))
	r.match(sameName, r.alike(0.5))
	if len(r.gone)*len(r.come) <= maxCompared {
		r.match(func(*catalog.File) []string { return fresh }, r.alike(0.9))
		r.match(func(*catalog.File) []string { return fresh }, r.alike(0.6))
		r.match(func(*catalog.File) []string { return fresh }, r.isAhead)
	}
	return r.gone, r.come
}

func groupBy[K comparable](names []string, key func(string) K) map[K][]string {
	groups := map[K][]string{}
	for _, name := range names {
		groups[key(name)] = append(groups[key(name)], name)
	}
	return groups
}

// match renames each file that has gone to the first of its candidates that fits.
func (r *matcher) match(candidates func(*catalog.File) []string, fits func(*catalog.File, string) bool) {
	r.gone = slices.DeleteFunc(r.gone, func(f *catalog.File) bool {
		for _, name := range candidates(f) {
			// A .quire file is read another way, so a history cannot go on as one.
			if !r.taken[name] && !r.isBackup(f, name) && form.IsQuire(name) == form.IsQuire(f.Disk.Path) && fits(f, name) {
				r.taken[name] = true
				r.rename(f, name)
				return true
			}
		}
		return false
	})
	r.come = slices.DeleteFunc(slices.Clone(r.come), func(name string) bool { return r.taken[name] })
}

// isBackup reports whether a path is a file's own, or like a.txt.bak beside a new a.txt.
// Two shared files that trade names are neither.
func (r *matcher) isBackup(f *catalog.File, name string) bool {
	traded := name != f.Disk.Path && (r.taken[f.Disk.Path] || r.index.at(name) != nil)
	return !traded && strings.HasPrefix(name, f.Disk.Path) && r.stamps[f.Disk.Path] != record.Stamp{}
}

// alike returns a test of whether two texts have at least a part of their lines in common.
func (r *matcher) alike(part float64) func(*catalog.File, string) bool {
	return func(f *catalog.File, name string) bool {
		if r.lines[f.ID.String()] == nil {
			data, _ := r.held(f) // without it, nothing is alike
			r.lines[f.ID.String()] = reconcile.FingerprintOf(data)
		}
		if r.lines[name] == nil {
			content, _ := r.dir.Read(name) // likewise
			r.lines[name] = reconcile.FingerprintOf(content.Data)
		}
		return r.lines[f.ID.String()].Likeness(r.lines[name]) >= part
	}
}

// isAhead reports whether a new file is just what a text was due to become. A crash may have come between a save and its commit.
func (r *matcher) isAhead(f *catalog.File, name string) bool {
	if !f.Behind() || !r.alike(0.2)(f, name) {
		return false
	}
	data, _, err := r.render(f, f.Disk.Path)
	content, _ := r.dir.Read(name) // an unreadable file equals nothing
	return err == nil && content.Hash == sha256.Sum256(data)
}

func (m *mirror) rename(f *catalog.File, to string) {
	from, state := f.Disk.Path, f.State()
	if !m.index.samePlace(state.Path(), to) { // a crash may have come between a peer's rename and its commit
		m.index.author(f, tree.Op{Kind: tree.Rename, Path: to})
	}
	f.Disk.Path = to
	m.index.update(f, false)
	m.stale[f.ID] = true
	delete(m.scan.missing, f.ID)
	delete(m.scan.fresh, to)
	m.rules.recheck(from)
}
