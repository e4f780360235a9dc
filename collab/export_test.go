package collab

// Shed does now what a long merge does from time to time, and keeps only so many touches.
// With forgetful, it takes no notice of how far behind anyone was.
func (r *Replica) Shed(touches int, forgetful bool) {
	if forgetful {
		r.shedAllBut(1 << 30)
	}
	r.shedAllBut(touches)
}

// Touches returns how much state the merge holds.
func (r *Replica) Touches() int { return len(r.walker.trail) }
