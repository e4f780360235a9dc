package textfile

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"quire/internal/document/record"
)

// Options adjust a save.
type Options struct {
	// SafetyCopy is where a save in place first puts the new text. If it is
	// empty, as for a private file, or cannot be made, the copy goes beside
	// the file.
	SafetyCopy string
	// Force saves a read-only file, which stays read-only.
	Force bool
	// InPlace writes into the file, beside any program that has it open.
	InPlace bool
	// Unattended yields even to a program that may only be lending the file.
	Unattended bool
	// MakeFolder makes the file's folder, and those above it, if they are missing.
	MakeFolder bool
	// NoHash leaves Pending.Hash zero, to save time on a huge file.
	NoHash bool
	// Progress, if set, is told how many bytes Prepare has written.
	Progress func(written int64)
}

// Pending is a save whose text is on disk, but not yet in the file.
type Pending struct {
	Hash [sha256.Size]byte // of the new bytes

	fsys    FS
	name    string // as the user gave it
	path    string // with links resolved
	options Options
	draft   *draft
	safety  string // set if the save is in place

	seen *record.Stamp // what CommitOver may replace
	old  *Replaced
}

// Prepare writes src to disk and syncs it, leaving the file at path untouched.
// The caller must then Commit or Abort, and src is not read again.
//
// The file will be replaced by a rename. It is written in place instead where
// a rename would part it from its hard links, its owner or attributes, or a
// program that holds it open in a temporary folder, and in a read-only folder.
func Prepare(fsys FS, path string, src io.WriterTo, options Options) (*Pending, error) {
	p := &Pending{fsys: fsys, name: path, options: options}
	if err := p.prepare(src); err != nil {
		p.Abort()
		return nil, explain("save", path, err)
	}
	return p, nil
}

func (p *Pending) prepare(src io.WriterTo) error {
	info, exists, err := p.inspect(p.name)
	if err != nil {
		return err
	}
	p.path, err = p.fsys.Resolve(p.name)
	if err != nil {
		return err
	}
	switch {
	case !exists:
		err = p.createNew()
	case p.options.InPlace || info.Links > 1 || heldOpen(p.fsys, p.path):
		err = p.createSafetyCopy()
	default:
		err = p.createReplacement()
	}
	if err == nil {
		err = p.write(src)
	}
	if err == nil && exists && p.safety == "" {
		// Again, since writing clears the set-id bits and capabilities.
		err = p.fsys.CopyMetadata(p.draft.file, p.path)
	}
	if err != nil {
		return err
	}
	return p.draft.finish()
}

// inspect refuses what must not be saved over.
func (p *Pending) inspect(path string) (Info, bool, error) {
	info, exists, err := statRegular(p.fsys, path)
	if exists && info.ReadOnly && !p.options.Force {
		err = ErrReadOnly
	}
	return info, exists, err
}

// heldOpen says whether path is where crontab, sudoedit and the like put a file
// that they keep open and read again afterwards.
func heldOpen(fsys FS, path string) bool {
	dir := filepath.Dir(path)
	if strings.HasPrefix(filepath.Base(dir), "crontab.") && slices.Contains(fsys.TempDirs(), filepath.Dir(dir)) {
		return true
	}
	return slices.Contains(fsys.TempDirs(), dir)
}

func (p *Pending) create(beside string, perm fs.FileMode) (err error) {
	p.draft, err = newDraft(p.fsys, beside, func(name string) (File, error) { return p.fsys.Create(name, perm) })
	return err
}

func (p *Pending) createNew() error {
	err := p.create(p.path, 0o666)
	if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if !p.options.MakeFolder {
		return ErrNoFolder
	}
	var made []string
	for dir := filepath.Dir(p.path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := p.fsys.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		made = append(made, dir)
	}
	err = p.fsys.MakeFolders(filepath.Dir(p.path))
	for _, dir := range made {
		if err == nil { // Or a crash could take the saved file with its folder.
			err = p.fsys.SyncDir(filepath.Dir(dir))
		}
	}
	if err != nil {
		return err
	}
	return p.create(p.path, 0o666)
}

func (p *Pending) createReplacement() error {
	err := p.create(p.path, 0o600)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		return p.createSafetyCopy()
	}
	if err == nil && p.fsys.CopyMetadata(p.draft.file, p.path) != nil {
		p.draft.discard()
		return p.createSafetyCopy()
	}
	return err
}

func (p *Pending) write(src io.WriterTo) error {
	var out io.Writer = &writer{file: p.draft.file, progress: p.options.Progress}
	sum := sha256.New()
	if !p.options.NoHash {
		out = io.MultiWriter(out, sum)
	}
	buffered := bufio.NewWriterSize(out, 128<<10)
	if _, err := src.WriteTo(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	if !p.options.NoHash {
		sum.Sum(p.Hash[:0])
	}
	return nil
}

// InPlace reports whether a crash during Commit could leave a part of the file.
func (p *Pending) InPlace() bool { return p.safety != "" }

// Abort drops the save. After Commit it does nothing, so it may be deferred.
func (p *Pending) Abort() {
	if p.draft != nil {
		p.draft.discard()
		p.draft = nil
	}
}

// Commit durably puts the new text in the file, and returns the file's stamp.
// It also removes any safety copy that an earlier save left. After a save in
// place, a Huge on the file that has not been copied reads ErrChanged.
func (p *Pending) Commit() (record.Stamp, error) {
	if p.draft == nil {
		return record.Stamp{}, explain("save", p.name, fs.ErrClosed)
	}
	defer p.Abort()
	stamp, err := p.commit()
	if err != nil {
		return record.Stamp{}, explain("save", p.name, err)
	}
	for _, safety := range safetyCopies(p.path, p.options.SafetyCopy) {
		removeDurably(p.fsys, safety)
	}
	return stamp, nil
}

func (p *Pending) commit() (record.Stamp, error) {
	info, exists, err := p.inspect(p.path)
	if err == nil {
		err = p.check(info, exists)
	}
	if err != nil {
		return record.Stamp{}, err
	}
	if p.safety == "" {
		stamp, err := p.replace()
		if p.draft.path == "" {
			return stamp, err
		}
		// A file that is a mount point, as in a container, cannot be replaced.
		if !exists || !errors.Is(err, syscall.EBUSY) && !errors.Is(err, fs.ErrPermission) {
			return record.Stamp{}, err
		}
		p.safety = hidden(p.path, safetySuffix)
	}
	if p.old != nil {
		p.old.Close() // it would keep the file from being excluded
		p.old = nil
	}
	return p.commitInPlace(info)
}
