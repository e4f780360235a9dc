// Package trace reads recorded editing sessions in the format of Joseph Gentle's
// editing-traces, and plays them into a replica.
//
// A trace counts code points, and Quire bytes. Read converts every position, so
// that playing does only the work that an editor would.
package trace

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"
	"unicode/utf8"

	"quire/collab"
	"quire/piece"
	"quire/undo"
)

// A Trace is a session, and the text that it must end at.
type Trace struct {
	End string
	// A sequential trace is a list of edits, each one commit. A concurrent one
	// is a list of changes, each after its parents.
	Edits   []piece.Edit
	Changes []undo.Change

	// When each of those was made, as far as the trace says.
	Times []time.Time
}

type transaction struct {
	Agent   int
	Time    string
	Parents []int
	Patches []patch
}

// time returns the zero time if the transaction has none that can be read.
func (txn *transaction) time() time.Time {
	at, _ := time.Parse(time.RFC3339, txn.Time)
	return at
}

type patch struct {
	pos, deleted int
	inserted     string
	time         time.Time // of its transaction
}

func (p *patch) UnmarshalJSON(data []byte) error {
	var fields []json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil || len(fields) < 3 {
		return fmt.Errorf("a patch must be [position, deleted, inserted], not %.40s", data)
	}
	return errors.Join(json.Unmarshal(fields[0], &p.pos), json.Unmarshal(fields[1], &p.deleted), json.Unmarshal(fields[2], &p.inserted))
}

// Read reads a gzipped trace.
func Read(path string) (*Trace, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var raw struct {
		StartContent, EndContent string
		Txns                     []transaction
	}
	plain, err := gzip.NewReader(file)
	if err == nil {
		err = json.NewDecoder(plain).Decode(&raw)
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a gzipped trace: %w", path, err)
	}
	t := &Trace{End: raw.EndContent}
	if isConcurrent(raw.Txns) {
		t.Changes, t.Times, err = concurrent(raw.Txns)
		return t, err
	}
	patches := []patch{{inserted: raw.StartContent}}
	for _, txn := range raw.Txns {
		for _, p := range txn.Patches {
			p.time = txn.time()
			patches = append(patches, p)
		}
	}
	patches = slices.DeleteFunc(patches, func(p patch) bool { return p.deleted == 0 && p.inserted == "" })
	for _, p := range patches {
		t.Times = append(t.Times, p.time)
	}
	t.Edits, err = inBytes("", patches)
	return t, err
}

func isConcurrent(txns []transaction) bool {
	for i, txn := range txns {
		if txn.Agent != txns[0].Agent || i > 0 && txn.Parents != nil && !slices.Equal(txn.Parents, []int{i - 1}) {
			return true
		}
	}
	return false
}

// Meta is that of every change: one author and one time, as other engines store neither.
func Meta() undo.Meta {
	return undo.Meta{Author: undo.Author{ID: 1, Name: "trace"}, Time: 1_700_000_000}
}

// Play returns a new replica that has made, or merged, the whole trace.
func (t *Trace) Play() (*collab.Replica, error) {
	r, meta := collab.New(1, piece.Text{}), Meta()
	for i := range t.Edits {
		if err := r.Edit(meta, t.Edits[i:i+1]...); err != nil {
			return nil, err
		}
	}
	return r, r.Receive(t.Changes...)
}

// inBytes converts patches to a text. It keeps the width of each code point in
// a gap buffer, since patches lie near each other.
func inBytes(text string, patches []patch) (edits []piece.Edit, err error) {
	var before, after []int // after is reversed
	offset := 0
	insert := func(s string) {
		for _, r := range s {
			before = append(before, utf8.RuneLen(r))
		}
		offset += len(s)
	}
	insert(text)
	for _, p := range patches {
		if p.pos < 0 || p.deleted < 0 || p.pos+p.deleted > len(before)+len(after) {
			return nil, fmt.Errorf("a patch at %d lies outside the text", p.pos)
		}
		for n := len(before) - 1; n >= p.pos; n-- {
			offset, after, before = offset-before[n], append(after, before[n]), before[:n]
		}
		for n := len(after) - 1; len(before) < p.pos; n-- {
			offset, before, after = offset+after[n], append(before, after[n]), after[:n]
		}
		e := piece.Edit{From: offset, To: offset, Text: p.inserted}
		for range p.deleted {
			e.To, after = e.To+after[len(after)-1], after[:len(after)-1]
		}
		insert(p.inserted)
		if e.From < e.To || e.Text != "" {
			edits = append(edits, e)
		}
	}
	return edits, nil
}
