package relay

import "time"

const (
	gapPerRecord = 10 * time.Millisecond
	longestGap   = 50 * time.Millisecond
)

// Gap returns how long after the start of the job before this one should start.
// A commit, and a message to each reader, cost much the same for one record as for
// many, so a busy relay gathers them. It is zero for a lone writer, and for readers.
// The shell may wait out what is left of it, and then call Extend.
func (j *Job) Gap() time.Duration { return j.gap }

// Extend adds the records that have arrived since Take to a job that has yet to Run.
func (r *Relay) Extend(j *Job) {
	taken := r.next.writes[:min(len(r.next.writes), writesPerJob-len(j.writes))]
	for _, w := range taken {
		r.queued -= len(w.record.Sealed)
	}
	j.writes, r.next.writes = append(j.writes, taken...), r.next.writes[len(taken):]
	clear(taken)
}

// pace is what the last commit tells of the load.
type pace struct {
	writer ConnID // of its first record
	others int    // records of other connections
}

func (r *Relay) paceOf(writes []*write) (p pace) {
	for _, w := range writes {
		if p.writer == 0 {
			p.writer = w.conn
		} else if w.conn != p.writer && w.conn != 0 {
			p.others++
		}
	}
	return p
}

func (p pace) gap(next pace) time.Duration {
	if next.writer == 0 {
		return 0
	}
	others := p.others + next.others
	if p.writer != 0 && p.writer != next.writer {
		others++
	}
	return min(time.Duration(others)*gapPerRecord, longestGap)
}
