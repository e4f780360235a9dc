package foldersync

import (
	"path"

	"quire/internal/share/tree"
	"quire/internal/share/tree/fold"
	"quire/internal/storage/folder"
)

// spellings finds what a disk that ignores case calls a folder. The user's rules name it
// so, but a peer may reach it as private, PRIVATE or PRIVAT~1. It is good for one pass.
type spellings struct {
	dir   *folder.Dir
	names map[string]map[string]string // in each folder that has been listed, by their folded forms
}

// of returns the path of a folder as the disk spells it, as far as it exists. It reports
// false if the path leads somewhere by a name that no listing shows.
func (s *spellings) of(name string) (spelt string, known bool) {
	if name == "" {
		return "", true
	}
	parent, known := s.of(tree.Parent(name))
	if !known {
		return "", false
	}
	base := path.Base(name)
	key := fold.Path(base)
	if s.names[parent] == nil {
		s.list(parent)
	}
	if s.names[parent][key] == "" {
		if _, err := s.dir.Lstat(name); err != nil {
			s.names[parent][key] = base // so that making it costs no listing
		} else {
			s.list(parent)
		}
	}
	return path.Join(parent, s.names[parent][key]), s.names[parent][key] != ""
}

func (s *spellings) list(dir string) {
	entries, _ := s.dir.FS.ReadDir(s.dir.Abs(dir)) // what it hides is then not known
	if s.names == nil {
		s.names = map[string]map[string]string{}
	}
	s.names[dir] = make(map[string]string, len(entries))
	for _, entry := range entries {
		s.names[dir][fold.Path(entry.Name)] = entry.Name
	}
}
