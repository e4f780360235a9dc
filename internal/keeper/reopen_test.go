package keeper_test

import (
	"io/fs"
	"testing"
)

// Another window starts another history, just when this one cannot read the file.
func TestAFailedReopeningMixesNoHistories(t *testing.T) {
	m := newMachine(t, "one\n")
	a := m.open()
	m.write("a longer text\n")
	b := m.open()
	b.edit("text", "text, unsaved")

	m.disk.Fail = func(string, string) error { return fs.ErrPermission }
	a.look()
	m.disk.Fail = nil
	a.look()
	a.edit("", "> ")
	m.open().want("> a longer text, unsaved\n", true)
}

func TestRecallSurvivesAFailedReopening(t *testing.T) {
	m := newMachine(t, "one\n")
	a := m.open()
	m.write("two\n")
	m.open().edit("two", "2")
	m.disk.Fail = func(string, string) error { return fs.ErrPermission }
	if e := a.keeper.Recall(); e.History == nil || e.History.Failure == "" {
		t.Errorf("got %+v", e)
	}
}
