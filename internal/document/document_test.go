package document

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"quire/collab"
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/text/charset"
	"quire/piece"
	"quire/undo"
)

// These tests give a document its events by hand, in orders that a disk seldom
// does. The tests of internal/storage/store drive it through a whole fake machine.

func diskWith(text string) *record.Disk {
	return &record.Disk{Data: []byte(text), Hash: "hash of " + text}
}

func opened(t *testing.T, o Opening) *Document {
	t.Helper()
	o.Path, o.Replica, o.Origin = "/notes.txt", 7, record.Origin{ID: "origin"}
	d, err := Open(o, time.Unix(100, 0))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// checkpointed returns the opening of a saved text whose history is not in memory.
func checkpointed(t *testing.T, text string) Opening {
	t.Helper()
	r := collab.New(3, piece.Text{})
	if err := r.Edit(undo.Meta{}, piece.Edit{Text: text}); err != nil {
		t.Fatal(err)
	}
	data, err := r.Checkpoint().Encode()
	if err != nil {
		t.Fatal(err)
	}
	disk := diskWith(text)
	saved := record.Saved{Heads: r.Heads(), Len: len(text), Hash: disk.Hash}
	return Opening{Disk: *disk, Journal: JournalNews{Records: []record.Record{{Kind: record.CheckpointKind, Data: data}, saved.Record()}}}
}

func prepend(t *testing.T, d *Document, text string) {
	t.Helper()
	if err := d.Edit([]piece.Edit{{Text: text}}, false); err != nil {
		t.Fatal(err)
	}
}

// asked takes a document's effects, lets its commits succeed, and returns those of one type.
func asked[T Effect](d *Document) (found []T) {
	for _, e := range d.Take() {
		if c, ok := e.(Commit); ok {
			d.Handle(Event{Journal: &JournalNews{Committed: c.Number}})
		}
		if wanted, ok := e.(T); ok {
			found = append(found, wanted)
		}
	}
	return found
}

func TestADeletedFileComesBackUnchanged(t *testing.T) {
	d := opened(t, Opening{Disk: *diskWith("no newline")})
	d.Handle(Event{Disk: &record.Disk{Missing: true}})
	d.Save("")
	if saves := asked[Save](d); len(saves) != 1 || saves[0].Text.String() != "no newline" {
		t.Errorf("saves: %v", saves)
	}
}

func TestAFailedRevertDoesNotStrikeLater(t *testing.T) {
	d := opened(t, Opening{Disk: *diskWith("abc")})
	d.Revert()
	d.Handle(Event{Problem: "cannot read the file"})
	prepend(t, d, "work ")
	d.Handle(Event{Disk: diskWith("abc")})
	if d.Text().String() != "work abc" {
		t.Errorf("the text is %q", d.Text())
	}
}

func TestOnlyASaveThatTouchedTheFileIsDoubted(t *testing.T) {
	for _, c := range []struct {
		to      string
		outcome filesync.Outcome
		doubted bool
	}{{"/other.txt", filesync.Failed, false}, {"", filesync.Unencodable, false}, {"", filesync.Failed, true}} {
		d := opened(t, Opening{Disk: *diskWith("abc\n")})
		d.Save(c.to)
		d.Handle(Event{Save: &filesync.SaveNews{Outcome: c.outcome, Reason: "refused", Torn: c.outcome == filesync.Failed}})
		d.Answer(filesync.No)
		d.Handle(Event{Disk: diskWith("abc\nmore\n")})
		if (d.File().Unmergeable() != nil) != c.doubted {
			t.Errorf("%+v: %v", c, d.Notices())
		}
	}
}

func TestTheJournalOfADeletedFileIsKept(t *testing.T) {
	reopened := opened(t, checkpointed(t, "abc"))
	asked[Commit](reopened)
	state, err := reopened.State()
	if err != nil {
		t.Fatal(err)
	}
	restored, err := Restore(state, time.Unix(100, 0))
	if err != nil {
		t.Fatal(err)
	}
	for name, d := range map[string]*Document{"reopened": reopened, "restored": restored} {
		d.Handle(Event{Disk: &record.Disk{Missing: true}})
		if commits := asked[Commit](d); len(commits) != 1 || !commits[0].Keep {
			t.Errorf("%s: commits: %v", name, commits)
		}
	}
}

func TestAnUnreadableHistoryIsAskedForAfterAPause(t *testing.T) {
	o := checkpointed(t, "abc")
	o.Link = "link"
	d := opened(t, o)
	d.Handle(Event{Relay: &session.Event{Kind: session.CaughtUp}})
	first := len(asked[Recall](d))
	d.Handle(Event{History: &HistoryNews{Failure: "input/output error"}})
	atOnce := len(asked[Recall](d))
	d.Advance(d.now.Add(retryAfter))
	if later := len(asked[Recall](d)); first != 1 || atOnce != 0 || later != 1 {
		t.Errorf("asked %d times, then %d at once and %d after the pause", first, atOnce, later)
	}
}

func TestALateChangeGetsItsHistoryAfterAFailure(t *testing.T) {
	d := opened(t, checkpointed(t, "abc"))
	late := undo.Encode([]undo.Change{{ID: undo.ID{Replica: 5}, Ops: []undo.Op{{Len: 1, Text: "y"}}}})
	d.Handle(Event{Journal: &JournalNews{Records: []record.Record{{Kind: record.ChangesKind, Data: late}}}})
	first := len(asked[Recall](d))
	d.Handle(Event{History: &HistoryNews{Failure: "input/output error"}})
	d.Advance(d.Deadline())
	if again := len(asked[Recall](d)); first != 1 || again != 1 {
		t.Errorf("asked %d times, and %d after the pause", first, again)
	}
}

func TestSavesDoNotRestartALongMerge(t *testing.T) {
	d := opened(t, Opening{Disk: *diskWith("abc")})
	for range 20_000 {
		prepend(t, d, "x")
	}
	d.me.Queue([]undo.Change{{ID: undo.ID{Replica: 5}, Ops: []undo.Op{{Len: 1, Text: "y"}}}})
	for range 20 {
		d.Save("")
		d.Handle(Event{Save: &filesync.SaveNews{Outcome: filesync.Done}})
	}
	if !d.me.Merged() {
		t.Error("the merge never ends")
	}
}

func TestDamagedWideTextIsNamed(t *testing.T) {
	for raw, warnings := range map[string]int{"\xff\xfea\x00": 0, "\xef\xbb\xbfa\xff": 0, "\xff\xfea\x00\x00\xd8": 1} {
		if notices := opened(t, Opening{Disk: *diskWith(raw)}).Notices(); len(notices) != warnings {
			t.Errorf("%q: %v", raw, notices)
		}
	}
}

func TestTheEndOfSharingIsToldWhenTheJournalBringsIt(t *testing.T) {
	shared, ended := checkpointed(t, "abc"), checkpointed(t, "abc")
	shared.Link = "link"
	d := opened(t, shared)
	ended.Path, ended.Replica = d.Path(), 8
	d.Handle(Event{Reopened: &ended})
	if notices := d.Notices(); len(notices) != 1 || d.Share().Link() != "" {
		t.Errorf("the link is %q, and the notices %v", d.Share().Link(), notices)
	}
}

func TestAReopenedFileStillGainsNoFinalNewline(t *testing.T) {
	o := Opening{Path: "/notes.txt", Replica: 8, Disk: record.Disk{Missing: true}}
	d := opened(t, o)
	d.NoFinalNewline = true
	d.Handle(Event{Reopened: &o})
	prepend(t, d, "abc")
	d.Save("")
	if saves := asked[Save](d); len(saves) != 1 || saves[0].Text.String() != "abc" {
		t.Errorf("saves: %v", saves)
	}
}

func TestAnUnreadableHistoryInAnswerToASaveLeavesAWayToSave(t *testing.T) {
	unreadable := Opening{Path: "/notes.txt", Journal: JournalNews{Records: []record.Record{{Kind: record.CheckpointKind, Data: []byte("?")}}}}
	d := opened(t, Opening{Disk: *diskWith("abc")})
	d.Save("")
	d.Take()
	d.Handle(Event{Reopened: &unreadable})
	d.Save("/copy.txt")
	if saves := asked[Save](d); len(saves) != 1 || d.Warning().Risk != NotSaved {
		t.Errorf("%d saves, and the warning is %q", len(saves), d.Warning())
	}
}

func TestAChangedFileKeepsItsEncodingUnlessItShowsAnother(t *testing.T) {
	for _, c := range []struct {
		was, now, text string
		enc            charset.Encoding
	}{
		{"caf\xe9", "caf\xe9s", "cafés", "iso-8859-1"},
		{"caf\xe9", "café", "café", charset.UTF8},
		{"caf\xe9", "\xff\xfec\x00a\x00f\x00\xe9\x00", "café", charset.UTF16LEBOM},
		{"\xff\xfeabc", "\xff\xfeabcd", "ÿþabcd", "iso-8859-1"},
	} {
		d := opened(t, Opening{Disk: *diskWith(c.was)})
		if err := d.Encoding().Reinterpret("iso-8859-1"); err != nil {
			t.Fatal(err)
		}
		d.Handle(Event{Disk: diskWith(c.now)})
		d.Handle(Event{Imported: &filesync.Imported{Generation: 5}})
		if d.Text().String() != c.text || d.Encoding().Charset() != c.enc {
			t.Errorf("%q, then %q: %q in %s", c.was, c.now, d.Text(), d.Encoding().Charset())
		}
	}
}

func TestASharedFileStaysShortEnoughToReadInAnyEncoding(t *testing.T) {
	d := opened(t, Opening{Disk: *diskWith("abc"), Link: "link"})
	long := []piece.Edit{{Text: strings.Repeat("x", participant.MaxShared/4)}}
	for i, err := range []error{
		d.Encoding().SetCharset(charset.UTF32LE), d.Edit(long, false),
		d.Encoding().SetCharset(charset.UTF16LE), d.Edit(long, false),
		d.Encoding().SetCharset(charset.UTF32BEBOM), d.Encoding().SetCharset(charset.UTF8),
	} {
		if refused := i == 1 || i == 4; errors.Is(err, participant.ErrTooLong) != refused {
			t.Errorf("step %d: %v", i, err)
		}
	}
}

func TestManyCollisionsWithTheFileReadTheLogOnce(t *testing.T) {
	const lines = 1000
	text := func(word string) string {
		var all strings.Builder
		for i := range lines {
			fmt.Fprintf(&all, "line%d %s\n", i, word)
		}
		return all.String()
	}
	d := opened(t, Opening{Disk: *diskWith(text("old"))})
	if err := d.Become(piece.FromString(text("mine"))); err != nil {
		t.Fatal(err)
	}
	d.Handle(Event{Disk: diskWith(text("theirs"))})
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	d.Handle(Event{Imported: &filesync.Imported{Generation: 5}})
	runtime.ReadMemStats(&after)
	if each := (after.TotalAlloc - before.TotalAlloc) / lines; d.Review().Open() == 0 || each > 128<<10 {
		t.Errorf("%d collisions took %d bytes each", d.Review().Open(), each)
	}
}

func TestASaveAsThatWaitsIsNotDroppedForASave(t *testing.T) {
	d := opened(t, Opening{Disk: *diskWith("abc")})
	d.Save("")
	d.Take()
	d.Save("/other.txt")
	d.Save("")
	d.Handle(Event{Save: &filesync.SaveNews{Outcome: filesync.Done}})
	if saves := asked[Save](d); len(saves) != 1 || saves[0].To != "/other.txt" {
		t.Errorf("saves: %v", saves)
	}
}
