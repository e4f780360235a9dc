package textfile

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"quire/internal/document/record"
)

const safetySuffix = "safety"

// safetyCopies lists where the safety copy of the resolved path may be, best first.
func safetyCopies(path, preferred string) []string {
	if preferred == "" {
		return []string{hidden(path, safetySuffix)}
	}
	return []string{preferred, hidden(path, safetySuffix)}
}

// FindSafetyCopy returns the safety copy that an interrupted save of path left,
// given the same Options.SafetyCopy. It holds the whole of what was being saved,
// while the file may hold only a part. The next save removes it.
func FindSafetyCopy(fsys FS, path, safetyCopy string) (string, bool) {
	if resolved, err := fsys.Resolve(path); err == nil {
		path = resolved
	}
	for _, safety := range safetyCopies(path, safetyCopy) {
		if _, exists, _ := statRegular(fsys, safety); exists {
			return safety, true
		}
	}
	return "", false
}

func (p *Pending) createSafetyCopy() (err error) {
	for _, p.safety = range safetyCopies(p.path, p.options.SafetyCopy) {
		err = p.fsys.MkdirAll(filepath.Dir(p.safety))
		if err == nil {
			err = p.create(p.safety, 0o600)
		}
		if err == nil {
			break
		}
	}
	return err
}

func (p *Pending) commitInPlace(info Info) (record.Stamp, error) {
	// An earlier safety copy means that the file may be torn already.
	_, err := p.fsys.Stat(p.safety)
	torn := !errors.Is(err, fs.ErrNotExist)
	file, err := p.openInPlace(info)
	if err != nil {
		return record.Stamp{}, err
	}
	err = p.draft.rename(p.safety)
	if err == nil {
		err = p.fsys.SyncDir(filepath.Dir(p.safety))
	}
	var stamp record.Stamp
	if err == nil {
		var touched bool
		stamp, touched, err = p.overwriteAlone(file, info.Stamp.Size)
		torn = torn || touched
	}
	if err == nil {
		_, err = syncAndClose(file)
	} else {
		_ = file.Close()
	}
	switch {
	case err == nil && info.Mode&(fs.ModeSetuid|fs.ModeSetgid) != 0:
		_ = p.fsys.Chmod(p.path, info.Mode) // writing cleared them; only the owner can put them back
	case err != nil && torn:
		err = fmt.Errorf("%w; the file may be incomplete, and its text is safe in %s", err, p.safety)
	case err != nil:
		removeDurably(p.fsys, p.safety)
	}
	return stamp, err
}

// openInPlace makes a read-only file writable just long enough to open it.
func (p *Pending) openInPlace(info Info) (File, error) {
	file, err := p.fsys.Open(p.path, true)
	if !errors.Is(err, fs.ErrPermission) || !p.options.Force || p.fsys.Chmod(p.path, info.Mode|0o200) != nil {
		return file, err
	}
	file, err = p.fsys.Open(p.path, true)
	if modeErr := p.fsys.Chmod(p.path, info.Mode); modeErr != nil && err == nil {
		_ = file.Close()
		return nil, modeErr
	}
	return file, err
}

// overwriteAlone keeps other programs out from the last check until the stamp is
// taken, so that what one writes next is seen as a change.
func (p *Pending) overwriteAlone(file File, oldSize int64) (stamp record.Stamp, touched bool, err error) {
	defer file.Exclude()()
	if p.seen != nil {
		if err := (version{file: file, stamp: *p.seen}).unchanged(); err != nil {
			return stamp, false, err
		}
	}
	touched, err = p.overwrite(file, oldSize)
	if err == nil {
		stamp, err = file.Stamp()
	}
	return stamp, touched, err
}

// overwrite copies the safety copy into file. The bytes beyond the old size go
// first, so that a full disk is met while the old text can still be kept.
func (p *Pending) overwrite(file File, oldSize int64) (touched bool, err error) {
	safety, err := openVersion(p.fsys, p.safety)
	if err != nil {
		return false, err
	}
	defer func() { _ = safety.file.Close() }()
	size := safety.stamp.Size
	if err := copyRange(file, safety, oldSize, size); err != nil {
		return file.Truncate(oldSize) != nil || file.Sync() != nil, err
	}
	if err := copyRange(file, safety, 0, min(oldSize, size)); err != nil {
		return true, err
	}
	return true, file.Truncate(size)
}

// removeDurably drops its errors: a safety copy that stays is only offered.
func removeDurably(fsys FS, path string) {
	if fsys.Remove(path) == nil {
		_ = fsys.SyncDir(filepath.Dir(path))
	}
}
