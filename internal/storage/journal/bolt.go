package journal

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"quire/internal/document/record"

	"github.com/gofrs/flock"
	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// boltBackend is a bbolt file with a bucket for each kind, keyed by Seq. The
// file is made whole and renamed into place, so one without a ledger is damaged.
type boltBackend struct {
	folder   Folder
	patience time.Duration // for the lock, in a transaction that writes
	waiting  func()

	open    *flock.Flock // held from the journal's first use until Close
	visitor bool         // it is no editor, and never holds open
	busy    bool         // the last transaction went without the lock
	busyAt  time.Time    // when waiting for it began
	vetted  os.FileInfo  // the file whose pages have been checked

	// These last for one transaction.
	turn    *flock.Flock
	made    []string // the folders that Lock created
	refusal error    // why there is no lock, and nothing can be written
	pages   *pages
	db      *bolt.DB
}

// errMoved fails a write to a file that was deleted or swapped during the transaction.
var errMoved = errors.New("the journal was moved while it was being written")

// guarded turns bbolt's panics and memory faults on a bad file into errDamaged.
func guarded(fn func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", errDamaged, cause)
		}
	}()
	err = fn()
	if errors.Is(err, bolterrors.ErrIncompatibleValue) || errors.Is(err, bolterrors.ErrInvalid) {
		return fmt.Errorf("%w: %w", errDamaged, err)
	}
	return err
}

// openBolt maps at least size bytes. Each time that bbolt outgrows its map, it copies all that the transaction has put.
func openBolt(path string, create bool, size int) (db *bolt.DB, err error) {
	var file *os.File
	options := &bolt.Options{PageSize: pageSize, Timeout: shortWait / 2, InitialMmapSize: size}
	options.OpenFile = func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
		if !create {
			flag &^= os.O_CREATE
		}
		file, err = os.OpenFile(name, flag, mode)
		return file, err
	}
	err = guarded(func() (err error) {
		db, err = bolt.Open(path, 0o600, options)
		return err
	})
	if err != nil && file != nil {
		_ = file.Close() // a panic leaves it open
	}
	if errors.Is(err, bolterrors.ErrTimeout) {
		err = ErrBusy
	}
	return db, err
}

// openUnvetted leaves s.pages nil if there is no journal yet.
func (s *boltBackend) openUnvetted() (err error) {
	if s.pages != nil || s.refusal != nil && !s.busy {
		return nil
	}
	s.pages, err = openPages(s.folder.database())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// openToRead is openUnvetted, and checks the file's structure once.
func (s *boltBackend) openToRead() error {
	if err := s.openUnvetted(); err != nil || s.pages == nil || s.busy || os.SameFile(s.vetted, s.pages.info) {
		return err
	}
	if err := s.pages.vet(); err != nil {
		s.closeDatabase()
		return err
	}
	s.vetted = s.pages.info
	return nil
}

func (s *boltBackend) closeDatabase() {
	if s.db != nil {
		_ = guarded(s.db.Close) // every commit is already synced
	}
	if s.pages != nil {
		_ = s.pages.file.Close() // it was only read
	}
	s.db, s.pages = nil, nil
}

func bucketName(kind record.Kind) []byte { return []byte{'0' + byte(kind)} }

func key(seq uint64) []byte { return binary.BigEndian.AppendUint64(nil, seq) }

// Read implements Backend.
func (s *boltBackend) Read(kind record.Kind, after uint64) ([]Entry, error) {
	return s.Skim(kind, after, Whole)
}

// Skim implements Backend.
func (s *boltBackend) Skim(kind record.Kind, after uint64, limit int) ([]Entry, error) {
	if err := s.openToRead(); err != nil || s.pages == nil {
		return nil, err
	}
	return s.pages.entries(kind, after, limit)
}

// Write implements Backend.
func (s *boltBackend) Write(entries []Entry) error {
	return s.write(0, func(db *bolt.DB) error { return update(db, entries) })
}

// write is told the least that update will put, in bytes, in case that is much.
func (s *boltBackend) write(size int, update func(*bolt.DB) error) (err error) {
	if err := cmp.Or(s.refusal, s.openToRead()); err != nil {
		return err
	}
	if s.pages == nil {
		return s.replace(size, update)
	}
	if !isAt(s.folder.database(), s.pages.file.Stat) {
		return errMoved
	}
	if s.db == nil {
		s.db, err = openBolt(s.folder.database(), false, size)
		if err != nil {
			return err
		}
	}
	err = guarded(func() error { return update(s.db) })
	if errors.Is(err, errDamaged) {
		s.db = nil // a panic may have left its mutexes held, and Close would wait for them
	}
	return cmp.Or(err, s.pages.refresh())
}

func update(db *bolt.DB, entries []Entry) error {
	return db.Update(func(tx *bolt.Tx) (err error) {
		var buckets [storedKinds]*bolt.Bucket
		for _, e := range entries {
			if buckets[e.Kind] == nil {
				buckets[e.Kind], err = tx.CreateBucketIfNotExists(bucketName(e.Kind))
				if err != nil {
					return err
				}
				buckets[e.Kind].FillPercent = 1 // keys only grow
			}
			if e.Value == nil {
				err = buckets[e.Kind].Delete(key(e.Seq))
			} else {
				err = buckets[e.Kind].Put(key(e.Seq), e.Value)
			}
			if err != nil {
				return err
			}
		}
		for kind, bucket := range buckets {
			if limit := limitOf(record.Kind(kind)); bucket != nil && limit > 0 {
				err = errors.Join(err, keepNewest(bucket, limit))
			}
		}
		return err
	})
}

func keepNewest(bucket *bolt.Bucket, limit int) error {
	var old [][]byte
	c := bucket.Cursor()
	for k, _ := c.Last(); k != nil; k, _ = c.Prev() {
		limit--
		if limit < 0 {
			old = append(old, k)
		}
	}
	for _, k := range old {
		if err := bucket.Delete(k); err != nil {
			return err
		}
	}
	return nil
}

// Replace implements Backend.
func (s *boltBackend) Replace(entries []Entry) error {
	return s.replace(0, func(db *bolt.DB) error { return update(db, entries) })
}

func (s *boltBackend) replace(size int, update func(*bolt.DB) error) error {
	if s.refusal != nil {
		return s.refusal
	}
	s.closeDatabase()
	path, fresh := s.folder.database(), s.folder.file("journal.new")
	first := !exists(path)
	_ = os.Remove(fresh) // left by a crash, if it is there
	db, err := openBolt(fresh, true, size)
	if err == nil {
		err = errors.Join(update(db), db.Close())
	}
	if err == nil {
		err = os.Rename(fresh, path)
	}
	if err != nil {
		_ = os.Remove(fresh)
		return err
	}
	folders := []string{string(s.folder)}
	if first {
		// The folders may be new too, and not all of them made by this process.
		journals := filepath.Dir(string(s.folder))
		folders = append(folders, journals, filepath.Dir(journals))
		for _, dir := range s.made {
			_ = syncFolder(filepath.Dir(dir)) // above the state folder, it may not be ours to open
		}
	}
	for _, dir := range folders {
		if err := syncFolder(dir); err != nil {
			return err
		}
	}
	return nil
}

// SetAside implements Backend. The damaged file keeps its own name too, until
// Replace, so that a crash in between finds it again.
func (s *boltBackend) SetAside() (raw []byte, place string, err error) {
	if s.refusal != nil {
		return nil, "", s.refusal
	}
	s.closeDatabase()
	raw, err = os.ReadFile(s.folder.database())
	if err != nil {
		return nil, "", err
	}
	place = s.folder.file("journal.damaged")
	_ = os.Remove(place) // only the latest is kept
	if os.Link(s.folder.database(), place) != nil {
		err = os.WriteFile(place, raw, 0o600)
	}
	return raw, place, err
}
