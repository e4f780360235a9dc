package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
)

// Memory is a simulated disk for one goroutine. It has no symbolic links or empty
// folders, every folder can be written, and /tmp is its temporary folder. The zero value is empty.
type Memory struct {
	// Fail, if set, is called before each call acts, and its error fails that
	// call. A failed WriteAt writes half of its bytes. To crash at a call,
	// fail it and all after it, and then Crash.
	Fail func(call, path string) error
	// Blind makes it a system that cannot tell who is writing a file, or exchange two.
	Blind bool
	// IgnoreCase makes it a disk that keeps the case of names, and does not tell them apart by it.
	IgnoreCase bool

	names   map[string]*inode
	durable map[string]*inode // the names as of their folder's last sync
	clock   int64
	boots   int
}

type inode struct {
	number       uint64
	data, synced []byte
	mode         fs.FileMode
	modTime      int64
	claimed      bool
	writers      int
}

func (m *Memory) fail(call, path string) error {
	if m.names == nil {
		m.names, m.durable = map[string]*inode{}, map[string]*inode{}
	}
	if m.Fail != nil {
		if err := m.Fail(call, path); err != nil {
			return &fs.PathError{Op: call, Path: path, Err: err}
		}
	}
	return nil
}

func (m *Memory) find(call, path string) (*inode, error) {
	if err := m.fail(call, path); err != nil {
		return nil, err
	}
	if n := m.names[m.name(path)]; n != nil {
		return n, nil
	}
	return nil, &fs.PathError{Op: call, Path: path, Err: fs.ErrNotExist}
}

func (m *Memory) tick() int64 {
	m.clock++
	return m.clock
}

// WriteFile acts as another program that writes the file in place and syncs it.
// Like ReadFile and Link, it never fails.
func (m *Memory) WriteFile(path string, data []byte) {
	n := m.names[m.name(path)]
	if n == nil {
		n = &inode{number: uint64(m.tick()), mode: 0o644}
	}
	n.data, n.synced, n.modTime = bytes.Clone(data), bytes.Clone(data), m.tick()
	m.bind(path, n)
}

// ReadFile returns a copy of the file's bytes, and whether it exists.
func (m *Memory) ReadFile(path string) ([]byte, bool) {
	if n := m.names[m.name(path)]; n != nil {
		return bytes.Clone(n.data), true
	}
	return nil, false
}

// Link durably gives the file at path, if there is one, another name.
func (m *Memory) Link(path, name string) {
	if n := m.names[m.name(path)]; n != nil {
		m.bind(name, n)
	}
}

func (m *Memory) bind(path string, n *inode) {
	if m.names == nil {
		m.names, m.durable = map[string]*inode{}, map[string]*inode{}
	}
	path = m.name(path)
	m.names[path], m.durable[path] = n, n
}

// Paths lists the files, in order.
func (m *Memory) Paths() []string { return slices.Sorted(maps.Keys(m.names)) }

// Crash cuts the power. By lot, each name that was not synced is kept or
// dropped, and each file's unsynced bytes are kept, dropped or garbled. Open
// files stop working.
func (m *Memory) Crash(lots *rand.Rand) {
	m.boots++
	paths := slices.AppendSeq(m.Paths(), maps.Keys(m.durable))
	slices.Sort(paths)
	for _, path := range slices.Compact(paths) {
		n := m.names[path]
		if n != m.durable[path] && lots.IntN(2) == 0 {
			n = m.durable[path]
		}
		delete(m.names, path)
		delete(m.durable, path)
		if n != nil {
			n.crash(lots)
			m.bind(path, n)
		}
	}
}

func (n *inode) crash(lots *rand.Rand) {
	switch lots.IntN(3) {
	case 0:
		n.data = bytes.Clone(n.synced)
	case 1:
		for i, b := range n.data {
			if i >= len(n.synced) || b != n.synced[i] {
				n.data[i] = byte(lots.Uint32())
			}
		}
	}
	n.synced, n.claimed = bytes.Clone(n.data), false
}

// Resolve implements FS.
func (m *Memory) Resolve(path string) (string, error) {
	return filepath.Clean(path), m.fail("Resolve", path)
}

// Stat implements FS.
func (m *Memory) Stat(path string) (Info, error) {
	n, err := m.find("Stat", path)
	if err != nil {
		return Info{}, err
	}
	info := Info{Stamp: n.stamp(), Mode: n.mode, ReadOnly: n.mode&0o200 == 0}
	for _, other := range m.names {
		if other == n {
			info.Links++
		}
	}
	return info, nil
}

// Open implements FS.
func (m *Memory) Open(path string, write bool) (File, error) {
	n, err := m.find("Open", path)
	if err != nil {
		return nil, err
	}
	if write && n.mode&0o200 == 0 || !write && n.mode&0o400 == 0 {
		return nil, &fs.PathError{Op: "Open", Path: path, Err: fs.ErrPermission}
	}
	return &memoryFile{disk: m, node: n, path: path, boot: m.boots}, nil
}

// Create implements FS.
func (m *Memory) Create(path string, perm fs.FileMode) (File, error) {
	if err := m.fail("Create", path); err != nil {
		return nil, err
	}
	if m.names[m.name(path)] != nil || m.isFolder(path) {
		return nil, &fs.PathError{Op: "Create", Path: path, Err: fs.ErrExist}
	}
	n := &inode{number: uint64(m.tick()), mode: perm &^ 0o022, modTime: m.clock}
	m.names[m.name(path)] = n
	return &memoryFile{disk: m, node: n, path: path, boot: m.boots}, nil
}

// Clone implements FS.
func (m *Memory) Clone(File, string) error { return errors.ErrUnsupported }

// CopyMetadata implements FS.
func (m *Memory) CopyMetadata(dst File, path string) error {
	n, err := m.find("CopyMetadata", path)
	if err == nil {
		dst.(*memoryFile).node.mode = n.mode
	}
	return err
}

// Chmod implements FS. The mode may also make the file a folder, pipe or device.
func (m *Memory) Chmod(path string, mode fs.FileMode) error {
	n, err := m.find("Chmod", path)
	if err == nil {
		n.mode = mode
	}
	return err
}

// Rename implements FS.
func (m *Memory) Rename(from, to string) error {
	n, err := m.find("Rename", from)
	if err == nil {
		delete(m.names, m.name(from))
		m.names[m.name(to)] = n
	}
	return err
}

// Exchange implements FS.
func (m *Memory) Exchange(a, b string) error {
	if m.Blind {
		return errors.ErrUnsupported
	}
	first, err := m.find("Exchange", a)
	second := m.names[m.name(b)]
	if err != nil || second == nil {
		return cmp.Or(err, fs.ErrNotExist)
	}
	m.names[m.name(a)], m.names[m.name(b)] = second, first
	return nil
}

// Remove implements FS.
func (m *Memory) Remove(path string) error {
	_, err := m.find("Remove", path)
	if err == nil {
		delete(m.names, m.name(path))
	}
	return err
}

// Claim implements FS.
func (m *Memory) Claim(file File) (release func(), ok bool) {
	n := file.(*memoryFile).node
	n.claimed = true
	return func() { n.claimed = false }, true
}

// Release ends the claim on a file, as the death of its process does.
func (m *Memory) Release(path string) {
	if n := m.names[m.name(path)]; n != nil {
		n.claimed = false
	}
}

// RemoveUnclaimed implements FS.
func (m *Memory) RemoveUnclaimed(path string) {
	if n := m.names[m.name(path)]; n != nil && !n.claimed {
		_ = m.Remove(path)
	}
}

// MkdirAll implements FS.
func (m *Memory) MkdirAll(dir string) error { return m.fail("MkdirAll", dir) }

// SyncDir implements FS.
func (m *Memory) SyncDir(dir string) error {
	if err := m.fail("SyncDir", dir); err != nil {
		return err
	}
	inside := func(path string, _ *inode) bool { return filepath.Dir(path) == m.name(dir) }
	maps.DeleteFunc(m.durable, inside)
	for path, n := range m.names {
		if inside(path, n) {
			m.durable[path] = n
		}
	}
	return nil
}

// TempDirs implements FS.
func (m *Memory) TempDirs() []string { return []string{filepath.Clean("/tmp")} }
