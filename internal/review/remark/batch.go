package remark

import "quire/undo"

// A Batch is records of one text, and notes that never leave this machine. Any part may be missing.
type Batch struct {
	Records []*Record `json:",omitempty"`
	Places  *Places   `json:",omitempty"`
	Apart   *Apart    `json:",omitempty"`
	Seen    *Seen     `json:",omitempty"`
}

// Empty reports whether all of them are.
func (b *Batch) Empty() bool {
	return len(b.Records) == 0 && b.Places == nil && b.Apart == nil && b.Seen == nil
}

// Places says where threads stood in a recent version, so that opening need not read back to their anchors.
type Places struct {
	Heads   []undo.ID `json:",omitempty"`
	Threads []Place   `json:",omitempty"`
}

// A Place is where one thread stood.
type Place struct {
	Thread     ID
	Rev, Round int `json:",omitempty"` // of its opening record and its verdict, either of which may anchor it afresh
	From, To   int
	Gone       bool `json:",omitempty"`
}

// Apart is the work that this machine did without seeing other people's.
type Apart struct {
	Spans   []Span      `json:",omitempty"`
	Checked undo.Vector `json:",omitempty" scrub:"id"` // all that has been searched for collisions with it
}

// A Span is a replica's operations from one on. Unless To is 0, they end before that counter.
type Span struct {
	From undo.ID
	To   int   `json:",omitempty"`
	Time int64 // when it began
}

// Seen is what the user last had on screen.
type Seen struct {
	Heads   []undo.ID   `json:",omitempty"`
	Text    undo.Vector `json:",omitempty" scrub:"id"`
	Records undo.Vector `json:",omitempty" scrub:"id"` // by the First of their ids
	Time    int64
}

// News is what a store has to say of a text's review.
type News struct {
	Batch
	Stored  int    `json:",omitempty"` // how many batches this answers
	Unsent  int    `json:",omitempty"` // records that the relay has not acknowledged
	Failure string `json:",omitempty" scrub:"words"`
}

// Lacks reports whether a record is news to a reader who has seen this, or with nil, nothing.
func (s *Seen) Lacks(r *Record, reader undo.Author) bool {
	return r.Author.ID != reader.ID && r.Kind != Collision && (s == nil || !s.Records.Has(r.ID.First))
}

// Vector returns the Records of one who has seen some.
func Vector(records []*Record) undo.Vector {
	v := undo.Vector{}
	for _, r := range records {
		if first := r.ID.First; r.ID.Second == (undo.ID{}) {
			v[first.Replica] = max(v[first.Replica], first.Counter+1)
		}
	}
	return v
}

// EncodeAll returns the encoding of each record.
func EncodeAll(records []*Record) (lines [][]byte) {
	for _, r := range records {
		lines = append(lines, r.Encode())
	}
	return lines
}

// Union returns some records, and then those of others whose ids they lack.
func Union(records, others []*Record) []*Record {
	has := map[ID]bool{}
	for _, r := range records {
		has[r.ID] = true
	}
	for _, r := range others {
		if !has[r.ID] {
			records = append(records, r)
		}
	}
	return records
}
