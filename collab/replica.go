package collab

import (
	"encoding/binary"
	"maps"
	"slices"

	"github.com/cespare/xxhash/v2"

	"quire/piece"
	"quire/undo"
)

// A Replica is one copy of a shared text.
type Replica struct {
	id     uint64
	table  *piece.Table
	draft  *draft        // stands in for the table while many changes are merged with no follower
	base   *piece.Text   // nil if opened from a later checkpoint
	stored *piece.Source // the base, if it is in a store
	follow func(Applied)
	history
	pending

	local   undo.Change // scratch for Edit
	parents []int       // scratch for admit
}

// history is all that a replica knows of its past.
type history struct {
	log        *undo.Log
	floorHeads []undo.ID
	latest     undo.ID // the log's last operation
	graph      *graph
	cuts       cuts
	walker     *walker
}

// Applied tells of one edit that a replica has just made to its text.
type Applied struct {
	Edit   piece.Edit
	Old    piece.Text   // the edit's range, as it was
	Change *undo.Change // what caused it; valid only during the call
}

// New returns a replica of a base text. The id must be random and new: two
// replicas that write under one id can never be merged. With 0 it only receives.
func New(id uint64, base piece.Text) *Replica {
	return Open(id, undo.Checkpoint{Text: base})
}

// Open returns a replica that goes on from a checkpoint, without the history
// before it. The id must be new, as for [New].
func Open(id uint64, c undo.Checkpoint) *Replica {
	r := &Replica{id: id, table: piece.NewTable(c.Text), history: historyFrom(c.Version, c.Text.Len())}
	if len(c.Heads) > 0 {
		return r
	}
	r.base = &c.Text
	for span := range c.Text.Spans() {
		if span.Offset == 0 && span.To == c.Text.Len() {
			r.stored = span.Source
		}
		break
	}
	return r
}

func historyFrom(floor undo.Version, size int) history {
	log := undo.NewLog(floor.Vector)
	return history{log: log, floorHeads: floor.Heads, graph: &graph{log: log}, cuts: cuts{{size: size}}}
}

// Text returns the present text, in constant time.
func (r *Replica) Text() piece.Text { return r.table.Snapshot() }

// Vector returns the operations that the text is the merge of.
func (r *Replica) Vector() undo.Vector { return r.log.Vector() }

// Floor returns the operations that are known only by a checkpoint, until a [Replica.Recall].
func (r *Replica) Floor() undo.Vector { return maps.Clone(r.log.Floor()) }

// Since returns the operations above the floor that v lacks, each after its
// parents. With nil it returns them all. They must not be changed.
func (r *Replica) Since(v undo.Vector) []undo.Change { return r.log.Since(v) }

// Next returns the id that the replica's next operation will have.
func (r *Replica) Next() undo.ID { return undo.ID{Replica: r.id, Counter: r.log.Next(r.id)} }

// Heads returns the operations that no other has seen, in order of id. They
// name the present version.
func (r *Replica) Heads() []undo.ID { return r.appendHeads(nil) }

func (r *Replica) appendHeads(ids []undo.ID) []undo.ID {
	if r.graph.length == 0 {
		return append(ids, r.floorHeads...)
	}
	if len(r.graph.heads) == 1 {
		return append(ids, r.latest)
	}
	for _, head := range r.graph.heads {
		ids = append(ids, r.log.ID(head))
	}
	slices.SortFunc(ids, undo.ID.Compare)
	return ids
}

// Checkpoint returns the present version and its text.
func (r *Replica) Checkpoint() undo.Checkpoint {
	return undo.Checkpoint{Version: undo.Version{Heads: r.Heads(), Vector: r.log.Vector()}, Text: r.Text()}
}

// Follow has f called after each edit to the text, whoever made it. It must not
// call the replica's methods that edit or merge.
func (r *Replica) Follow(f func(Applied)) { r.follow = f }

// Count hands the table the index of a source, as [piece.Table.Count] does.
func (r *Replica) Count(s *piece.Source, index piece.Index) error { return r.table.Count(s, index) }

// Rest frees the state of the last merge, and gathers a text that edits have
// left in many small pieces. Call it when nobody is typing.
func (r *Replica) Rest() {
	r.walker = nil
	r.table.Flatten()
}

// Hash returns a hash of a text's bytes and properties, by which replicas at
// one version can check that they agree. Every release gives the same hash.
func Hash(t piece.Text) (uint64, error) {
	h := xxhash.New()
	if _, err := t.WriteTo(h); err != nil {
		return 0, err
	}
	var b []byte
	for run := range t.Runs(0, t.Len()+1) {
		b = binary.AppendUvarint(b[:0], uint64(run.To))
		for key, value := range run.Props.All() {
			b = append(binary.AppendUvarint(b, uint64(len(key))), key...)
			b = append(binary.AppendUvarint(b, uint64(len(value))), value...)
		}
		_, _ = h.Write(b) // a hash never fails
	}
	return h.Sum64(), nil
}
