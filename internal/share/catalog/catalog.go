// Package catalog is the layout of a shared folder's journal: one table, which holds
// the history of every file and what this machine knows about each.
//
// Each text file's history is a [journal.Member]. Beside those there are Settings, a File
// for each file, the bytes of binary files, what the relay holds, and a feed that tells
// one window which Files another has changed.
//
// A Catalog has no state of its own, and its caller holds the table's lock. Every value
// has a checksum. A File may lag behind its member, but only while that is marked as touched.
package catalog

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"reflect"
	"slices"
	"strings"

	"quire/collab"
	"quire/collab/wire"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/share/tree"
	"quire/internal/storage/journal"
	"quire/undo"
)

// The buckets. Their letters are stored.
const (
	singleBucket = 'm' // values of which there is one
	fileBucket   = 't'
	pathBucket   = 'p' // a file's path on this disk: its id
	blobBucket   = 'b'
	relayBucket  = 'r'
	feedBucket   = 'f'
)

const (
	version    = 1
	feedLength = 256
)

// A Catalog reads and writes the rows of a table. Writes wait in the batch.
type Catalog struct{ *journal.Batch }

// Of returns the catalog of a table.
func Of(table journal.Table) Catalog { return Catalog{journal.NewBatch(table)} }

func keyOf(bucket byte, id tree.ID) journal.Key {
	return journal.Key{Bucket: bucket, Name: string(id[:]), Seq: 1}
}

func idOf(name string) (id tree.ID) {
	copy(id[:], name)
	return id
}

func (c Catalog) put(key journal.Key, value []byte) {
	c.Put(journal.Row{Key: key, Value: binary.BigEndian.AppendUint32(value, crc32.ChecksumIEEE(value))})
}

func (c Catalog) remove(key journal.Key) { c.Put(journal.Row{Key: key}) }

// scan is the table's Scan, with each value checked.
func (c Catalog) scan(after journal.Key) ([]journal.Row, error) {
	rows, err := c.Scan(after, journal.Whole)
	for i, row := range rows {
		end := len(row.Value) - 4
		if end < 0 || binary.BigEndian.Uint32(row.Value[end:]) != crc32.ChecksumIEEE(row.Value[:end]) {
			return nil, journal.ErrDamaged
		}
		rows[i].Value = row.Value[:end:end]
	}
	return rows, err
}

// get returns nil if there is no such row.
func (c Catalog) get(key journal.Key) ([]byte, error) {
	key.Seq--
	rows, err := c.scan(key)
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	return rows[0].Value, nil
}

// Settings are what holds for the whole folder.
type Settings struct {
	Version int
	Root    string
	Name    string      // as it was shared
	Link    record.Link // zero once the folder is no longer shared
	Head    string      // the git branch whose files are shared
	Stashes int         // how many entries git stash had then
	Feed    uint64      // the number of the last commit that changed a File
}

// Rules is what this machine's user has agreed to send. See package foldersync.
type Rules struct {
	Files    map[string]RuleFile `json:",omitempty"` // by path
	HeldBack map[string]bool     `json:",omitempty"`
}

// A RuleFile is the state of one ignore file.
type RuleFile struct {
	Seen    string // its text when it was last read
	Trusted string // that, without what peers did to let more through
	Peer    bool   `json:",omitempty"` // a peer's change to it may not have been read yet
}

// Relay says how far the relay's log has been read. Each file's Stored goes with it.
type Relay struct {
	Log    string // the link's id
	At     wire.Position
	Named  bool   // the log has the folder's name
	Writer uint64 // the window that wrote this
	Time   int64  // when the log was last read to its end
}

type single interface{ Settings | Rules | Relay }

func singleKey[T single]() journal.Key {
	return journal.Key{Bucket: singleBucket, Name: strings.ToLower(reflect.TypeFor[T]().Name()), Seq: 1}
}

// Get reads a value of which there is one. If there is none, it is zero.
func Get[T single](c Catalog) (value T, err error) {
	data, err := c.get(singleKey[T]())
	if data != nil && json.Unmarshal(data, &value) != nil {
		err = journal.ErrDamaged
	}
	return value, err
}

// Set writes such a value.
func Set[T single](c Catalog, value T) {
	data, _ := json.Marshal(value) // none of these types can fail
	c.put(singleKey[T](), data)
}

// ErrNoJournal reports a folder whose journal is empty or has gone.
var ErrNoJournal = errors.New("the folder's journal is missing")

// Settings is Get, and refuses a journal that is missing or newer.
func (c Catalog) Settings() (Settings, error) {
	s, err := Get[Settings](c)
	switch {
	case err != nil:
	case s.Version == 0:
		err = ErrNoJournal
	case s.Version > version:
		err = journal.ErrNewer
	}
	return s, err
}

// Create starts a journal in an empty table.
func Create(table journal.Table, s Settings) error {
	s.Version = version
	return Update(table, func(c Catalog) error {
		Set(c, s)
		return nil
	})
}

// View runs work under the table's lock.
func View(table journal.Table, work func(Catalog) error) error { return transact(table, false, work) }

// Update is View, and then commits what work wrote, unless it failed.
func Update(table journal.Table, work func(Catalog) error) error { return transact(table, true, work) }

func transact(table journal.Table, write bool, work func(Catalog) error) error {
	if err := table.Lock(write); err != nil {
		return err
	}
	defer table.Unlock()
	c := Of(table)
	if err := work(c); err != nil {
		return err
	}
	return c.Flush()
}

// Announce adds a commit to the feed, and sets its number in the settings.
func (c Catalog) Announce(s *Settings, changed []tree.ID) {
	var ids []byte
	for _, id := range changed {
		ids = append(ids, id[:]...)
	}
	s.Feed++
	c.put(journal.Key{Bucket: feedBucket, Name: "feed", Seq: s.Feed}, ids)
	if s.Feed > feedLength {
		c.remove(journal.Key{Bucket: feedBucket, Name: "feed", Seq: s.Feed - feedLength})
	}
}

// ChangedSince returns the Files that commits after one have changed. It reports false
// if the feed does not reach back that far.
func (c Catalog) ChangedSince(feed uint64) (ids []tree.ID, complete bool, err error) {
	rows, err := c.scan(journal.Key{Bucket: feedBucket, Name: "feed", Seq: feed})
	for _, row := range rows {
		for id := range slices.Chunk(row.Value, len(tree.ID{})) {
			ids = append(ids, idOf(string(id)))
		}
	}
	return ids, len(rows) > 0 && rows[0].Seq == feed+1, err
}

// Touched returns the files whose members have been written since their Files were.
func (c Catalog) Touched() (ids []tree.ID, err error) {
	rows, err := c.Scan(journal.Key{Bucket: journal.TouchedBucket}, 1)
	for _, row := range rows {
		ids = append(ids, idOf(row.Name))
	}
	return ids, err
}

// Untouch says that a File is up to date with its member.
func (c Catalog) Untouch(id tree.ID) { c.remove(keyOf(journal.TouchedBucket, id)) }

// Journal returns the history of a text file.
func (c Catalog) Journal(id tree.ID) *journal.Journal { return journal.Member(c.Batch, string(id[:])) }

// Records runs one read of a text file's history, such as [journal.Tx.Latest].
func (c Catalog) Records(id tree.ID, read func(*journal.Tx) ([]record.Record, error)) (records []record.Record, err error) {
	err = c.Journal(id).View(func(tx *journal.Tx) (err error) {
		records, err = read(tx)
		return err
	})
	return records, err
}

// Replica returns a replica of a text's present version.
func (c Catalog) Replica(id tree.ID) (replica *collab.Replica, err error) {
	for _, read := range []func(*journal.Tx) ([]record.Record, error){(*journal.Tx).Latest, (*journal.Tx).History} {
		records, err := c.Records(id, read)
		if err == nil {
			replica, _, err = document.ReplicaOf(records)
		}
		if err != nil || !replica.NeedsHistory() {
			return replica, err
		}
	}
	return replica, nil
}

func blobKey(id tree.ID, version tree.OpID) journal.Key {
	return journal.Key{Bucket: blobBucket, Name: string(binary.BigEndian.AppendUint64(id[:], uint64(version))), Seq: 1}
}

// Blob returns a version of a binary file as it is sent, or nil.
func (c Catalog) Blob(id tree.ID, version tree.OpID) ([]byte, error) {
	return c.get(blobKey(id, version))
}

// SetBlob stores that, or with nil, drops it.
func (c Catalog) SetBlob(id tree.ID, version tree.OpID, data []byte) {
	if data == nil {
		c.remove(blobKey(id, version))
		return
	}
	c.put(blobKey(id, version), slices.Clip(data))
}

// Content returns the bytes of a version of a binary file.
func (c Catalog) Content(id tree.ID, version *tree.Op) ([]byte, error) {
	blob, err := c.Blob(id, version.ID)
	if err != nil {
		return nil, err
	}
	decoded, err := undo.DecodeCheckpoint(blob)
	data, _ := decoded.Text.Bytes(0, decoded.Text.Len()) // it is in memory
	if err != nil || sha256.Sum256(data) != version.Blob.Hash {
		return nil, errors.New("this machine does not have that version")
	}
	return data, nil
}
