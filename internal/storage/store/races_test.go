package store_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/storage/journal"
)

func (w *window) autosave() {
	w.m.now = w.m.now.Add(time.Minute)
	w.Advance(w.m.now)
	w.settle()
}

func TestFileCatchesUpAfterAChangeThatAPeerMergedFirst(t *testing.T) {
	w := newMachine(t, "one\ntwo\n").open()
	peer := w.shareWith()
	for _, each := range []*window{w, peer} {
		each.m.write("one\ntwo\nthree\n")
		each.look()
	}
	peer.answer(filesync.SendOutside, filesync.Yes)
	peer.edit("one", "1")
	trade(w, peer)
	w.autosave()
	w.answer(filesync.SendOutside, filesync.Yes)
	w.autosave()
	w.m.wantFile("1\ntwo\nthree\n")
}

func TestSaveThatLandsLastIsTheLatest(t *testing.T) {
	w := newMachine(t, "one\n").open()
	w.shareWith()
	other := w.m.open()
	other.hear(session.Event{Kind: session.CaughtUp})
	w.m.write("one\ntwo\n")
	w.look()
	other.look()
	w.Answer(filesync.No)
	slow := w.Take()
	other.answer(filesync.SendOutside, filesync.Yes)
	other.edit("two", "2")
	other.save()
	w.run(slow)
	w.settle()
	w.autosave()
	w.m.wantFile("one\n2\n")
}

func TestRefusingAChangeWritesOverNoOther(t *testing.T) {
	w := newMachine(t, "one\n").open()
	w.shareWith()
	w.m.write("two\n")
	w.look()
	w.Answer(filesync.No)
	slow := w.Take()
	w.m.write("three\n")
	w.look()
	w.run(slow)
	w.settle()
	w.m.wantFile("three\n")
	w.answer(filesync.SendOutside, filesync.Yes)
	w.want("three\none\n", false) // the refusal was an edit too
}

func TestRelayMendsAHistoryLostBehindACheckpoint(t *testing.T) {
	m := newMachine(t, "one\ntwo\n")
	w := m.open()
	peer := w.shareWith()
	peer.edit("two", "2")
	w.edit("one", "1")
	w.checkpoint()
	var log [][]byte
	for len(w.sent) > 0 {
		payload := w.sent[0]
		log, w.sent = append(log, payload), w.sent[1:]
		w.hear(session.Event{Kind: session.Message, Payload: payload})
		w.hear(session.Event{Kind: session.Stored})
	}
	w.close()
	entries, err := m.store.Read(record.ChangesKind, 0)
	m.must(err)
	m.must(m.store.Write([]journal.Entry{{Kind: record.ChangesKind, Seq: entries[0].Seq}}))

	w = m.open()
	w.hear(session.Event{Kind: session.Message, Payload: peer.sent[0]})
	w.wantSaid("the relay is being asked")
	for _, payload := range slices.Concat(log, peer.sent) {
		w.hear(session.Event{Kind: session.Message, Payload: payload})
	}
	w.hear(session.Event{Kind: session.CaughtUp})
	w.want("1\n2\n", true)
}

func TestSaveAsItsOwnNameWaitsForTheAnswer(t *testing.T) {
	w := newMachine(t, "one\n").open()
	w.shareWith()
	w.m.write("one\ntwo\n")
	w.edit("one", "1")
	w.Save(w.m.path)
	w.settle()
	w.answer(filesync.SendOutside, filesync.Yes)
	w.m.wantFile("1\ntwo\n")
}

func TestRefusalThatCannotBeSavedIsNotAskedAgain(t *testing.T) {
	w := newMachine(t, "one\n").open()
	w.shareWith()
	w.m.disk.Fail = func(call, _ string) error {
		if call == "WriteAt" {
			return errors.New("no space left on device")
		}
		return nil
	}
	w.outside("two\n", filesync.SendOutside, filesync.No)
	if w.File().Question() != filesync.NoQuestion || !strings.Contains(w.Warning().Reason, "no space") {
		t.Errorf("asks %d, and warns %q", w.File().Question(), w.Warning())
	}
}

func TestSaveIsJournalledOnceThereIsRoom(t *testing.T) {
	m := newMachine(t, start)
	w := m.open()
	w.edit("two", "2")
	m.store.SetFull(true)
	w.edit("one", "mine")
	w.save()
	m.store.SetFull(false)
	w.autosave()
	m.write("yours\n2\nthree\n")
	m.open().want("yours\n2\nthree\n", false)
}

func TestAgreeingToAnAppenderAgreesToNothingElse(t *testing.T) {
	w := newMachine(t, config).open()
	peer := w.shareWith()
	peer.edit("quire", "theirs")
	level(w, peer)
	writer := w.m.disk.Append(w.m.path)
	writer.Add("more\n")
	w.look()
	w.answer(filesync.SendOutside, filesync.Yes)
	writer.Close()
	w.outside(config, filesync.SendOlder, filesync.No)
}

func TestSlowSaveDoesNotTakeAChangeBackForNoChange(t *testing.T) {
	m := newMachine(t, start)
	w, other := m.open(), m.open()
	w.edit("one", "mine")
	w.Save("")
	slow := w.Take()
	other.edit("three", "3")
	other.save()
	m.write(start)
	w.run(slow)
	m.wantFile(start)
}
