package relay

// Stats are a relay's figures, for metrics.
type Stats struct {
	// As things stand.
	Connections int
	Documents   int   // with a connection
	QueuedBytes int   // waiting for a commit
	StoredBytes int64 // what counts against Limits.Storage, as the last Job saw it

	// Since the relay started.
	Accepted  uint64 // connections
	Records   uint64 // acknowledged
	Commits   uint64
	Failures  uint64 // jobs in which the store failed
	Messages  uint64 // sent
	SentBytes uint64
	Shed      uint64 // records told "later", and connections told that the relay is busy
	Refused   uint64 // connections
	TimedOut  uint64 // connections that were silent, or did not read
	Expired   uint64 // documents
}

// Stats returns the relay's figures. It is not an input, and changes nothing.
func (r *Relay) Stats() Stats {
	s := r.stats
	s.Connections, s.Documents, s.QueuedBytes = len(r.conns), len(r.docs), r.queued
	return s
}

func (s *Stats) countJob(j *Job) {
	if j.counted {
		s.StoredBytes = j.stored
	}
	if j.failed {
		s.Failures++
	}
	s.Commits += j.commits
	for _, w := range j.writes {
		if w.result.verdict == dropped {
			s.Expired++
		}
	}
}
