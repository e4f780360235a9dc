package textfile

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// name returns a path as the disk spells it, as far as it exists.
func (m *Memory) name(path string) string {
	path = filepath.Clean(path)
	if !m.IgnoreCase || m.names[path] != nil || filepath.Dir(path) == path {
		return path
	}
	for other := range m.names {
		if len(other) >= len(path) && strings.EqualFold(other[:len(path)], path) && (len(other) == len(path) || os.IsPathSeparator(other[len(path)])) {
			return other[:len(path)]
		}
	}
	return filepath.Join(m.name(filepath.Dir(path)), filepath.Base(path))
}

func (m *Memory) isFolder(path string) bool {
	prefix := m.name(path) + string(filepath.Separator)
	for other := range m.names {
		if strings.HasPrefix(other, prefix) {
			return true
		}
	}
	return false
}

// Lstat implements TreeFS.
func (m *Memory) Lstat(path string) (Info, error) {
	info, err := m.Stat(path)
	if entries, _ := m.ReadDir(path); len(entries) > 0 && errors.Is(err, fs.ErrNotExist) {
		return Info{Mode: fs.ModeDir | 0o755}, nil
	}
	return Info{Stamp: info.Stamp, Mode: info.Mode}, err
}

// ReadDir implements TreeFS.
func (m *Memory) ReadDir(dir string) (entries []DirEntry, err error) {
	if err := m.fail("ReadDir", dir); err != nil {
		return nil, err
	}
	prefix := m.name(dir) + string(filepath.Separator)
	for path, n := range m.names {
		rest, inside := strings.CutPrefix(path, prefix)
		if name, _, deeper := strings.Cut(rest, string(filepath.Separator)); inside && deeper {
			entries = append(entries, DirEntry{name, Info{Mode: fs.ModeDir | 0o755}})
		} else if inside {
			entries = append(entries, DirEntry{name, Info{Stamp: n.stamp(), Mode: n.mode}})
		}
	}
	if len(entries) == 0 {
		return nil, &fs.PathError{Op: "ReadDir", Path: dir, Err: fs.ErrNotExist}
	}
	slices.SortFunc(entries, func(a, b DirEntry) int { return strings.Compare(a.Name, b.Name) })
	return slices.Compact(entries), nil
}

// MakeFolders implements FS.
func (m *Memory) MakeFolders(dir string) error {
	for at := dir; at != filepath.Dir(at); at = filepath.Dir(at) {
		if m.names[m.name(at)] != nil {
			return &fs.PathError{Op: "MakeFolders", Path: dir, Err: syscall.ENOTDIR}
		}
	}
	return m.fail("MakeFolders", dir)
}

// RenameNew implements TreeFS.
func (m *Memory) RenameNew(from, to string) error {
	if _, err := m.Lstat(to); err == nil && m.name(from) != m.name(to) {
		return &fs.PathError{Op: "RenameNew", Path: to, Err: fs.ErrExist}
	}
	return m.Rename(from, to)
}

// SyncAll implements TreeFS.
func (m *Memory) SyncAll(dir string) error {
	if err := m.fail("SyncAll", dir); err != nil {
		return err
	}
	m.durable = maps.Clone(m.names)
	for _, n := range m.names {
		n.synced = bytes.Clone(n.data)
	}
	return nil
}
