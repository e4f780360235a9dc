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
// It does nothing unless the session has caught up: the owner will hear CaughtUp,
// and can then see what the log lacks.
func (s *Session) Append(payload []byte) {
	switch {
	case s.stage != live:
	case len(payload) > wire.MaxPayload:
		s.refuse(fmt.Sprintf("a change of %d bytes is too large to share; the limit is %d MiB", len(payload), wire.MaxPayload>>20))
	default:
		s.upload(seal.Header{Purpose: seal.Change}, payload)
	}
}

// Snapshot offers a payload that stands for the whole log up to at. The log is
// complete without it, so one that cannot be sent is dropped.
func (s *Session) Snapshot(at wire.Position, payload []byte) {
	if s.stage == live && s.link.CanEdit() && at.Seq > 0 && len(payload) <= wire.MaxPayload && s.first(seal.Snapshot) == nil {
		s.upload(seal.Header{Purpose: seal.Snapshot, Replaces: at}, payload)
	}
}

// Flush asks for a Flushed event, once no upload is left: each is stored or dropped.
func (s *Session) Flush() { s.flushes++ }

// End closes the link for everyone, now or at the next connection.
func (s *Session) End() { s.EndWith(nil) }

// EndWith is End with at most seal.MaxPart bytes, which every later visitor gets in its
// Ended event. If two clients end a link, the relay keeps what the first one gave.
func (s *Session) EndWith(closing []byte) {
	if s.ending {
		return
	}
	s.ending, s.closing = true, closing
	if s.connected() {
		s.upload(seal.Header{Purpose: seal.Closing}, closing)
	}
}

func (s *Session) upload(h seal.Header, payload []byte) {
	h.Last = uint16(max(0, len(payload)-1) / seal.MaxPart)
	if h.Last > 0 {
		if _, err := io.ReadFull(s.options.Random, h.Group[:]); err != nil {
			s.refuse("no randomness to seal a record with: " + err.Error())
			return
		}
	}
	u := &upload{header: h, rest: payload}
	s.uploads = append(s.uploads, u)
	if s.first(h.Purpose) == u {
		s.sendPart(u)
	}
}

func (s *Session) first(p seal.Purpose) *upload {
	for _, u := range s.uploads {
		if u.header.Purpose == p {
			return u
		}
	}
	return nil
}

func (s *Session) sendPart(u *upload) {
	n := min(len(u.rest), seal.MaxPart)
	sealed, err := s.keys.Seal(u.header, u.rest[:n])
	if err != nil {
		s.refuse(err.Error())
		return
	}
	s.lastTag++
	u.rest, u.tag, u.retryAt, u.failures = u.rest[n:], s.lastTag, 0, 0
	u.message = frame.Frame{Kind: frame.Record, N: u.tag, Data: sealed}.Append(nil)
	s.out.Send = append(s.out.Send, u.message)
}

// answered handles an Ack or a Later.
func (s *Session) answered(f frame.Frame) {
	i := slices.IndexFunc(s.uploads, func(u *upload) bool { return u.tag == f.N })
	if i < 0 || f.N == 0 {
		return
	}
	switch u := s.uploads[i]; {
	case f.Kind == frame.Later:
		u.retryAt = s.now + s.backOff(u.failures)
		u.failures++
		if u.failures == latersUntilDelayed && u.header.Purpose == seal.Change {
			s.emit(Event{Kind: Delayed, Reason: "the relay is busy or cannot write to its store"})
		}
	case u.header.Part < u.header.Last:
		u.header.Part++
		s.sendPart(u)
	default:
		s.uploads = slices.Delete(s.uploads, i, i+1)
		if u.header.Purpose == seal.Change {
			s.emit(Event{Kind: Stored, At: s.at})
		}
		if next := s.first(u.header.Purpose); next != nil {
			s.sendPart(next)
		}
	}
}

func (s *Session) retryUploads() {
	for _, u := range s.uploads {
		if u.retryAt > 0 && s.now >= u.retryAt {
			u.retryAt = 0
			s.out.Send = append(s.out.Send, u.message)
		}
	}
}
