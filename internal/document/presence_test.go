package document

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/undo"
)

func sharedDocument(t testing.TB, replica uint64, records ...record.Record) *Document {
	t.Helper()
	origin := record.Origin{ID: "origin"}
	base, _ := record.Base(origin, piece.FromString("base"))
	d, err := Open(Opening{
		Replica: replica, Origin: origin, Link: "link", Author: undo.Author{ID: replica, Name: "peer"},
		Journal: JournalNews{Records: append([]record.Record{base}, records...)},
	}, time.Unix(0, 0))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestRestingReplicasFindAndMendAMismatch(t *testing.T) {
	author := collab.New(9, piece.FromString("base"))
	_ = author.Edit(undo.Meta{}, piece.Edit{Text: "right "})
	changes := record.Record{Kind: record.ChangesKind, Data: undo.Encode(author.Since(nil))}
	wrong := author.Checkpoint()
	wrong.Text = piece.FromString("wrong base")
	data, _ := wrong.Encode()
	sound, faulty := sharedDocument(t, 2, changes), sharedDocument(t, 3, record.Record{Kind: record.CheckpointKind, Data: data})

	for _, d := range []*Document{sound, faulty} {
		d.restAt = d.now
		d.Advance(d.now.Add(restAfter))
	}
	for _, effect := range sound.Take() {
		toRelay, _ := effect.(ToRelay)
		if a, ok := toRelay.Effect.(participant.Announce); ok {
			faulty.Handle(Event{Relay: &session.Event{Kind: session.Presence, Peer: 1, Payload: a.Presence}})
		}
	}
	if !slices.ContainsFunc(faulty.Take(), func(e Effect) bool { _, ok := e.(Recall); return ok }) {
		t.Fatal("the mismatch went unnoticed")
	}
	base, _ := record.Base(record.Origin{ID: "origin"}, piece.FromString("base"))
	faulty.Handle(Event{History: &HistoryNews{Records: []record.Record{base, changes}}})
	told := slices.ContainsFunc(faulty.Notices(), func(n record.Notice) bool { return strings.Contains(n.Text, "rebuilt") })
	if got := faulty.Text().String(); got != "right base" || !told {
		t.Errorf("the text is %q; told: %v", got, told)
	}
}

// FuzzFromTheRelay gives a document what the holder of a link could seal and sign.
func FuzzFromTheRelay(f *testing.F) {
	author := collab.New(9, piece.FromString("base"))
	_ = author.Edit(undo.Meta{}, piece.Edit{From: 1, To: 2, Text: "typed"})
	base, _ := record.Base(record.Origin{ID: "origin"}, piece.FromString("base"))
	here, _ := json.Marshal(participant.Presence{Heads: author.Heads(), Selections: []ranges.Selection{{Anchor: -1, Head: 99}, {Anchor: 2, Head: 3}}, Hash: 1})
	f.Add(participant.Payload{Base: base.Data, Changes: author.Since(nil)}.Encode(), here)
	f.Add(undo.Encode(author.Since(nil)), here)
	f.Fuzz(func(t *testing.T, payload, presence []byte) {
		message, d := session.Event{Kind: session.Message, Payload: payload}, sharedDocument(t, 2)
		_ = new(Download).Add(message)
		_ = d.Edit([]piece.Edit{{Text: "mine "}}, false)
		d.Handle(Event{Relay: &session.Event{Kind: session.Presence, Payload: presence}})
		d.Handle(Event{Relay: &message})
		d.Advance(d.now.Add(restAfter))
		for _, p := range d.Share().People().Peers() {
			for s := range p.Selections.All() {
				if s.From < 0 || s.To > d.Text().Len() {
					t.Fatalf("a selection %v in %d bytes", s, d.Text().Len())
				}
			}
		}
	})
}

// FuzzFromTheJournal opens a journal whose records pass their checksums and
// hold anything.
func FuzzFromTheJournal(f *testing.F) {
	f.Add(uint8(record.SavedKind), record.Saved{Heads: []undo.ID{{Replica: 1}}, Len: 4, Pending: true}.Record().Data)
	f.Add(uint8(record.PositionKind), record.Position{Stored: undo.Vector{1: -1}}.Record().Data)
	f.Add(uint8(record.NoteKind), record.Discarded([]undo.ID{{Counter: -5}}).Data)
	f.Fuzz(func(t *testing.T, kind uint8, data []byte) {
		base, _ := record.Base(record.Origin{ID: "origin"}, piece.FromString("base"))
		records := []record.Record{base, {Kind: record.Kind(kind % 7), Data: data}}
		d, err := Open(Opening{Path: "/a", Replica: 2, Link: "link", Disk: record.Disk{Data: []byte("file"), Hash: "h"}, Journal: JournalNews{Records: records}}, time.Unix(0, 0))
		if err != nil {
			return
		}
		d.Answer(filesync.Yes)
		d.Take()
		if d.Share().Unsent() < 0 {
			t.Fatalf("%d are unsent", d.Share().Unsent())
		}
	})
}
