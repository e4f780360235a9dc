// Package boltstore keeps a relay's store in one bbolt file.
//
// The file gets its name only once it holds its version. So a file of that name
// without one is damaged, and is never taken for an empty store.
package boltstore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/gofrs/flock"
	"go.etcd.io/bbolt"
	berrors "go.etcd.io/bbolt/errors"

	"quire/collab/wire"
	"quire/internal/protocol/relay"
	"quire/server/internal/archive"
)

const (
	metaBucket = "relay"
	versionKey = "version"
	docsBucket = "documents" // one for all: a bucket each costs more pages a commit
)

// Store is a relay.Store in a folder, which it holds locked.
type Store struct {
	path string
	lock *flock.Flock
	db   *bbolt.DB
	file fs.FileInfo // as it was opened
}

// ErrInUse is wrapped by the error for a folder that another process has locked.
var ErrInUse = errors.New("another relay is using")

// Path returns the name of the store's file in dir.
func Path(dir string) string { return filepath.Join(dir, "relay.db") }

// Open opens the store in dir, or creates both.
func Open(dir string) (*Store, error) {
	s := &Store{path: Path(dir), lock: flock.New(filepath.Join(dir, "lock"))}
	locked, err := false, os.MkdirAll(dir, 0o700)
	if err == nil {
		locked, err = s.lock.TryLock()
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use %s for the relay's data: %w", dir, err)
	}
	if !locked {
		return nil, fmt.Errorf("%w %s; stop it, or choose another data folder", ErrInUse, dir)
	}
	if err := s.guard(s.open); err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Store) open() error {
	info, err := os.Stat(s.path)
	if errors.Is(err, fs.ErrNotExist) {
		err = create(s.path, nil)
		if err == nil {
			info, err = os.Stat(s.path)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot create the relay's store: %w", err)
	}
	if info.Size() == 0 {
		return s.damaged("it is empty")
	}
	s.file = info
	s.db, err = bbolt.Open(s.path, 0o600, &bbolt.Options{Timeout: time.Second, FreelistType: bbolt.FreelistMapType})
	if _, system := errors.AsType[*fs.PathError](err); system || errors.Is(err, berrors.ErrTimeout) {
		return fmt.Errorf("cannot open the relay's store %s: %w", s.path, err)
	} else if err != nil {
		return s.damaged(err.Error())
	}
	return s.db.View(func(tx *bbolt.Tx) error { return s.check(tx, info.Size()) })
}

func (s *Store) check(tx *bbolt.Tx, size int64) error {
	if tx.Size() > size {
		return s.damaged("it is cut short")
	}
	version := 0
	if meta := tx.Bucket([]byte(metaBucket)); meta != nil {
		version, _ = strconv.Atoi(string(meta.Get([]byte(versionKey))))
	}
	if version > relay.StoreVersion {
		return fmt.Errorf("the relay's store %s was written by a newer Quire (format %d); upgrade to use it", s.path, version)
	}
	if version < 1 || tx.Bucket([]byte(docsBucket)) == nil {
		return s.damaged("it is not a relay's store")
	}
	return nil
}

// create puts a whole store at path, or leaves path alone. It holds the pairs, if there are any.
func create(path string, pairs archive.Source) error {
	draft := path + ".new"
	_ = os.Remove(draft) // left by a crash, if it is there
	defer os.Remove(draft)
	db, err := bbolt.Open(draft, 0o600, &bbolt.Options{Timeout: time.Second})
	if err != nil {
		return err
	}
	err = db.Update(func(tx *bbolt.Tx) error {
		if _, err := tx.CreateBucket([]byte(docsBucket)); err != nil {
			return err
		}
		meta, err := tx.CreateBucket([]byte(metaBucket))
		if err != nil {
			return err
		}
		return meta.Put([]byte(versionKey), []byte(strconv.Itoa(relay.StoreVersion)))
	})
	if err == nil && pairs != nil {
		err = fill(db, pairs)
	}
	if err := errors.Join(err, db.Close()); err != nil {
		return err
	}
	if err := os.Rename(draft, path); err != nil || runtime.GOOS == "windows" { // it cannot sync a folder
		return err
	}
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

func (s *Store) damaged(how string) error {
	return fmt.Errorf("the relay's store %s is %w (%s); restore a backup, or move it away to start a new one", s.path, relay.ErrDamaged, how)
}

// guard turns bbolt's panics and faults on a damaged file into an error.
func (s *Store) guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if p := recover(); p != nil {
			err = s.damaged(fmt.Sprint("a page cannot be read: ", p))
		}
	}()
	return f()
}

// Close closes the file and unlocks the folder.
func (s *Store) Close() (err error) {
	if s.db != nil {
		err = s.db.Close()
	}
	return errors.Join(err, s.lock.Close())
}

// Update implements relay.Store.
func (s *Store) Update(f func(relay.Tx) error) error { return s.transact(s.db.Update, f) }

// View implements relay.Store.
func (s *Store) View(f func(relay.Tx) error) error { return s.transact(s.db.View, f) }

func (s *Store) transact(run func(func(*bbolt.Tx) error) error, f func(relay.Tx) error) error {
	return s.guard(func() error {
		err := run(func(t *bbolt.Tx) error {
			docs := t.Bucket([]byte(docsBucket))
			docs.FillPercent = 0.9 // logs grow at their ends, so half-full pages would stay so
			return f(tx{docs})
		})
		if err != nil {
			return fmt.Errorf("%s: %w", s.path, err)
		}
		return nil
	})
}

type tx struct{ docs *bbolt.Bucket }

func (t tx) Get(doc wire.ID, key []byte) ([]byte, error) {
	return t.docs.Get(slices.Concat(doc[:], key)), nil
}

func (t tx) Put(doc wire.ID, key, value []byte) error {
	return t.docs.Put(slices.Concat(doc[:], key), value)
}

func (t tx) Scan(doc wire.ID, from []byte, visit func(key, value []byte) bool) error {
	c := t.docs.Cursor()
	k, v := c.Seek(slices.Concat(doc[:], from))
	for bytes.HasPrefix(k, doc[:]) && visit(k[len(doc):], v) {
		k, v = c.Next()
	}
	return nil
}

func (t tx) Delete(doc wire.ID, prefix []byte) error {
	prefix = slices.Concat(doc[:], prefix)
	// Deleting under a moving cursor skips keys, so find them all first.
	var keys [][]byte
	c := t.docs.Cursor()
	for k, _ := c.Seek(prefix); bytes.HasPrefix(k, prefix); k, _ = c.Next() {
		keys = append(keys, k)
	}
	for _, k := range keys {
		if err := t.docs.Delete(k); err != nil {
			return err
		}
	}
	return nil
}

// For returns the store on which to run a job.
func (s *Store) For(*relay.Job) relay.Store { return s }

// Check reports whether the file is still in its place, whole and readable.
func (s *Store) Check(context.Context) error {
	return s.guard(func() error {
		return s.db.View(func(tx *bbolt.Tx) error {
			info, err := os.Stat(s.path)
			if err != nil || !os.SameFile(info, s.file) {
				return s.damaged("it was removed or replaced while in use")
			}
			return s.check(tx, info.Size())
		})
	})
}
