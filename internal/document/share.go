package document

import (
	"errors"
	"fmt"
	"strings"

	"quire/collab/wire"
	"quire/internal/document/form"
	"quire/internal/protocol/session"
	"quire/internal/storage/journal"
	"quire/piece"
	"quire/undo"
)

// MaxShared is the length of the longest text that can be shared.
const MaxShared = 32 << 20

var errSharedTooLong = errors.New("a shared file can be at most 32 MiB; shorten it, or stop sharing")

// fitsShare refuses edits that make a shared file too long to be read whole again.
func (d *Document) fitsShare(edits []piece.Edit) error {
	if d.share == nil {
		return nil
	}
	growth, limit := 0, MaxShared
	for i := range edits {
		if e := &edits[i]; !e.IsFormat() {
			growth += e.Len() - (e.To - e.From)
		}
	}
	if growth <= 0 {
		return nil
	}
	if strings.HasPrefix(string(d.Encoding()), "utf-16") {
		limit /= 2
	}
	if d.Text().Len()+growth > limit {
		return errSharedTooLong
	}
	return nil
}

type shareState struct {
	link string
	view bool
	position
	noted bool // the journal has this position

	state    Connection
	reason   string // why it is offline, or why the relay puts edits off
	stopped  string // why it has given up
	inFlight bool
	wanted   *wire.Position // a snapshot
	company
}

// A Connection is the state of a shared document's line to its relay.
type Connection int

// The states of a connection.
const (
	Unshared Connection = iota
	Connecting
	Online // and has read all that the relay held at connection
	Offline
	Stopped
)

func (d *Document) startSharing(o Opening) {
	at, _ := newest[position](o.Journal.Records, journal.Relay)
	if at.Stored == nil || o.Journal.Damage != "" || !d.replica.Vector().Covers(at.Stored) {
		at = position{Stored: undo.Vector{}} // the relay may have what the journal lost
	}
	d.share = &shareState{link: o.Link, view: o.ViewOnly, position: at, noted: true, state: Connecting}
	d.share.announce = true
	d.do(Dial{at.At})
}

// Share starts a new history from the present text, under a new link. What was
// deleted before never leaves the machine.
func (d *Document) Share() error {
	switch saving, _ := d.file.Saver().Current(); {
	case d.share != nil:
		return errors.New("it is shared already")
	case d.path == "":
		return errors.New("save it under a name first")
	case d.private:
		return errors.New("a private file keeps no history, which sharing needs; share a copy from another folder")
	case d.Huge() || d.Text().Len() > MaxShared:
		return errors.New("only files up to 32 MiB can be shared")
	case form.IsQuire(d.path) && !d.Rich():
		return errors.New("it is damaged; mend and save it first")
	case d.Unmerged() || saving != nil:
		return errors.New("save it first")
	}
	saved := d.file.Rebased()
	d.keepSteps()
	d.doAfterCommit(Share{d.past.origin.ID, d.Text(), saved})
	return nil
}

// StopSharing ends the link for everyone, once the relay can be reached.
func (d *Document) StopSharing() error {
	switch {
	case d.share == nil:
		return errors.New("it is not shared")
	case d.share.view || d.share.state == Stopped:
		d.Leave() // all that can be done
	default:
		d.do(End{})
	}
	return nil
}

// Leave makes the file an ordinary one again. Others can go on using the link.
func (d *Document) Leave() {
	d.mergeSome(len(d.inbox))
	d.file.Saver().Autosave()
	d.file.Saver().AutosaveSoon()
	d.share = nil
	d.record(Link{}.Record())
	d.do(HangUp{})
}

// Link returns the link of a shared document.
func (d *Document) Link() string {
	if d.share == nil {
		return ""
	}
	return d.share.link
}

// ViewOnly reports whether the document follows a link that cannot write.
func (d *Document) ViewOnly() bool { return d.share != nil && d.share.view }

// Stranded reports whether the relay has lost a document that this window, having
// only a view link, cannot give back.
func (d *Document) Stranded() bool {
	return d.ViewOnly() && d.share.state == Online && !d.share.HasBase
}

// Connection returns the state of the line, and the reason if it is down or delayed.
func (d *Document) Connection() (Connection, string) {
	if d.share == nil {
		return Unshared, ""
	}
	return d.share.state, d.share.reason
}

// Unsent returns the number of operations that the relay is not known to hold.
func (d *Document) Unsent() int {
	if d.share == nil || d.share.view {
		return 0
	}
	return beyond(d.replica.Vector(), d.share.Stored)
}

// beyond returns how many operations of one set another lacks.
func beyond(set, other undo.Vector) (n int) {
	for replica, have := range set {
		n += max(0, have-other[replica])
	}
	return n
}

// Synced reports whether the relay holds all that this window does, and this
// window all that the relay has sent.
func (d *Document) Synced() bool {
	s := d.share
	return s != nil && s.state == Online && s.HasBase && d.merged() && d.Unsent() == 0
}

func (d *Document) stopSyncing(reason string) {
	s := d.share
	s.state, s.stopped, s.reason, s.peers = Stopped, reason, reason, nil
	d.do(HangUp{})
}

func (d *Document) lineNews(e session.Event) {
	s := d.share
	if s.state == Stopped {
		return
	}
	switch e.Kind {
	case session.Afresh:
		s.position, s.noted = position{Stored: undo.Vector{}}, false
	case session.Message:
		d.receive(e)
	case session.CaughtUp:
		if s.state == Offline {
			d.tell("Back online.")
		}
		d.file.CaughtUp()
		s.state, s.reason, s.inFlight = Online, "", false
		if d.past.refetch == fetching {
			d.historyFetched()
		}
	case session.Stored:
		if s.reason != "" {
			d.tell("The relay is storing edits again.")
		}
		s.reason, s.inFlight = "", false
	case session.Delayed:
		if e.Reason != s.reason {
			d.tell("Not sent yet: %s. Edits are kept here.", e.Reason)
		}
		s.reason = e.Reason
	case session.Offline:
		if e.Reason != s.reason { // every retry fails anew
			d.tell("Offline: %s", e.Reason)
		}
		s.state, s.reason, s.inFlight, s.wanted = Offline, e.Reason, false, nil
		d.notePosition()
	case session.Presence:
		d.meet(e.Peer, e.Payload)
	case session.Left:
		s.leave(e.Peer)
	case session.WantSnapshot:
		s.wanted = &e.At
	case session.Ended:
		d.Leave()
		d.tellEnded()
	case session.Refused:
		d.stopSyncing(e.Reason)
	}
}

func (d *Document) tellEnded() {
	d.tell("Sharing has ended. %s stays here, as an ordinary file.", d.Name())
}

func (d *Document) receive(e session.Event) {
	s := d.share
	p, err := readPayload(e.Payload)
	if err == nil && p.base != nil && p.origin.ID != d.past.origin.ID && d.past.origin.ID != LostOrigin {
		err = errors.New("the link now holds another document")
	}
	if err != nil {
		if d.badChanges(err); s.state == Stopped {
			return // a newer Quire must find this payload again
		}
	}
	for i := range p.changes {
		s.Stored.Add(&p.changes[i])
	}
	if d.inbox = append(d.inbox, p.changes...); d.past.refetch == fetching {
		d.past.fetched = append(d.past.fetched, p.changes...)
	}
	s.At, s.HasBase, s.noted = e.At, s.HasBase || p.base != nil, false
	d.restAt = d.now.Add(restAfter)
}

// notePosition journals how far the relay's log has been read. Doing so seldom
// is safe: what is read twice is merged once.
func (d *Document) notePosition() {
	if s := d.share; s != nil && !s.noted && d.merged() {
		s.noted = true
		d.record(jsonRecord(journal.Relay, s.position))
	}
}

// send gives the relay what it lacks. That one rule covers a keystroke, a week
// offline, a lost acknowledgement and a relay that has lost its disk.
func (d *Document) send() {
	s := d.share
	if s == nil || s.state == Stopped {
		return
	}
	if s.state == Online && !s.view && !s.inFlight {
		if payload := d.lacking(s.HasBase, s.Stored, nil); payload != nil {
			s.inFlight = true
			d.do(Append{payload})
		}
	}
	if s.state == Online && s.wanted != nil && d.merged() {
		// Readers who are past a snapshot never see it, so it must hold nothing
		// that the log does not: that would pass for sent.
		if payload := d.lacking(false, nil, s.Stored); payload != nil {
			d.do(Snapshot{*s.wanted, payload})
			s.wanted = nil
		}
	}
	d.announce()
}

// lacking returns a payload of what a reader lacks, out of upTo unless that is
// nil. It returns nil if that is nothing, or if the history must be read first.
func (d *Document) lacking(hasBase bool, has, upTo undo.Vector) []byte {
	if !d.hasHistory() && (!hasBase || !has.Covers(d.past.floor.Vector)) {
		if d.journal.retryAt.IsZero() { // or a journal that cannot be read is asked without pause
			d.recall()
		}
		if d.past.lost != nil && has != nil {
			d.stopSyncing(fmt.Sprintf("the relay lacks history that is lost here too (%v); stop sharing, and share again", d.past.lost))
		}
		return nil
	}
	changes := d.replica.Since(has)
	if upTo != nil {
		changes = upTo.Select(changes)
	}
	if hasBase {
		if len(changes) == 0 {
			return nil
		}
		return undo.Encode(changes)
	}
	base, err := BaseRecord(d.past.origin, d.past.floor.Text)
	if err != nil {
		d.stopSyncing(err.Error())
		return nil
	}
	return wholePayload(base.Data, changes)
}
