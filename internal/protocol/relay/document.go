package relay

import (
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

// recentSize is where the frames kept in memory start over.
const recentSize = 64 << 10

// document is what the connections to one document share.
type document struct {
	id    wire.ID
	conns []*conn
	summary

	// The frames of the log's last len(starts) entries. They are only appended
	// to, so that every connection can be sent a slice of them.
	recent []byte
	starts []int
	grew   bool // since the last tidy

	notices    []notice // the latest of each peer, oldest first
	lastNotice uint64

	asked ConnID // for a snapshot
	askAt time.Time
}

// notice is a Presence or Left frame. Connections follow the notices with a
// cursor, as they do the log, so a slow one skips what was superseded.
type notice struct {
	number uint64
	peer   ConnID
	left   bool
	frame  []byte
}

// learn takes in the head as a job saw it, and reports whether there is news.
// fresh is the log's last record, if the job just appended it as a whole payload.
func (d *document) learn(s summary, fresh []byte) bool {
	news := s.seq != d.seq || s.closing != nil
	if news && (fresh == nil || s.seq != d.seq+1 || len(d.recent) > recentSize || d.allSent()) {
		d.recent, d.starts = nil, nil
	}
	if fresh != nil {
		d.starts, d.grew = append(d.starts, len(d.recent)), true
		d.recent = frame.Frame{Kind: frame.Record, N: s.seq, Data: fresh}.Append(d.recent)
	}
	d.summary = s
	return news
}

// allSent reports whether no connection still needs the recent frames.
func (d *document) allSent() bool {
	return !slices.ContainsFunc(d.conns, func(c *conn) bool { return !c.cursor.reached(d.seq) })
}

// after returns the frames from c to the end of the log, or nil if only the store has them.
func (d *document) after(c cursor) []byte {
	if behind := d.seq - c.seq; !c.inSnapshot && c.part == 0 && behind <= uint64(len(d.starts)) {
		return slices.Clip(d.recent[d.starts[len(d.starts)-int(behind)]:])
	}
	return nil
}

func (d *document) announce(f frame.Frame) {
	d.lastNotice++
	n := notice{number: d.lastNotice, peer: ConnID(f.N), left: f.Kind == frame.Left, frame: f.Append(nil)}
	d.notices = append(slices.DeleteFunc(d.notices, func(old notice) bool { return old.peer == n.peer }), n)
}

// appendNotices adds those that c has not seen, as many as fit.
func (d *document) appendNotices(message []byte, c *conn) []byte {
	first := len(d.notices)
	for first > 0 && d.notices[first-1].number > c.noticed {
		first--
	}
	for _, n := range d.notices[first:] {
		if len(message) >= batchSize {
			break
		}
		c.noticed = n.number
		if n.peer != c.id {
			message = append(message, n.frame...)
		}
	}
	return message
}

// tidy frees what no connection needs any more.
func (d *document) tidy() {
	if !d.grew {
		d.recent, d.starts = nil, nil
	}
	d.grew = false
	seen := d.lastNotice
	for _, c := range d.conns {
		if c.noticed > 0 { // one that has heard of nobody need not hear who left
			seen = min(seen, c.noticed)
		}
	}
	d.notices = slices.DeleteFunc(d.notices, func(n notice) bool { return n.left && n.number <= seen })
}
