package folder

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"quire/internal/share/tree"
	"quire/internal/storage/textfile"
)

// A Dir is a folder on a disk. The paths that its methods take are relative to it, with slashes.
type Dir struct {
	FS   textfile.TreeFS
	Root string

	touched map[string]bool // the folders whose names have changed since Sync
	created []string
}

// fewFiles is how many files and folders are synced one by one. More sync the whole disk.
const fewFiles = 32

// Abs returns the absolute path of a name.
func (d *Dir) Abs(name string) string { return filepath.Join(d.Root, filepath.FromSlash(name)) }

// checkLocal refuses a name that climbs out. The FS cannot, since Abs has by then made it an ordinary path elsewhere.
func checkLocal(name string) error {
	if !filepath.IsLocal(filepath.FromSlash(name)) {
		return &fs.PathError{Op: "write", Path: name, Err: fs.ErrInvalid}
	}
	return nil
}

// Relative returns the name that an absolute path has in a folder, and whether it is
// there at all. The folder's own name is "".
func Relative(root, file string) (name string, inside bool) {
	rel, err := filepath.Rel(root, file)
	if rel == "." {
		return "", true
	}
	return filepath.ToSlash(rel), err == nil && filepath.IsLocal(rel)
}

// IsMissing reports whether an error says that nothing is at a path.
func IsMissing(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// IsExecutable reports the one bit of a mode that is shared.
func IsExecutable(mode fs.FileMode) bool { return mode&0o100 != 0 }

// Lstat describes what is at a path.
func (d *Dir) Lstat(name string) (textfile.Info, error) { return d.FS.Lstat(d.Abs(name)) }

// Read reads a file of up to 32 MiB.
func (d *Dir) Read(name string) (textfile.Content, error) {
	content, err := textfile.Read(d.FS, d.Abs(name))
	if content.Huge != nil {
		_ = content.Huge.Close()
		return textfile.Content{}, fmt.Errorf("%s is over 32 MiB, the most that can be shared", name)
	}
	return content, err
}

// ReadRules returns the text of an ignore file, or nothing. Like git, it follows no link to one.
func (d *Dir) ReadRules(name string) []byte {
	if info, err := d.Lstat(name); err != nil || !info.Mode.IsRegular() || info.Stamp.Size > largestIgnoreFile {
		return nil
	}
	content, _ := d.Read(name) // the file itself is then reported as unreadable
	return content.Data
}

// IgnoresCase reports whether the disk takes two spellings of a name for one. It writes
// nothing to find out: it tries a name in the folder, or else the folder's own.
func (d *Dir) IgnoresCase() bool {
	entries, _ := d.FS.ReadDir(d.Root) // with none, the folder's own name is left
	for _, entry := range append(entries, textfile.DirEntry{}) {
		own := d.Abs(entry.Name)
		base := filepath.Base(own)
		other := strings.ToUpper(base)
		if other == base {
			other = strings.ToLower(base)
		}
		if other != base && !slices.ContainsFunc(entries, func(e textfile.DirEntry) bool { return e.Name == other }) {
			want, _ := d.FS.Lstat(own)
			got, err := d.FS.Lstat(filepath.Join(filepath.Dir(own), other))
			return err == nil && got == want
		}
	}
	return runtime.GOOS == "darwin" || runtime.GOOS == "windows"
}

// Create makes a file that does not exist, and its folders. It is durable only after Sync.
func (d *Dir) Create(name string, data []byte, executable bool) (textfile.Info, error) {
	perm := fs.FileMode(0o666)
	if executable {
		perm = 0o777
	}
	if err := d.makeFolders(name); err != nil {
		return textfile.Info{}, err
	}
	file, err := d.FS.Create(d.Abs(name), perm)
	if errors.Is(err, fs.ErrExist) && d.removeEmptyFolder(name) {
		file, err = d.FS.Create(d.Abs(name), perm)
	}
	if err != nil {
		return textfile.Info{}, err
	}
	_, err = file.WriteAt(data, 0)
	stamp, stampErr := file.Stamp()
	if err := cmp.Or(err, stampErr, file.Close()); err != nil {
		_ = d.Remove(name) // a part of a file must not pass for an edit
		return textfile.Info{}, err
	}
	d.created = append(d.created, name)
	info := textfile.Info{Stamp: stamp, Mode: perm}
	if now, err := d.Lstat(name); err == nil {
		info.Mode = now.Mode // a disk may not keep the bit
	}
	return info, nil
}

func (d *Dir) removeEmptyFolder(name string) bool {
	info, err := d.Lstat(name)
	removed := err == nil && info.Mode.IsDir() && d.FS.Remove(d.Abs(name)) == nil
	if removed {
		delete(d.touched, name)
	}
	return removed
}

func (d *Dir) makeFolders(name string) error {
	if err := checkLocal(name); err != nil || d.touched[tree.Parent(name)] {
		return err
	}
	err := d.FS.MakeFolders(filepath.Dir(d.Abs(name)))
	if err == nil {
		d.touch(name)
	}
	return err
}

// touch notes a change to the folders above a name, all of which exist.
func (d *Dir) touch(name string) {
	if d.touched == nil {
		d.touched = map[string]bool{}
	}
	d.touched[""] = true
	for dir := range tree.Parents(name) {
		d.touched[dir] = true
	}
}

// Move renames a file or a folder, and never over another. It makes and removes folders as needed.
func (d *Dir) Move(from, to string) error {
	if err := checkLocal(from); err != nil {
		return err
	}
	err := d.makeFolders(to)
	if err == nil {
		d.removeEmptyFolder(to)
		err = d.FS.RenameNew(d.Abs(from), d.Abs(to))
	}
	if err == nil {
		d.prune(from)
	}
	return err
}

// Remove removes a file, and the folders that it leaves empty.
func (d *Dir) Remove(name string) error {
	if err := checkLocal(name); err != nil {
		return err
	}
	err := d.FS.Remove(d.Abs(name))
	if err == nil {
		d.prune(name)
	}
	return err
}

func (d *Dir) prune(name string) {
	d.touch(name)
	for dir := range tree.Parents(name) {
		if !d.removeEmptyFolder(dir) {
			return
		}
	}
}

// SetExecutable lets whoever may read a file run it, or nobody. It returns the bit as the disk now has it.
func (d *Dir) SetExecutable(name string, on bool) (bool, error) {
	info, err := d.Lstat(name)
	if err := cmp.Or(checkLocal(name), err); err != nil {
		return false, err
	}
	mode := info.Mode.Perm() &^ 0o111
	if on {
		mode |= mode & 0o444 >> 2
	}
	if err := d.FS.Chmod(d.Abs(name), mode); err != nil {
		return false, err
	}
	info, err = d.Lstat(name)
	return IsExecutable(info.Mode), err
}

// Sync makes all that was created, moved and removed durable.
func (d *Dir) Sync() (err error) {
	created, touched := d.created, d.touched
	d.created, d.touched = nil, nil
	if len(created)+len(touched) > fewFiles && d.FS.SyncAll(d.Root) == nil {
		return nil
	}
	for _, name := range created {
		if file, openErr := d.FS.Open(d.Abs(name), true); openErr == nil { // it may have gone again
			err = cmp.Or(err, file.Sync(), file.Close())
		}
	}
	for dir := range touched {
		if syncErr := d.FS.SyncDir(d.Abs(dir)); !IsMissing(syncErr) {
			err = cmp.Or(err, syncErr)
		}
	}
	return err
}
