package participant

import (
	"encoding/json"
	"testing"
	"time"

	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/undo"
)

type idleOwner struct{}

func (idleOwner) Now() time.Time                     { return time.Unix(1, 0) }
func (idleOwner) Editable() error                    { return nil }
func (idleOwner) Follow(Followed)                    {}
func (idleOwner) Moved(bool)                         {}
func (idleOwner) Tell(record.Notice)                 {}
func (idleOwner) Send(Effect)                        {}
func (idleOwner) Recall()                            {}
func (idleOwner) Rebuilt()                           {}
func (idleOwner) Recallable() (now bool, lost error) { return false, nil }

func TestACursorInADistantVersionIsPlacedOverSeveralTurns(t *testing.T) {
	const keys = 20_000
	p := New(idleOwner{}, Start{Replica: 1, Floor: undo.Checkpoint{Text: piece.FromString("base")}})
	p.Load()
	p.Join("link", false, record.Position{})
	for range keys {
		if err := p.Edit([]piece.Edit{{Text: "x"}}, false); err != nil {
			t.Fatal(err)
		}
	}
	presence, _ := json.Marshal(Presence{Replica: 2, Selections: []ranges.Selection{{Anchor: 2, Head: 2}}})
	p.Share().Handle(&session.Event{Kind: session.Presence, Peer: 7, Payload: presence})
	turns := 0
	for ; !p.Deadline().IsZero() && turns < keys; turns++ {
		p.Rest()
		p.Advance()
	}
	if peer, pos := p.Share().People().CursorOf(7); peer == nil || pos != keys+2 || turns < 2 || turns == keys {
		t.Errorf("after %d turns, the cursor of %v is at %d", turns, peer, pos)
	}
}
