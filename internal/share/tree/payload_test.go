package tree

import (
	"bytes"
	"errors"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"quire/internal/protocol/frame"
	"quire/undo"
)

var ann, ben = undo.Author{ID: 1, Name: "ann"}, undo.Author{ID: 2, Name: "ben"}

// do makes an operation that follows all that a file has.
func (f *File) do(op Op) Op {
	op = f.Next(op)
	f.Merge(op)
	return op
}

func encode(p Payload) []byte {
	b := Start(p.Name)
	for _, part := range p.Parts {
		b = part.Append(b)
	}
	return b
}

// everyKind is what the sample holds: every kind of operation, and every field.
func everyKind() Payload {
	var text, picture File
	text.do(Op{Kind: Add, Author: ann, Time: 1000, Path: "run.sh", First: true, Executable: true})
	text.do(Op{Kind: Rename, Author: ben, Time: 2000, Path: "bin/rün.sh"})
	text.do(Op{Kind: SetMode, Author: ben, Time: 3000})
	text.do(Op{Kind: Delete, Author: ann, Time: 4000, Seen: undo.Vector{7: 3, 9: 1}})
	text.do(Op{Kind: Restore, Author: ben, Time: 5000})
	first := picture.do(Op{Kind: Add, Author: ann, Time: 1000, Path: "map.png", Blob: &Blob{[32]byte{1}, 10}})
	rival := picture.do(Op{Kind: Write, Author: ann, Time: 2000, Blob: &Blob{[32]byte{2}, 20}, Over: []OpID{first.ID}})
	last := picture.do(Op{Kind: Write, Author: ben, Time: 3000, Blob: &Blob{[32]byte{3}, 30}, Over: []OpID{first.ID}})
	picture.do(Op{Kind: Split, Author: ben, Time: 4000, Over: []OpID{rival.ID}})
	return Payload{Name: "harbour", Parts: []Part{
		{File: ID{1}, Ops: text.Ops, Text: []byte("a text's payload")},
		{File: ID{2}, Ops: picture.Ops, Text: []byte{}, Blobs: []Content{{last.ID, []byte("a checkpoint")}}},
	}}
}

func sample(t testing.TB) []byte {
	data, err := os.ReadFile("../../../testdata/folder/payload-v1.bin")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// An operation's id is a hash of its bytes, so they must also be written as they were.
func TestSamplePayloadOpens(t *testing.T) {
	got, err := Decode(sample(t))
	if want := everyKind(); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, %v\nwant %+v", got, err, want)
	}
	if !bytes.Equal(encode(got), sample(t)) {
		t.Error("it is now written another way")
	}
}

func TestANewerPayloadIsRefused(t *testing.T) {
	data := sample(t)
	data[1]++
	if p, err := Decode(data); !errors.Is(err, undo.ErrNewer) || !strings.Contains(err.Error(), "upgrade") || p.Parts != nil {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestAPayloadThatIsCutShortGivesNoHalfPart(t *testing.T) {
	data, whole := sample(t), everyKind().Parts
	for n := range data {
		p, err := Decode(data[:n])
		if err != nil && (!errors.Is(err, ErrMalformed) || p.Parts != nil) || len(p.Parts) > 0 && !reflect.DeepEqual(p.Parts, whole[:len(p.Parts)]) {
			t.Errorf("%d bytes give %+v, %v", n, p, err)
		}
	}
}

func badOps() map[string][]byte {
	encoded := map[string][]byte{
		"nothing":       {},
		"bytes after":   append((&Op{Kind: Restore}).append(nil), 0),
		"padded number": append([]byte{0x80}, (&Op{Kind: Restore}).append(nil)...),
		"unknown flag":  {1, byte(Restore), 8, 0, 0, 0, 0, 0, 0},
	}
	for why, op := range map[string]Op{
		"no kind":             {},
		"unknown kind":        {Kind: Restore + 1},
		"add with no path":    {Kind: Add},
		"add outside":         {Kind: Add, Path: "../a"},
		"rename into git":     {Kind: Rename, Path: ".git/config"},
		"path out of place":   {Kind: Delete, Path: "a"},
		"write with no blob":  {Kind: Write},
		"blob out of place":   {Kind: Split, Blob: &Blob{}},
		"blob too large":      {Kind: Write, Blob: &Blob{Size: MaxFileSize + 1}},
		"blob below zero":     {Kind: Write, Blob: &Blob{Size: -1}},
		"clock that overruns": {Kind: Restore, Clock: maxClock + 1},
	} {
		encoded[why] = op.append(nil)
	}
	return encoded
}

// holding returns a payload of one file with some encoded operations.
func holding(ops ...[]byte) []byte {
	b := frame.AppendNumbers(append(Start(""), make([]byte, len(ID{}))...), uint64(len(ops)))
	for _, op := range ops {
		b = frame.AppendField(b, op)
	}
	return append(b, 0, 0)
}

func TestABadOperationTakesNoOtherWithIt(t *testing.T) {
	good := everyKind().Parts[0].Ops[:2]
	for why, bad := range badOps() {
		p, err := Decode(holding(good[0].append(nil), bad, good[1].append(nil)))
		if err != nil || len(p.Refused) != 1 || !reflect.DeepEqual(p.Parts[0].Ops, good) {
			t.Errorf("%s: got %+v, %v", why, p, err)
		}
	}
}

// One operation that the journal cannot read back would cost the whole folder.
func TestTheJournalReadsWhatFollowsAPeersHighestClock(t *testing.T) {
	p, err := Decode(holding((&Op{Kind: Add, Path: "a", Clock: maxClock}).append(nil)))
	if err != nil || len(p.Refused) > 0 {
		t.Fatal(err, p.Refused)
	}
	f := File{p.Parts[0].Ops}
	f.do(Op{Kind: Rename, Path: "b"})
	r := frame.Reader{Rest: AppendOps(nil, f.Ops)}
	if got := ReadOps(&r); r.Short || !reflect.DeepEqual(got, f.Ops) {
		t.Errorf("read %+v, damaged: %v", got, r.Short)
	}
}

func checkDecoded(t *testing.T, p Payload) {
	again, err := Decode(encode(p))
	if p.Refused = nil; err != nil || !reflect.DeepEqual(again, p) {
		t.Fatalf("sent on, it is %+v, %v\nwant %+v", again, err, p)
	}
	for _, part := range p.Parts {
		var f File
		for _, op := range part.Ops {
			if op.Path != "" {
				wantSafe(t, op.Path)
			}
			f.Merge(op)
		}
		if s := f.State(nil); s.Exists() {
			wantSafe(t, s.Path())
		}
		f.do(Op{Kind: Restore})
		r := frame.Reader{Rest: AppendOps(nil, f.Ops)}
		if got := ReadOps(&r); r.Short || len(r.Rest) > 0 || !reflect.DeepEqual(got, f.Ops) {
			t.Fatalf("the journal reads %+v\nwant %+v", got, f.Ops)
		}
	}
}

func FuzzPayload(f *testing.F) {
	f.Add(sample(f))
	for _, op := range badOps() {
		f.Add(holding(op))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, err := Decode(data); err == nil {
			checkDecoded(t, p)
		} else if !errors.Is(err, ErrMalformed) && !errors.Is(err, undo.ErrNewer) {
			t.Fatal(err)
		}
	})
}

// FuzzOp frames its input, so that a change of length does not spoil the payload.
func FuzzOp(f *testing.F) {
	parts := everyKind().Parts
	for _, op := range slices.Concat(parts[0].Ops, parts[1].Ops) {
		f.Add(op.append(nil))
	}
	for _, op := range badOps() {
		f.Add(op)
	}
	for _, names := range badPaths {
		for _, name := range names {
			f.Add((&Op{Kind: Add, Path: name}).append(nil))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		ReadOps(&frame.Reader{Rest: data})
		p, err := Decode(holding(data))
		if err != nil || len(p.Refused)+len(p.Parts[0].Ops) != 1 {
			t.Fatalf("got %+v, %v", p, err)
		}
		if len(p.Refused) == 0 && !bytes.Equal(encode(p), holding(data)) {
			t.Fatalf("%+v has two encodings, and so two ids", p.Parts[0].Ops[0])
		}
		checkDecoded(t, p)
	})
}
