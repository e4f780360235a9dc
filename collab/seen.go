package collab

import "quire/undo"

// Seen returns the operations of the version with the given heads. It reports
// false if the replica lacks that version, or it lies behind the checkpoint.
func (r *Replica) Seen(heads []undo.ID) (undo.Vector, bool) {
	version, state := r.resolve(nil, heads)
	if state != ready {
		return nil, false
	}
	seen := r.log.Vector()
	r.graph.diff(r.graph.heads, version, 0, func(from, to int, _ sides) bool {
		for _, c := range r.log.Changes(from, to) {
			seen[c.ID.Replica] = min(seen[c.ID.Replica], c.ID.Counter)
		}
		return true
	})
	return seen, true
}
