package store_test

import (
	"testing"

	"quire/internal/protocol/session"
)

func TestARelayThatPutsEditsOffIsNamed(t *testing.T) {
	w := newMachine(t, "one\n").open()
	peer := w.shareWith()
	w.edit("one", "two")
	w.hear(session.Event{Kind: session.Delayed, Reason: "the relay is busy"})
	w.wantSaid("Not sent yet: the relay is busy")
	trade(w, peer)
	w.wantSaid("storing edits again")
	if reason := w.Share().Reason(); reason != "" || !w.Share().Synced() {
		t.Errorf("afterwards the reason is %q, and synced is %v", reason, w.Share().Synced())
	}
}
