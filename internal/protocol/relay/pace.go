package relay

import "time"

const (
	// Up to this many readers, what arrives during one commit is enough to make up the next.
	smallAudience = 64
	// This is a few times what one message costs to send, so a large audience takes only part of a core.
	gapPerReader = 30 * time.Microsecond
	longestGap   = 50 * time.Millisecond
)

// Gap returns how long after the start of the job before this one should start.
// A message to each reader costs much the same for one record as for many, so a large
// audience has them gathered. It is zero for a small one, a lone writer, and readers.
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
	writer  ConnID // of its first record
	others  int    // records of other connections
	readers int    // of the document that has most
}

func (r *Relay) paceOf(writes []*write) (p pace) {
	for _, w := range writes {
		if d := r.docs[w.doc]; d != nil {
			p.readers = max(p.readers, len(d.conns))
		}
		if p.writer == 0 {
			p.writer = w.conn
		} else if w.conn != p.writer && w.conn != 0 {
			p.others++
		}
	}
	return p
}

func (p pace) gap(next pace) time.Duration {
	alone := p.others+next.others == 0 && (p.writer == 0 || p.writer == next.writer)
	if next.writer == 0 || alone {
		return 0
	}
	return min(time.Duration(max(0, next.readers-smallAudience))*gapPerReader, longestGap)
}
