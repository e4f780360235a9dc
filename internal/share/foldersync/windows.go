package foldersync

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/share/report"
	"quire/internal/share/tree"
)

// A Window names one open document of this process. It is never 0.
type Window uint64

// Windows stands in for the relay, towards the folder's open documents. Each works as it
// would with a link of its own, and gets the part of every event that concerns its file.
type Windows struct {
	env    *Env
	index  *index
	uplink *uplink

	open      map[Window]*window
	focus     Window
	id        uint64 // of this process, in presences
	announced []byte
	others    map[uint64]*presence // by the key of the connection
	closed    func(tree.ID)        // told when a file's last document has gone
}

type window struct {
	file     tree.ID
	saves    bool // it keeps its file up to date itself
	presence []byte
	given    bool // changes that are not sent yet
	sent     bool // and that the relay has not acknowledged
}

// A presence is another process's, with the line of its cursor.
type presence struct {
	tree.Presence
	line int
}

const maxPeople = 1000

func newWindows(env *Env, x *index) *Windows {
	return &Windows{env: env, index: x, open: map[Window]*window{}, id: env.Random(), others: map[uint64]*presence{}, closed: func(tree.ID) {}}
}

// Do does an effect of the document that has a file open. With saves, that document
// writes the file, and takes in changes to it.
func (w *Windows) Do(from Window, file tree.ID, saves bool, effect participant.Effect) {
	open := w.open[from]
	if _, dials := effect.(participant.Dial); dials {
		w.open[from] = &window{file: file, saves: saves}
		w.greet(from)
	} else if open == nil {
		return
	}
	switch e := effect.(type) {
	case participant.HangUp:
		delete(w.open, from)
		w.closed(open.file)
	case participant.Announce:
		open.presence = e.Presence
	case participant.Append:
		// If the folder is offline, the document is about to hear that, and will send it again.
		if payload, err := participant.ReadPayload(e.Payload); err == nil && w.uplink.state == participant.Online {
			w.uplink.live[open.file] = append(w.uplink.live[open.file], payload.Changes...)
			open.given = true
		}
	}
}

// Focus says which document is on screen. It may be none of the folder's.
func (w *Windows) Focus(on Window) { w.focus = on }

// greet tells a document all that the connection has said so far.
func (w *Windows) greet(to Window) {
	u, file := w.uplink, w.open[to].file
	w.tellPosition(to)
	for _, in := range u.inbox {
		if in.File == file && len(in.text.Changes) > 0 {
			w.deliver(to, session.Event{Kind: session.Message, Payload: in.Text})
		}
	}
	switch u.state {
	case participant.Online:
		w.deliver(to, session.Event{Kind: session.CaughtUp})
	case participant.Offline:
		w.deliver(to, session.Event{Kind: session.Offline, Reason: u.reason})
	case participant.Stopped:
		w.deliver(to, session.Event{Kind: session.Refused, Reason: u.reason})
	}
	for _, key := range slices.Sorted(maps.Keys(w.others)) {
		if p := w.others[key]; p.File != nil && *p.File == file {
			w.deliver(to, session.Event{Kind: session.Presence, Peer: key, Payload: p.Text})
		}
	}
}

func (w *Windows) deliver(to Window, e session.Event) { w.env.Deliver(to, document.Event{Relay: &e}) }

func (w *Windows) all() []Window { return slices.Sorted(maps.Keys(w.open)) }

// tellPosition says that the relay has the base, since the folder sends that if need be.
func (w *Windows) tellPosition(to Window) {
	stored := maps.Clone(w.uplink.storedOf(w.open[to].file).Text)
	w.env.Deliver(to, document.Event{Relayed: &record.Position{Stored: stored, HasBase: true}})
}

func (w *Windows) tellPositions() {
	for _, to := range w.all() {
		w.tellPosition(to)
	}
}

func (w *Windows) broadcast(e session.Event) {
	for _, to := range w.all() {
		w.deliver(to, e)
	}
}

func (w *Windows) toFile(file *tree.ID, e session.Event) {
	for _, to := range w.all() {
		if file != nil && w.open[to].file == *file {
			w.deliver(to, e)
		}
	}
}

func (w *Windows) pass(file tree.ID, payload []byte) {
	if w.has(file) {
		w.toFile(&file, session.Event{Kind: session.Message, Payload: payload})
	}
}

func (w *Windows) has(file tree.ID) bool {
	for _, open := range w.open {
		if open.file == file {
			return true
		}
	}
	return false
}

func (w *Windows) saves(file tree.ID) bool {
	for _, open := range w.open {
		if open.file == file && open.saves {
			return true
		}
	}
	return false
}

func (w *Windows) sent() {
	for _, open := range w.open {
		open.sent, open.given = open.given, false
	}
}

func (w *Windows) acknowledge() {
	for _, to := range w.all() {
		if open := w.open[to]; open.sent {
			open.sent = false
			w.deliver(to, session.Event{Kind: session.Stored})
		}
	}
}

func (w *Windows) disconnect() {
	for _, open := range w.open {
		open.sent, open.given = false, false
	}
	for _, key := range slices.Sorted(maps.Keys(w.others)) {
		w.leave(key)
	}
	w.announced = nil
}

// announce tells the others which file is on screen here. A command that only syncs is not seen.
func (w *Windows) announce() {
	if w.env.Watch == nil || w.uplink.state != participant.Online {
		return
	}
	mine := tree.Presence{Process: w.id, Author: w.env.Author}
	if open := w.open[w.focus]; open != nil && open.presence != nil {
		mine.File, mine.Text = &open.file, open.presence
	}
	if data, err := json.Marshal(mine); err == nil && !bytes.Equal(data, w.announced) {
		w.announced = data
		w.env.Relay(participant.Announce{Presence: data})
	}
}

func (w *Windows) leave(key uint64) {
	if old := w.others[key]; old != nil {
		delete(w.others, key)
		w.toFile(old.File, session.Event{Kind: session.Left, Peer: key})
	}
}

func (w *Windows) meet(e session.Event) {
	var news presence
	if e.Kind == session.Left || json.Unmarshal(e.Payload, &news) != nil || news.Process == w.id {
		w.leave(e.Peer)
		return
	}
	for key, old := range w.others {
		if news.Outdates(&old.Presence, key == e.Peer) {
			w.leave(key)
		}
	}
	if len(w.others) >= maxPeople && w.others[e.Peer] == nil {
		return
	}
	var inFile participant.Presence
	if json.Unmarshal(news.Text, &inFile) == nil && inFile.Screen != nil {
		news.line = inFile.Screen.Line
	}
	w.others[e.Peer] = &news
	w.toFile(news.File, session.Event{Kind: session.Presence, Peer: e.Peer, Payload: news.Text})
}

func (w *Windows) people() (people []report.Person) {
	for _, key := range slices.Sorted(maps.Keys(w.others)) {
		p := w.others[key]
		person := report.Person{Key: key, Author: p.Author}
		if p.File != nil && w.index.files[*p.File] != nil {
			person.Path, person.Line = w.index.files[*p.File].Disk.Path, p.line
		}
		people = append(people, person)
	}
	return people
}
