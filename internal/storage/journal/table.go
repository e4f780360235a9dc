package journal

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
)

// A Key names a row of a Table. Seq is never 0, and Name holds no zero byte unless
// all names in its bucket have one length.
type Key struct {
	Bucket byte
	Name   string
	Seq    uint64
}

func (k Key) compare(other Key) int {
	return cmp.Or(cmp.Compare(k.Bucket, other.Bucket), strings.Compare(k.Name, other.Name), cmp.Compare(k.Seq, other.Seq))
}

// A Row is a key and its value. In a write, a nil Value deletes the row.
type Row struct {
	Key
	Value []byte
}

// A Table is the one database of a folder: rows in order of key, which hold the
// journals of many files. Buckets named by a digit, and [TouchedBucket], belong to [Member].
// Scan and Write need the lock.
type Table interface {
	// Absent and Lock are as for a Backend.
	Absent() bool
	Lock(write bool) error
	Unlock()
	// Scan returns the rows that have the key's bucket and name, and a higher Seq. With no
	// name it returns the whole bucket. Each value is cut to at most limit bytes.
	Scan(after Key, limit int) ([]Row, error)
	// Write applies rows with distinct keys, all or none, durably.
	Write(rows []Row) error
	Close() error
}

// Whole is the limit that cuts no value.
const Whole = math.MaxInt

// ErrDamaged reports a table that cannot be read.
var ErrDamaged = errDamaged

// diskTable is a bbolt file, with the locks of a journal.
type diskTable struct {
	mu   sync.Mutex // held from Lock to Unlock
	file *boltBackend
	held Held // to put the file back from, if it is deleted
}

// OpenTable returns the table in a folder. Its arguments are those of [OpenWithTimeout].
func OpenTable(folder Folder, patience time.Duration, waiting func()) Table {
	return &diskTable{file: &boltBackend{folder: folder, patience: max(patience, shortWait), waiting: waiting}}
}

// Absent implements Table.
func (t *diskTable) Absent() bool { return t.file.Absent() }

// Lock implements Table.
func (t *diskTable) Lock(write bool) error {
	t.mu.Lock()
	if err := t.file.Lock(write); err != nil {
		t.mu.Unlock()
		return err
	}
	if t.held != nil && !t.held.Current() {
		if t.file.Absent() && t.putBack() != nil {
			return nil // the next transaction tries again
		}
		t.held.Close()
		t.held = nil
	}
	return nil
}

// putBack writes a deleted database again, from the file that is still open.
func (t *diskTable) putBack() error {
	raw, err := t.held.Bytes()
	if err := cmp.Or(t.file.refusal, err); err != nil {
		return err
	}
	fresh, err := os.OpenFile(t.file.folder.file("journal.new"), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = fresh.Write(raw)
	if err := errors.Join(err, fresh.Sync(), fresh.Close()); err != nil {
		return err
	}
	if err := os.Rename(fresh.Name(), t.file.folder.database()); err != nil {
		return err
	}
	return syncFolder(string(t.file.folder))
}

// Unlock implements Table.
func (t *diskTable) Unlock() {
	if t.held == nil {
		t.held = t.file.Hold()
	}
	t.file.Unlock()
	t.mu.Unlock()
}

// Scan implements Table. It does not vet the file, which would take longer than opening a document may.
func (t *diskTable) Scan(after Key, limit int) (rows []Row, err error) {
	if err := t.file.openUnvetted(); err != nil || t.file.pages == nil {
		return nil, err
	}
	p, from := t.file.pages, binary.BigEndian.AppendUint64([]byte(after.Name), after.Seq+1)
	if after.Name == "" {
		from = nil
	}
	_, err = p.scan([]byte{after.Bucket}, from, func(key []byte, value extent) bool {
		name := len(key) - 8
		if name < 0 || after.Name != "" && string(key[:name]) != after.Name {
			return false
		}
		value.size = min(value.size, uint64(limit))
		rows = append(rows, Row{Key{after.Bucket, string(key[:name]), binary.BigEndian.Uint64(key[name:])}, p.read(value)})
		return true
	})
	return rows, err
}

// Write implements Table.
func (t *diskTable) Write(rows []Row) error {
	if t.held != nil && !t.held.Current() {
		return errMoved
	}
	slices.SortFunc(rows, func(a, b Row) int { return a.compare(b.Key) }) // bbolt takes quadratic time for any other order
	size := 0
	for _, row := range rows {
		size += len(row.Value)
	}
	return t.file.write(size, func(db *bolt.DB) error {
		return db.Update(func(tx *bolt.Tx) error { return putRows(tx, rows) })
	})
}

func putRows(tx *bolt.Tx, rows []Row) (err error) {
	var bucket *bolt.Bucket
	for i, row := range rows {
		if i == 0 || row.Bucket != rows[i-1].Bucket {
			bucket, err = tx.CreateBucketIfNotExists([]byte{row.Bucket})
			if err != nil {
				return err
			}
			bucket.FillPercent = 0.9
		}
		key := binary.BigEndian.AppendUint64([]byte(row.Name), row.Seq)
		if row.Value == nil {
			err = bucket.Delete(key)
		} else {
			err = bucket.Put(key, row.Value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Close implements Table.
func (t *diskTable) Close() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.held != nil {
		t.held.Close()
		t.held = nil
	}
	return t.file.Close()
}
