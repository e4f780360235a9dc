package tree

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"maps"
	"slices"

	"github.com/cespare/xxhash/v2"

	"quire/internal/protocol/frame"
	"quire/undo"
)

// A Kind says what an operation does. Its number is stored and sent.
type Kind uint64

// The kinds, with the fields that each uses.
const (
	Add     Kind = iota + 1 // Path, Executable, First, and Blob if the file is not text
	Rename                  // Path
	SetMode                 // Executable
	Write                   // Blob, Over
	Split                   // Over: a version that has become a file of its own
	Delete                  // Seen, Over
	Restore
)

// An OpID is a hash of an operation. Two people who make the same operation have made one.
type OpID uint64

func idOf(encoded []byte) OpID { return OpID(xxhash.Sum64(encoded)) }

// An Op is one operation on a file. It never changes.
type Op struct {
	ID     OpID
	Clock  uint64 // above that of every operation on the file that its author had seen
	Kind   Kind
	Author undo.Author
	Time   int64 // milliseconds since 1970

	Path       string
	Executable bool
	First      bool // the file was there when the folder was shared
	Blob       *Blob
	Over       []OpID      // the versions of a binary file that its author had
	Seen       undo.Vector // the operations of a text that its author had
}

// A Blob names one version of a file that is not text.
type Blob struct {
	Hash [sha256.Size]byte
	Size int64
}

const (
	executableFlag = 1 << iota
	firstFlag
	blobFlag

	maxClock = 1 << 62 // leaves room for later operations
)

// ErrMalformed reports data that no Quire wrote.
var ErrMalformed = errors.New("a folder's change is malformed")

func (op *Op) append(b []byte) []byte {
	var flags uint64
	if op.Executable {
		flags |= executableFlag
	}
	if op.First {
		flags |= firstFlag
	}
	if op.Blob != nil {
		flags |= blobFlag
	}
	b = frame.AppendNumbers(b, op.Clock, uint64(op.Kind), flags, op.Author.ID, uint64(op.Time))
	b = frame.AppendField(frame.AppendField(b, op.Author.Name), op.Path)
	if op.Blob != nil {
		b = frame.AppendNumbers(append(b, op.Blob.Hash[:]...), uint64(op.Blob.Size))
	}
	return AppendVector(AppendOpIDs(b, op.Over), op.Seen)
}

func readOp(data []byte) (Op, error) {
	r := frame.Reader{Rest: data}
	op := Op{ID: idOf(data), Clock: r.Number(), Kind: Kind(r.Number())}
	flags := r.Number()
	op.Author.ID, op.Time = r.Number(), int64(r.Number())
	op.Author.Name, op.Path = string(r.Field()), string(r.Field())
	op.Executable, op.First = flags&executableFlag != 0, flags&firstFlag != 0
	if flags&blobFlag != 0 {
		op.Blob = &Blob{r.Hash(), int64(r.Number())}
	}
	op.Over, op.Seen = ReadOpIDs(&r), ReadVector(&r)
	badBlob := op.Blob == nil && op.Kind == Write ||
		op.Blob != nil && (op.Kind != Add && op.Kind != Write || op.Blob.Size < 0 || op.Blob.Size > MaxFileSize)
	if r.Short || op.Kind < Add || op.Kind > Restore || badBlob {
		return op, ErrMalformed
	}
	return op, nil
}

// AppendOps appends a list of operations.
func AppendOps(b []byte, ops []Op) []byte {
	b = frame.AppendNumbers(b, uint64(len(ops)))
	for i := range ops {
		b = frame.AppendField(b, ops[i].append(nil))
	}
	return b
}

// ReadOps reads what AppendOps wrote to this machine's own journal.
func ReadOps(r *frame.Reader) []Op {
	var ops []Op
	for range r.Count() {
		op, err := readOp(r.Field())
		r.Short = r.Short || err != nil
		ops = append(ops, op)
	}
	return ops
}

// Overruns reports whether peers refuse the operation for its clock. Only one that follows a forged operation does.
func (op *Op) Overruns() bool { return op.Clock > maxClock }

// check returns why an operation from a peer is refused, or nil.
func (op *Op) check(encoded []byte) error {
	if !bytes.Equal(op.append(nil), encoded) { // it would get another id when it is sent on
		return ErrMalformed
	}
	if op.Overruns() { // only here, since the journal must read what this user does after the highest
		return ErrMalformed
	}
	if op.Kind == Add || op.Kind == Rename {
		return CheckPath(op.Path)
	}
	if op.Path != "" {
		return ErrMalformed
	}
	return nil
}

// AppendOpIDs appends a list of ids.
func AppendOpIDs(b []byte, ids []OpID) []byte {
	b = frame.AppendNumbers(b, uint64(len(ids)))
	for _, id := range ids {
		b = frame.AppendNumbers(b, uint64(id))
	}
	return b
}

// ReadOpIDs reads what AppendOpIDs wrote.
func ReadOpIDs(r *frame.Reader) (ids []OpID) {
	for range r.Count() {
		ids = append(ids, OpID(r.Number()))
	}
	return ids
}

// AppendVector appends a set of a text's operations.
func AppendVector(b []byte, v undo.Vector) []byte {
	b = frame.AppendNumbers(b, uint64(len(v)))
	for _, replica := range slices.Sorted(maps.Keys(v)) {
		b = frame.AppendNumbers(b, replica, uint64(v[replica]))
	}
	return b
}

// ReadVector reads what AppendVector wrote. An empty set is nil.
func ReadVector(r *frame.Reader) (v undo.Vector) {
	for range r.Count() {
		if v == nil {
			v = undo.Vector{}
		}
		replica := r.Number()
		v[replica] = int(r.Number())
	}
	return v
}
