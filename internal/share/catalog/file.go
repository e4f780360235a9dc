package catalog

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"time"

	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/frame"
	"quire/internal/share/tree"
	"quire/internal/share/tree/fold"
	"quire/internal/storage/journal"
	"quire/undo"
)

// A File is what this machine knows of one file in the folder.
type File struct {
	ID tree.ID
	tree.File

	// These sum up the history of a text.
	HasBase    bool
	Text       undo.Vector
	Heads      []undo.ID
	Seq        uint64 // of the last record that they take in
	Generation int    // of the last save

	Blobs  []tree.OpID // the versions of a binary file whose bytes are here, oldest first
	Disk   Disk
	Exempt bool // it is shared though an ignore file names it
}

// Disk is a file as it was last seen on this machine. With no Path, it is not there.
type Disk struct {
	Path    string
	Stamp   record.Stamp
	Hash    [sha256.Size]byte
	Checked int64 // when the two were seen to go together, in nanoseconds since 1970

	Heads   []undo.ID // the version of a text that it holds
	Inexact bool      // it is only near that version
	Version tree.OpID // the version of a binary file

	Executable bool // as the disk says
	Wanted     bool // the shared bit that was last applied; a disk may not keep it
}

// State returns what the file's operations come to.
func (f *File) State() tree.State { return f.File.State(f.Text) }

// Behind reports whether the file on disk lacks some of the content that the journal has.
func (f *File) Behind() bool {
	if latest := f.State().Latest(); latest != nil {
		return latest.Blob.Hash != f.Disk.Hash
	}
	return f.Disk.Inexact || !slices.Equal(f.Heads, f.Disk.Heads)
}

// Summarize takes in the records that a text's history has gained, and returns the changes that are new.
func (f *File) Summarize(records []record.Record) (added []undo.Change) {
	f.HasBase = f.HasBase || record.Index(records, record.BaseKind) >= 0
	changes, _ := record.ChangesIn(records) // what cannot be read is not held
	added = participant.Beyond(f.Text, changes)
	for i := range added {
		f.addChange(&added[i])
	}
	for _, r := range records {
		f.Seq = max(f.Seq, r.Seq)
		if saved, found := record.SavedIn(r); found && saved.Generation >= f.Generation {
			f.noteSave(saved)
		}
	}
	return added
}

func (f *File) addChange(c *undo.Change) {
	if f.Text == nil {
		f.Text = undo.Vector{}
	}
	f.Text.Add(c)
	f.Heads = slices.DeleteFunc(slices.Clone(f.Heads), func(head undo.ID) bool {
		return head.Replica == c.ID.Replica || slices.Contains(c.Parents, head)
	})
	f.Heads = append(f.Heads, c.ID.Add(c.Len()-1))
	slices.SortFunc(f.Heads, undo.ID.Compare)
}

func (f *File) noteSave(saved record.Saved) {
	f.Generation = saved.Generation
	if saved.Pending {
		return
	}
	d := &f.Disk
	d.Stamp, d.Checked, d.Hash = saved.Stamp, saved.Time*int64(time.Second), [sha256.Size]byte{}
	d.Heads, d.Inexact = saved.Heads, saved.Behind || len(saved.Patch) > 0
	if hash, _ := hex.DecodeString(saved.Hash); len(hash) == len(d.Hash) { // a part of a file has none
		d.Hash = [sha256.Size]byte(hash)
	}
}

func appendFlags(b []byte, flags ...bool) []byte {
	var bits uint64
	for i, on := range flags {
		if on {
			bits |= 1 << i
		}
	}
	return frame.AppendNumbers(b, bits)
}

func readFlags(r *frame.Reader, flags ...*bool) {
	bits := r.Number()
	for i, flag := range flags {
		*flag = bits&(1<<i) != 0
	}
}

func appendHeads(b []byte, heads []undo.ID) []byte {
	b = frame.AppendNumbers(b, uint64(len(heads)))
	for _, id := range heads {
		b = frame.AppendNumbers(b, id.Replica, uint64(id.Counter))
	}
	return b
}

func readHeads(r *frame.Reader) (heads []undo.ID) {
	for range r.Count() {
		heads = append(heads, undo.ID{Replica: r.Number(), Counter: int(r.Number())})
	}
	return heads
}

func (f *File) encode() []byte {
	d := &f.Disk
	b := appendFlags(tree.AppendOps(nil, f.Ops), f.HasBase, f.Exempt, d.Inexact, d.Executable, d.Wanted)
	b = tree.AppendOpIDs(appendHeads(appendHeads(tree.AppendVector(b, f.Text), f.Heads), d.Heads), f.Blobs)
	b = frame.AppendNumbers(b, f.Seq, uint64(f.Generation), uint64(d.Checked), uint64(d.Version))
	b = frame.AppendNumbers(b, uint64(d.Stamp.Size), uint64(d.Stamp.ModTime), d.Stamp.Device, d.Stamp.Inode)
	return frame.AppendField(append(b, d.Hash[:]...), d.Path)
}

func decodeFile(id tree.ID, data []byte) (*File, error) {
	r, f := &frame.Reader{Rest: data}, &File{ID: id}
	d := &f.Disk
	f.Ops = tree.ReadOps(r)
	readFlags(r, &f.HasBase, &f.Exempt, &d.Inexact, &d.Executable, &d.Wanted)
	f.Text, f.Heads, d.Heads, f.Blobs = tree.ReadVector(r), readHeads(r), readHeads(r), tree.ReadOpIDs(r)
	f.Seq, f.Generation, d.Checked, d.Version = r.Number(), int(r.Number()), int64(r.Number()), tree.OpID(r.Number())
	d.Stamp = record.Stamp{Size: int64(r.Number()), ModTime: int64(r.Number()), Device: r.Number(), Inode: r.Number()}
	d.Hash, d.Path = r.Hash(), string(r.Field())
	if r.Short {
		return nil, journal.ErrDamaged
	}
	return f, nil
}

// File returns one file. If the journal has none with that id, it has no operations.
func (c Catalog) File(id tree.ID) (*File, error) {
	data, err := c.get(keyOf(fileBucket, id))
	if data == nil {
		return &File{ID: id}, err
	}
	return decodeFile(id, data)
}

// Files returns all of them, in order of id.
func (c Catalog) Files() ([]*File, error) {
	rows, err := c.scan(journal.Key{Bucket: fileBucket})
	files := make([]*File, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		files[i], err = decodeFile(idOf(rows[i].Name), rows[i].Value)
	}
	if err != nil {
		return nil, err
	}
	return files, nil
}

// SetFile writes a file.
func (c Catalog) SetFile(f *File) { c.put(keyOf(fileBucket, f.ID), f.encode()) }

// pathKey folds the path, so that a disk which ignores case finds a file by any spelling.
// The row lists every file that has one of those spellings.
func pathKey(path string) journal.Key {
	return journal.Key{Bucket: pathBucket, Name: fold.Path(path), Seq: 1}
}

// SetPath adds a file to those at a path on this disk, or takes it away.
func (c Catalog) SetPath(path string, id tree.ID, there bool) error {
	old, err := c.get(pathKey(path))
	var ids []byte
	for other := range slices.Chunk(old, len(id)) {
		if idOf(string(other)) != id {
			ids = append(ids, other...)
		}
	}
	if there {
		ids = append(ids, id[:]...)
	}
	if len(ids) == 0 {
		c.remove(pathKey(path))
	} else {
		c.put(pathKey(path), ids)
	}
	return err
}

// FilesLike returns the files on this disk whose paths differ from one at most in case.
func (c Catalog) FilesLike(path string) (files []*File, err error) {
	ids, err := c.get(pathKey(path))
	for id := range slices.Chunk(ids, len(tree.ID{})) {
		f, err := c.File(idOf(string(id)))
		if err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, err
}

// Stored is what the relay holds of one file.
type Stored struct {
	Ops, Blobs OpSet
	Base       bool
	Text       undo.Vector
}

// An OpSet is ids in ascending order. A file that is often replaced has thousands.
type OpSet []tree.OpID

// Has reports whether an id is in the set.
func (s OpSet) Has(id tree.OpID) bool {
	_, found := slices.BinarySearch(s, id)
	return found
}

// Add puts ids in the set.
func (s *OpSet) Add(ids ...tree.OpID) {
	if len(ids) > 0 {
		*s = append(*s, ids...)
		slices.Sort(*s)
		*s = slices.Compact(*s)
	}
}

// Encode returns its bytes, which are equal only if it is.
func (s *Stored) Encode() []byte {
	return tree.AppendVector(tree.AppendOpIDs(tree.AppendOpIDs(appendFlags(nil, s.Base), s.Ops), s.Blobs), s.Text)
}

// Stored returns what the relay held of each file, as of [Relay].
func (c Catalog) Stored() (map[tree.ID]*Stored, error) {
	rows, err := c.scan(journal.Key{Bucket: relayBucket})
	all := make(map[tree.ID]*Stored, len(rows))
	for _, row := range rows {
		r, s := &frame.Reader{Rest: row.Value}, &Stored{}
		readFlags(r, &s.Base)
		s.Ops.Add(tree.ReadOpIDs(r)...)
		s.Blobs.Add(tree.ReadOpIDs(r)...)
		s.Text = tree.ReadVector(r)
		all[idOf(row.Name)] = s
	}
	return all, err
}

// SetStored writes what the relay holds of one file.
func (c Catalog) SetStored(id tree.ID, s *Stored) { c.put(keyOf(relayBucket, id), s.Encode()) }
