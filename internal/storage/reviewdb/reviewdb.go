// Package reviewdb keeps the records of threads on this machine, in a table beside the journal
// of their file or shared folder. Documents write their own records there, a connection to the
// review log writes other people's, and each reads what the rest wrote.
//
// A DB's state is the rows that it has read, and what the table has refused so far. Rows are
// numbered from one counter. A record has one row: a revision takes a new number, and deletes the old.
package reviewdb

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"slices"

	"quire/internal/review/remark"
	"quire/internal/review/reviewlog"
	"quire/internal/storage/journal"
)

const version = 1

// The buckets. Names are hashes of a history's origin, and each value ends in a CRC-32.
const (
	metaBucket   = 'm' // the version and the counter
	entryBucket  = 'e'
	placesBucket = 'p'
	apartBucket  = 'a'
	seenBucket   = 's'
)

var errNewer = errors.New("the threads were stored by a newer Quire; upgrade to read them")

// A DB is one handle on the table. It is not safe for concurrent use.
type DB struct {
	table  journal.Table
	origin string // of the only history that it reads, or "" for all

	seq     uint64 // it has read or written every row up to here
	rows    map[reviewlog.Key]row
	backlog []*reviewlog.Entry
}

type row struct {
	*reviewlog.Entry
	seq uint64
}

// Open returns a handle for the records of one history, or with "", of all. It does no I/O,
// and nothing is left on disk until the first write.
func Open(table journal.Table, origin string) *DB {
	return &DB{table: table, origin: origin, rows: map[reviewlog.Key]row{}}
}

// Close tries the backlog once more, and closes the table.
func (db *DB) Close() {
	if len(db.backlog) > 0 {
		_, _ = db.Write(nil, remark.Batch{}) // the user has been told of the failure
	}
	_ = db.table.Close() // closing writes nothing
}

// Unsent returns how many records no relay has had.
func (db *DB) Unsent() (n int) {
	for _, r := range db.rows {
		if !r.Sent() {
			n++
		}
	}
	return n + len(db.backlog)
}

// Read returns the entries that others have written since the last Read or Write.
func (db *DB) Read() (news []*reviewlog.Entry, err error) {
	if len(db.backlog) > 0 {
		return db.Write(nil, remark.Batch{})
	}
	err = db.view(func() (err error) {
		news, err = db.catchUp()
		return err
	})
	return news, err
}

func (db *DB) view(read func() error) error {
	if db.table.Absent() {
		return nil
	}
	if err := db.table.Lock(false); err != nil {
		return err
	}
	defer db.table.Unlock()
	return read()
}

func (db *DB) catchUp() (news []*reviewlog.Entry, err error) {
	meta, err := db.get(metaBucket, "")
	var last uint64
	switch {
	case err != nil:
		return nil, err
	case len(meta) > 0 && meta[0] > version:
		return nil, errNewer
	case len(meta) == 9:
		last = binary.BigEndian.Uint64(meta[1:])
	}
	if last == db.seq && last > 0 {
		return nil, nil
	} else if last < db.seq { // the table has been deleted, or put back from a backup
		for _, r := range db.rows {
			db.backlog = append(db.backlog, r.Entry)
		}
		db.seq, db.rows = 0, map[reviewlog.Key]row{}
	}
	rows, err := db.rowsSince()
	if err != nil {
		return nil, err
	}
	for _, stored := range rows {
		last = max(last, stored.Seq)
		if e, err := reviewlog.ReadEntry(checked(stored.Value)); err == nil && e.Replaces(db.rows[e.Key()].Entry) { // a shared record that is damaged comes again
			db.rows[e.Key()], news = row{e, stored.Seq}, append(news, e)
		}
	}
	db.seq = last
	return news, nil
}

func (db *DB) rowsSince() (rows []journal.Row, err error) {
	if db.origin != "" {
		return db.table.Scan(journal.Key{Bucket: entryBucket, Name: nameOf(db.origin), Seq: db.seq}, journal.Whole)
	}
	keys, err := db.table.Scan(journal.Key{Bucket: entryBucket}, 1)
	read := ""
	for _, key := range keys {
		if key.Seq > db.seq && key.Name != read && err == nil {
			var more []journal.Row
			more, err = db.table.Scan(journal.Key{Bucket: entryBucket, Name: key.Name, Seq: db.seq}, journal.Whole)
			rows, read = append(rows, more...), key.Name
		}
	}
	return rows, err
}

// Write stores the entries that are news, and the notes of a batch, and returns what Read
// would. Entries that it fails to store go with the next call.
func (db *DB) Write(entries []*reviewlog.Entry, notes remark.Batch) (news []*reviewlog.Entry, err error) {
	db.backlog = append(db.backlog, entries...)
	if err := db.table.Lock(true); err != nil {
		return nil, err
	}
	defer db.table.Unlock()
	news, err = db.catchUp()
	if err != nil {
		return nil, err
	}
	batch, seq, written := journal.NewBatch(db.table), db.seq, map[reviewlog.Key]row{}
	for _, e := range db.backlog {
		if old := cmp.Or(written[e.Key()], db.rows[e.Key()]); e.Replaces(old.Entry) {
			if old.Entry != nil {
				batch.Put(journal.Row{Key: journal.Key{Bucket: entryBucket, Name: nameOf(e.Origin), Seq: old.seq}})
			}
			seq++
			written[e.Key()] = row{e, seq}
			batch.Put(journal.Row{Key: journal.Key{Bucket: entryBucket, Name: nameOf(e.Origin), Seq: seq}, Value: summed(e.Bytes())})
		}
	}
	batch.Put(single(metaBucket, "", binary.BigEndian.AppendUint64([]byte{version}, seq)))
	batch.Put(slices.Concat(
		noteRow(placesBucket, db.origin, notes.Places), noteRow(apartBucket, db.origin, db.withOthers(notes.Apart)), noteRow(seenBucket, db.origin, notes.Seen),
	)...)
	if err := batch.Flush(); err != nil {
		return news, err
	}
	for key, r := range written {
		db.rows[key] = r
	}
	db.seq, db.backlog = seq, nil
	return news, nil
}

// Copy gives one table the records of a history that another has, and closes both.
func Copy(from, to journal.Table, origin string) error {
	source, target := Open(from, origin), Open(to, origin)
	defer source.Close()
	defer target.Close()
	entries, err := source.Read()
	if len(entries) > 0 {
		_, err = target.Write(entries, remark.Batch{Places: source.Notes().Places})
	}
	return err
}

// withOthers adds the recent spans that another window has noted.
func (db *DB) withOthers(own *remark.Apart) *remark.Apart {
	if own == nil || len(own.Spans) == 0 {
		return own
	}
	all := remark.Apart{Spans: slices.Clone(own.Spans), Checked: own.Checked}
	for _, s := range cmp.Or(note[remark.Apart](db, apartBucket), own).Spans {
		if s.Time >= own.Spans[0].Time && !slices.ContainsFunc(own.Spans, func(mine remark.Span) bool { return mine.From == s.From }) {
			all.Spans = append(all.Spans, s)
		}
	}
	return &all
}

// Notes returns those of its history. One that cannot be read is missing, which costs only time.
func (db *DB) Notes() (notes remark.Batch) {
	_ = db.view(func() error {
		notes = remark.Batch{Places: note[remark.Places](db, placesBucket), Apart: note[remark.Apart](db, apartBucket), Seen: note[remark.Seen](db, seenBucket)}
		return nil
	})
	return notes
}

type aNote interface {
	remark.Places | remark.Apart | remark.Seen
}

func note[T aNote](db *DB, bucket byte) *T {
	value := new(T)
	if data, _ := db.get(bucket, db.origin); json.Unmarshal(data, value) != nil {
		return nil
	}
	return value
}

func noteRow[T aNote](bucket byte, origin string, value *T) []journal.Row {
	if value == nil {
		return nil
	}
	data, _ := json.Marshal(value) // none of these types can fail
	return []journal.Row{single(bucket, origin, data)}
}

func single(bucket byte, origin string, value []byte) journal.Row {
	return journal.Row{Key: journal.Key{Bucket: bucket, Name: nameOf(origin), Seq: 1}, Value: summed(value)}
}

func (db *DB) get(bucket byte, origin string) ([]byte, error) {
	rows, err := db.table.Scan(journal.Key{Bucket: bucket, Name: nameOf(origin)}, journal.Whole)
	if len(rows) == 0 {
		return nil, err
	}
	return checked(rows[0].Value), err
}

func nameOf(origin string) string {
	sum := sha256.Sum256([]byte(origin))
	return string(sum[:16])
}

func summed(value []byte) []byte {
	return binary.BigEndian.AppendUint32(value, crc32.ChecksumIEEE(value))
}

// checked is the inverse of summed. It returns nil for a damaged value.
func checked(value []byte) []byte {
	n := len(value) - crc32.Size
	if n < 0 || binary.BigEndian.Uint32(value[n:]) != crc32.ChecksumIEEE(value[:n]) {
		return nil
	}
	return value[:n]
}
