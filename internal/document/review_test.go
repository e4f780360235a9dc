package document

import (
	"slices"
	"testing"
	"time"

	"quire/collab"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/piece"
	"quire/undo"
)

// A window crashes before it knows that it is offline. The next must read the history to merge what that one typed,
// and meanwhile the relay brings another's edit of the same word.
func TestTypingBeforeACrashMeetsWhatComesWhileTheHistoryIsRead(t *testing.T) {
	origin, text := record.Origin{ID: "origin"}, piece.FromString("one two three\n")
	edit := func(r *collab.Replica, author uint64, e piece.Edit) {
		t.Helper()
		if err := r.Edit(undo.Meta{Author: undo.Author{ID: author, Name: "peer"}, Step: r.Next()}, e); err != nil {
			t.Fatal(err)
		}
	}
	journalled := func(changes []undo.Change) record.Record {
		return record.Record{Kind: record.ChangesKind, Data: undo.Encode(changes)}
	}
	crashed, other := collab.New(3, text), collab.New(4, text)
	edit(crashed, 1, piece.Edit{From: 14, To: 14, Text: "four\n"})
	floor, early := crashed.Checkpoint(), journalled(crashed.Since(nil))
	edit(other, 2, piece.Edit{To: 1, Text: "O"}) // it reaches behind the checkpoint
	_ = crashed.Receive(other.Since(nil)...)
	edit(crashed, 1, piece.Edit{From: 4, To: 7, Text: "mine"})
	edit(other, 2, piece.Edit{From: 4, To: 7, Text: "yours"})
	base, _ := record.Base(origin, text)
	checkpoint, _ := floor.Encode()
	late := journalled(crashed.Since(floor.Vector))

	for name, apart := range map[string]*remark.Apart{
		"never apart before": nil,
		"apart before":       {Spans: []remark.Span{{From: undo.ID{Replica: 3}, To: floor.Vector[3]}}, Checked: floor.Vector},
	} {
		d, err := Open(Opening{
			Replica: 5, Origin: origin, Link: "link", Author: undo.Author{ID: 1, Name: "peer"}, Review: &remark.News{Batch: remark.Batch{Apart: apart}},
			Journal: JournalNews{Records: []record.Record{{Kind: record.CheckpointKind, Data: checkpoint}, late}},
		}, time.Unix(0, 0))
		if err != nil {
			t.Fatal(err)
		}
		d.Take()
		d.me.Queue(other.Since(crashed.Vector()))
		d.Advance(d.now)
		d.Take()
		d.Handle(Event{History: &HistoryNews{Records: []record.Record{base, early, late}}})
		for range 3 {
			d.Advance(d.now.Add(time.Second))
			d.Take()
		}
		told := slices.ContainsFunc(d.Notices(), func(n record.Notice) bool { return n.Topic == record.Met })
		if n := d.Review().Collisions(); n != 1 || !told {
			t.Errorf("%s: %q has %d collisions; told: %t", name, d.Text(), n, told)
		}
	}
}

func TestATwinThatABacklogBringsInPartsIsDeleted(t *testing.T) {
	d, other := sharedDocument(t, 2), collab.New(9, piece.FromString("base"))
	if err := d.Edit([]piece.Edit{{To: 4, Text: "word"}}, false); err != nil {
		t.Fatal(err)
	}
	hear := func(e session.Event) {
		d.Handle(Event{Relay: &e})
		d.Advance(time.Unix(60, 0))
		d.Take()
	}
	meta := undo.Meta{Author: undo.Author{ID: 9, Name: "other"}, Step: other.Next()}
	for _, e := range []piece.Edit{{To: 4, Text: "w"}, {From: 1, To: 1, Text: "ord"}} {
		sent := other.Vector()
		_ = other.Edit(meta, e)
		hear(session.Event{Kind: session.Message, Payload: participant.Payload{Changes: other.Since(sent)}.Encode()})
	}
	hear(session.Event{Kind: session.CaughtUp})
	if got := d.Text().String(); got != "word" {
		t.Errorf("the text is %q", got)
	}
}
