package foldersync

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/share/catalog"
	"quire/internal/share/tree"
	"quire/undo"
)

// An uplink is a folder's state towards its relay.
type uplink struct {
	env     *Env
	index   *index
	windows *Windows

	link      record.Link
	log       string // the link's id
	viewOnly  bool
	commenter bool
	state     participant.Connection
	reason    string
	ended     bool

	// What this process's own connection has shown the relay to hold.
	at       wire.Position
	named    bool
	stored   map[tree.ID]*catalog.Stored
	unstored map[tree.ID]bool // those that the journal has otherwise, if this process wrote last
	writer   uint64
	syncedAt int64

	inbox    []incoming
	unsent   map[tree.ID]bool
	live     map[tree.ID][]undo.Change // from open documents, which the journal may not have yet
	inFlight bool
	sentSize int // of the last payload
}

// An incoming is a part of a payload, with its text decoded.
type incoming struct {
	tree.Part
	name string
	text participant.Payload
}

func newUplink(env *Env, x *index, windows *Windows) *uplink {
	return &uplink{
		env: env, index: x, windows: windows, writer: env.Random(),
		stored: map[tree.ID]*catalog.Stored{}, unstored: map[tree.ID]bool{}, unsent: map[tree.ID]bool{}, live: map[tree.ID][]undo.Change{},
	}
}

// follow connects to a link, if that is news or the journal has lost some of its log.
func (u *uplink) follow(link record.Link, rewound bool) {
	if link == u.link && !rewound {
		if u.index.reloaded {
			u.reviewAll()
		}
		return
	}
	reason := u.reason
	if u.state != participant.Unshared {
		u.env.Relay(participant.HangUp{})
		u.disconnect("")
	}
	parsed, err := wire.ParseLink(link.URL)
	u.link, u.state, u.ended = link, participant.Unshared, false
	if err != nil {
		u.reason = reason
		clear(u.unsent)
		return
	}
	u.log, u.viewOnly, u.state = parsed.ID().String(), !parsed.CanEdit(), participant.Connecting
	u.commenter = u.viewOnly && parsed.CanComment()
	u.forget()
	if read, err := catalog.Get[catalog.Relay](u.index.Catalog); u.index.check(err) && read.Log == u.log && !rewound {
		stored, err := u.index.Stored()
		if u.index.check(err) {
			u.at, u.named, u.syncedAt, u.stored = read.At, read.Named, read.Time, stored
			u.writer = cmp.Or(read.Writer, u.writer)
			clear(u.unstored)
		}
	}
	u.reviewAll()
	u.windows.tellPositions()
	u.env.Relay(participant.Dial{Resume: u.at})
}

// forget starts from a log that holds nothing.
func (u *uplink) forget() {
	u.at, u.named, u.stored, u.writer = wire.Position{}, false, map[tree.ID]*catalog.Stored{}, 0
}

func (u *uplink) reviewAll() {
	clear(u.unsent) // it may name files of a commit that failed
	for _, f := range u.index.files {
		u.review(f)
	}
}

// review notes whether the relay lacks any of a file.
func (u *uplink) review(f *catalog.File) {
	has := u.storedOf(f.ID)
	lacks := f.HasBase && !has.Base || !has.Text.Covers(f.Text) || len(lackingOps(f, has)) > 0 || len(lackingBlobs(f, has)) > 0
	if lacks && !u.viewOnly {
		u.unsent[f.ID] = true
	} else {
		delete(u.unsent, f.ID)
	}
}

// storedOf returns what the relay holds of a file, only to be read.
func (u *uplink) storedOf(id tree.ID) *catalog.Stored { return cmp.Or(u.stored[id], &catalog.Stored{}) }

func (u *uplink) synced() bool {
	return u.state == participant.Online && !u.inFlight && len(u.unsent) == 0 && (u.named || u.viewOnly)
}

func (u *uplink) handle(e session.Event) {
	if u.state == participant.Stopped || u.state == participant.Unshared {
		return
	}
	switch e.Kind {
	case session.Afresh:
		u.forget()
		u.reviewAll()
		u.windows.tellPositions()
	case session.Message:
		u.receive(e)
		if u.state == participant.Online { // the position may be stored only once the relay has gone
			u.syncedAt = u.env.Now().Unix()
		}
	case session.CaughtUp:
		u.state, u.reason, u.inFlight = participant.Online, "", false
		u.syncedAt = u.env.Now().Unix()
		u.windows.broadcast(e)
	case session.Stored:
		u.reason, u.inFlight = "", false
		u.windows.acknowledge()
	case session.Delayed:
		u.reason = e.Reason
		u.windows.broadcast(e)
	case session.Offline:
		u.disconnect(e.Reason)
		u.windows.broadcast(e)
	case session.Presence, session.Left:
		u.windows.meet(e)
	case session.Refused:
		u.stop(e.Reason)
	case session.Ended:
		u.disconnect("")
		u.state, u.ended = participant.Stopped, true
		u.reason = cmp.Or(e.Reason, "the link has been ended")
	}
}

func (u *uplink) disconnect(reason string) {
	u.state, u.reason, u.inFlight = participant.Offline, reason, false
	clear(u.live)
	u.windows.disconnect()
}

func (u *uplink) stop(reason string) {
	u.disconnect(reason)
	u.state = participant.Stopped
	u.env.Relay(participant.HangUp{})
	u.windows.broadcast(session.Event{Kind: session.Refused, Reason: reason})
}

// receive passes a payload to the open documents at once, and keeps it for the next pass.
func (u *uplink) receive(e session.Event) {
	payload, err := tree.Decode(e.Payload)
	parts := []incoming{{name: payload.Name}}
	for _, part := range payload.Parts {
		in := incoming{Part: part}
		if len(part.Text) > 0 {
			var unreadable error
			in.text, unreadable = participant.ReadPayload(part.Text)
			err = errors.Join(err, unreadable)
		}
		parts = append(parts, in)
	}
	if errors.Is(err, undo.ErrNewer) { // a newer Quire must find this payload again
		u.stop("the folder was changed by a newer Quire; upgrade to go on")
		return
	}
	if err := cmp.Or(append(payload.Refused, err)...); err != nil {
		u.env.tell(true, "A peer's change was refused: %v.", err)
	}
	u.at, u.named = e.At, u.named || payload.Name != ""
	u.inbox = append(u.inbox, parts...)
	for i := range parts[1:] {
		in := &parts[i+1]
		u.noteStored(in)
		if len(in.text.Changes) > 0 {
			u.windows.pass(in.File, in.Text)
		}
	}
}

func (u *uplink) noteStored(in *incoming) {
	s := u.storedOf(in.File)
	u.stored[in.File], u.unstored[in.File] = s, true
	var ops, blobs []tree.OpID
	for _, op := range in.Ops {
		ops = append(ops, op.ID)
	}
	for _, blob := range in.Blobs {
		blobs = append(blobs, blob.Of)
	}
	s.Ops.Add(ops...)
	s.Blobs.Add(blobs...)
	s.Base = s.Base || in.text.Base != nil
	for i := range in.text.Changes {
		if s.Text == nil {
			s.Text = undo.Vector{}
		}
		s.Text.Add(&in.text.Changes[i])
	}
	if f := u.index.files[in.File]; f != nil {
		u.review(f)
	}
}

// intake journals the inbox, or as much as the budget allows, and commits.
func (u *uplink) intake(work *budget) {
	x, n := u.index, 0
	for ; n < len(u.inbox) && work.left(); n++ {
		if in := &u.inbox[n]; in.name != "" {
			x.settings.Name = cmp.Or(x.settings.Name, in.name)
		} else if !in.Empty() && u.take(x.file(in.File), in) {
			work.spend(fileCost/4 + len(in.Text)/4000)
		}
	}
	if n > 0 {
		x.commit()
	}
	if x.err == nil {
		u.inbox = slices.Delete(u.inbox, 0, n)
	}
}

// take adds what is new in a part to its file, and reports whether there was any.
func (u *uplink) take(f *catalog.File, in *incoming) (isNew bool) {
	for _, op := range in.Ops {
		isNew = f.Merge(op) || isNew
	}
	for _, blob := range in.Blobs {
		if op := f.Find(blob.Of); op != nil && op.Blob != nil && !slices.Contains(f.Blobs, blob.Of) {
			u.index.addBlob(f, blob.Of, blob.Data)
			isNew = true
		}
	}
	var records []record.Record
	if in.text.Base != nil && !f.HasBase {
		records = append(records, record.Record{Kind: record.BaseKind, Data: in.text.Base})
	}
	if changes := participant.Beyond(f.Text, in.text.Changes); len(changes) > 0 {
		records = append(records, record.Changes(changes))
	}
	if len(records) > 0 {
		u.index.record(f, records...)
	}
	isNew = isNew || len(records) > 0
	if isNew {
		u.index.update(f, true)
	}
	return isNew
}

// storePosition journals how far the log has been read. The inbox must be empty.
//
// The position and every file's Stored must come from one connection, or a relay that
// is restored from a backup could pass for holding what it has lost. So if another
// process wrote last, all of them are compared.
func (u *uplink) storePosition() {
	x := u.index
	old, err := catalog.Get[catalog.Relay](x.Catalog)
	if u.state == participant.Online {
		u.syncedAt = u.env.Now().Unix()
	}
	if !x.check(err) || u.log == "" || len(u.inbox) > 0 || old.Log == u.log && old.At == u.at && u.syncedAt-old.Time < 60 {
		return
	}
	if old.Writer != u.writer || u.writer == 0 {
		journalled, err := x.Stored()
		x.check(err)
		for _, ids := range []map[tree.ID]*catalog.Stored{journalled, u.stored} {
			for id := range ids {
				u.unstored[id] = journalled[id] == nil || !bytes.Equal(journalled[id].Encode(), u.storedOf(id).Encode())
			}
		}
	}
	for id, differs := range u.unstored {
		if differs {
			x.SetStored(id, u.storedOf(id))
		}
	}
	clear(u.unstored)
	u.writer = u.env.Random() | 1 // if the commit fails, this matches nothing
	catalog.Set(x.Catalog, catalog.Relay{Log: u.log, At: u.at, Named: u.named, Writer: u.writer, Time: u.syncedAt})
}
