package peer

import (
	"time"

	"quire/internal/review/remark"
	"quire/internal/review/unseen"
	"quire/internal/text/ranges"
)

// A Change is what someone else did to a range of the text. A deletion has the byte after it.
type Change struct {
	Range
	Author   string
	AuthorID uint64 // as in Person
	Time     time.Time
	Added    bool   // they wrote the range
	Deleted  string // the start of what they deleted there
	Summary  string // such as "deleted “two”"
}

// MarkSeen notes in the [Store] that the user has seen the text and the threads as they are now.
func (p *Peer) MarkSeen() {
	p.s.mu.Lock()
	defer p.s.mu.Unlock()
	seen := &remark.Seen{Text: p.me.Replica().Vector(), Time: time.Now().Unix()}
	if p.threads != nil {
		seen.Records = remark.Vector(p.threads.Records())
	}
	p.s.keep(seenRecord(p.file.origin.ID, seen))
}

// Unseen returns what others have changed since an earlier peer's last MarkSeen. It replays the whole history.
func (p *Peer) Unseen() (changes []Change) {
	p.s.mu.Lock()
	defer p.s.mu.Unlock()
	seen := p.s.remarks.seen[p.file.origin.ID]
	if seen == nil {
		return nil
	}
	for _, place := range unseen.Places(new(ranges.Of(unseen.Since(p.me, seen.Text)...))) {
		c := place.Value
		changes = append(changes, Change{Range{place.From, place.To}, c.Author.Name, c.Author.ID, time.Unix(c.Time, 0), c.Added, string(c.Deleted), c.Summary()})
	}
	return changes
}
