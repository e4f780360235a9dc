package journal

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// Trim erases the journals in the state folder dir, least recently written
// first, until they take at most capBytes. It spares any that is flagged by
// Keep, is open in an editor or locked, has a safety copy or a spool file, or cannot be
// read. When the context ends it stops, between two journals.
func Trim(ctx context.Context, dir string, capBytes int64) error {
	folders, err := os.ReadDir(filepath.Join(dir, journalsFolder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var all []usage
	var total int64
	for _, folder := range folders {
		if ctx.Err() != nil {
			return nil
		}
		u := measure(Folder(filepath.Join(dir, journalsFolder, folder.Name())))
		all, total = append(all, u), total+u.size
	}
	slices.SortStableFunc(all, func(a, b usage) int { return a.written.Compare(b.written) })
	for _, u := range all {
		if total <= capBytes || ctx.Err() != nil {
			break
		}
		dropped, dropErr := drop(u)
		err = errors.Join(err, dropErr)
		if dropped {
			total -= u.size
		}
	}
	return err
}

type usage struct {
	folder  Folder
	size    int64
	written time.Time
}

func measure(folder Folder) usage {
	u := usage{folder: folder}
	_ = filepath.WalkDir(string(folder), func(_ string, file fs.DirEntry, err error) error {
		if err != nil || file.IsDir() {
			return err
		}
		if info, err := file.Info(); err == nil && info.Size() > 0 {
			u.size += info.Size()
			if info.ModTime().After(u.written) {
				u.written = info.ModTime()
			}
		}
		return nil
	})
	return u
}

func drop(u usage) (bool, error) {
	// A huge file's base may be on its way in, ahead of the first commit.
	if u.size == 0 || !exists(u.folder.database()) && time.Since(u.written) < 24*time.Hour {
		return false, nil
	}
	s := &boltBackend{folder: u.folder, visitor: true}
	if err := s.Lock(true); err != nil {
		return false, err
	}
	l, err := readLedger(s)
	spare := err != nil || l.keep || exists(u.folder.SafetyCopy()) || len(spoolNames(u.folder)) > 0
	err = nil
	if !spare {
		err = s.Erase()
	}
	s.Unlock()
	if errors.Is(err, ErrInUse) || errors.Is(err, ErrBusy) {
		spare, err = true, nil
	}
	return !spare && err == nil, err
}
