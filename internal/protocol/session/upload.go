package session

import (
	"fmt"
	"io"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

// latersUntilDelayed is how many Laters in a row, over about two seconds, are worth a word.
const latersUntilDelayed = 5

// upload is a payload on its way. Its records are sealed and sent one at a time,
// so a large snapshot holds up typing by one record at most.
type upload struct {
	header   seal.Header // of the record in flight
	rest     []byte      // what follows that record
	tag      uint64      // zero until the upload starts
	message  []byte      // kept in case the relay says "later"
	retryAt  time.Duration
	failures int
}

// Append adds a payload to the log, and keeps the slice until Stored or Offline.
// It does nothing unless the line has caught up: the owner will hear CaughtUp,
// and can then see what the log lacks.
func (l *Session) Append(payload []byte) {
	switch {
	case l.stage != live:
	case len(payload) > wire.MaxPayload:
		l.refuse(fmt.Sprintf("a change of %d bytes is too large to share; the limit is %d MiB", len(payload), wire.MaxPayload>>20))
	default:
		l.upload(seal.Header{Purpose: seal.Change}, payload)
	}
}

// Snapshot offers a payload that stands for the whole log up to at. The log is
// complete without it, so one that cannot be sent is dropped.
func (l *Session) Snapshot(at wire.Position, payload []byte) {
	if l.stage == live && l.link.CanEdit() && at.Seq > 0 && len(payload) <= wire.MaxPayload && l.first(seal.Snapshot) == nil {
		l.upload(seal.Header{Purpose: seal.Snapshot, Replaces: at}, payload)
	}
}

// Flush asks for a Flushed event, once no upload is left: each is stored or dropped.
func (l *Session) Flush() { l.flushes++ }

// End closes the link for everyone, now or at the next connection.
func (l *Session) End() {
	if !l.ending && l.connected() {
		l.upload(seal.Header{Purpose: seal.Closing}, nil)
	}
	l.ending = true
}

func (l *Session) upload(h seal.Header, payload []byte) {
	h.Last = uint16(max(0, len(payload)-1) / seal.MaxPart)
	if h.Last > 0 {
		if _, err := io.ReadFull(l.options.Random, h.Group[:]); err != nil {
			l.refuse("no randomness to seal a record with: " + err.Error())
			return
		}
	}
	u := &upload{header: h, rest: payload}
	l.uploads = append(l.uploads, u)
	if l.first(h.Purpose) == u {
		l.sendPart(u)
	}
}

func (l *Session) first(p seal.Purpose) *upload {
	for _, u := range l.uploads {
		if u.header.Purpose == p {
			return u
		}
	}
	return nil
}

func (l *Session) sendPart(u *upload) {
	n := min(len(u.rest), seal.MaxPart)
	sealed, err := l.keys.Seal(u.header, u.rest[:n])
	if err != nil {
		l.refuse(err.Error())
		return
	}
	l.lastTag++
	u.rest, u.tag, u.retryAt, u.failures = u.rest[n:], l.lastTag, 0, 0
	u.message = frame.Frame{Kind: frame.Record, N: u.tag, Data: sealed}.Append(nil)
	l.out.Send = append(l.out.Send, u.message)
}

// answered handles an Ack or a Later.
func (l *Session) answered(f frame.Frame) {
	i := slices.IndexFunc(l.uploads, func(u *upload) bool { return u.tag == f.N })
	if i < 0 || f.N == 0 {
		return
	}
	switch u := l.uploads[i]; {
	case f.Kind == frame.Later:
		u.retryAt = l.now + l.backOff(u.failures)
		u.failures++
		if u.failures == latersUntilDelayed && u.header.Purpose == seal.Change {
			l.emit(Event{Kind: Delayed, Reason: "the relay is busy or cannot write to its store"})
		}
	case u.header.Part < u.header.Last:
		u.header.Part++
		l.sendPart(u)
	default:
		l.uploads = slices.Delete(l.uploads, i, i+1)
		if u.header.Purpose == seal.Change {
			l.emit(Event{Kind: Stored, At: l.at})
		}
		if next := l.first(u.header.Purpose); next != nil {
			l.sendPart(next)
		}
	}
}

func (l *Session) retryUploads() {
	for _, u := range l.uploads {
		if u.retryAt > 0 && l.now >= u.retryAt {
			u.retryAt = 0
			l.out.Send = append(l.out.Send, u.message)
		}
	}
}
