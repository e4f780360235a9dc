package collab

import "math"

// Shed does now what a long merge does from time to time, and keeps only so many touches.
// With forgetful, it takes no notice of how far behind anyone was.
func (r *Replica) Shed(touches int, forgetful bool) {
	if w := r.walker; forgetful && w != nil && w.done == r.graph.length {
		w.prepare(r.graph.heads)
		w.reach = math.MaxInt
	}
	r.shedAllBut(touches)
}

// Touches returns how much state the merge holds.
func (r *Replica) Touches() int { return len(r.walker.trail) }
