package peer_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"quire/collab/client"
	"quire/collab/peer"
	"quire/collab/wire"
	"quire/piece"
)

func patience(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func shared(t *testing.T, text string) wire.Link {
	link, done := sharedByAnn(patience(t), text)
	t.Cleanup(done)
	return link
}

func join(t *testing.T, link wire.Link, o peer.Options) *peer.Peer {
	t.Helper()
	p, err := peer.Join(patience(t), link, o)
	check(t, err)
	t.Cleanup(p.Close)
	return p
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func awaitText(t *testing.T, p *peer.Peer, want string) {
	t.Helper()
	await(t, p, func() bool { return p.Text().String() == want })
}

func TestTheTextChangesOnlyWhenMerged(t *testing.T) {
	link := shared(t, "one\n")
	mirror := piece.NewTable(piece.FromString("one\n"))
	a, b := join(t, link, peer.Options{}), join(t, link, peer.Options{})
	b.Follow(func(e piece.Edit) { check(t, mirror.Apply(e)) })
	await(t, b, func() bool { return len(b.Others()) == 1 })
	check(t, a.Edit(piece.Edit{Text: "zero\n"}), a.Sync(patience(t)), b.Wait(patience(t)))
	check(t, b.Edit(piece.Edit{From: 4, To: 4, Text: "two\n"})) // a position in the text that b has seen
	awaitText(t, a, "zero\none\ntwo\n")
	awaitText(t, b, "zero\none\ntwo\n")
	check(t, b.Undo())
	awaitText(t, a, "zero\none\n")
	if got := mirror.Snapshot().String(); got != "zero\none\n" || !errors.Is(b.Undo(), peer.ErrNothingToUndo) {
		t.Errorf("the follower has %q", got)
	}
	check(t, b.Redo())
	awaitText(t, a, "zero\none\ntwo\n")
}

func TestSelectionsFollowTheText(t *testing.T) {
	link := shared(t, "abc")
	a, b := join(t, link, peer.Options{Name: "a"}), join(t, link, peer.Options{})
	a.Select(peer.Selection{Anchor: 2, Head: 1})
	check(t, b.Edit(piece.Edit{Text: "xx"}))
	want := []peer.Person{{Name: "a", Selections: []peer.Selection{{Anchor: 4, Head: 3}}}}
	await(t, b, func() bool { return len(b.Others()) == 1 })
	want[0].ID = b.Others()[0].ID
	await(t, b, func() bool { return reflect.DeepEqual(b.Others(), want) })
	a.Close()
	await(t, b, func() bool { return len(b.Others()) == 0 })
}

// A cable is a Transport that a test can cut.
type cable struct {
	mu   sync.Mutex
	cut  bool
	open []*websocket.Conn
}

type socket struct{ *websocket.Conn }

func (s socket) Write(message []byte) error { return s.WriteMessage(websocket.BinaryMessage, message) }

func (s socket) Read() ([]byte, error) {
	_, message, err := s.ReadMessage()
	return message, err
}

func (c *cable) Connect(ctx context.Context, url string) (peer.Socket, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.cut {
		return nil, errors.New("the cable is cut")
	}
	conn, _, err := websocket.DefaultDialer.DialContext(ctx, url, nil) //nolint:bodyclose // the library has closed it
	if err == nil {
		c.open = append(c.open, conn)
	}
	return socket{conn}, err
}

func (c *cable) set(cut bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.cut = cut
	for ; cut && len(c.open) > 0; c.open = c.open[1:] {
		_ = c.open[0].Close()
	}
}

func TestOfflineEditsAreSentLater(t *testing.T) {
	link, line := shared(t, "colr\n"), &cable{}
	a, b := join(t, link, peer.Options{}), join(t, link, peer.Options{Transport: line})
	line.set(true)
	check(t, b.Edit(piece.Edit{From: 5, To: 5, Text: "offline\n"}), a.Edit(piece.Edit{Text: "online\n"}), a.Sync(patience(t)))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := b.Sync(ended); !errors.Is(err, context.Canceled) {
		t.Fatalf("a sync with no relay gave %v", err)
	}
	line.set(false)
	check(t, b.Sync(patience(t)))
	awaitText(t, a, "online\ncolr\noffline\n")
	awaitText(t, b, "online\ncolr\noffline\n")
}

func TestManyPeersTypeAtOnce(t *testing.T) {
	link := shared(t, "")
	var typing sync.WaitGroup
	var want []string
	for i := range 4 {
		p := join(t, link, peer.Options{})
		for n := range 50 {
			want = append(want, fmt.Sprintf("%d.%d\n", i, n))
		}
		mine := want[len(want)-50:]
		typing.Go(func() {
			for _, line := range mine {
				p.Merge()
				if err := p.Edit(piece.Edit{Text: line}); err != nil {
					t.Error(err)
				}
			}
			if err := p.Sync(patience(t)); err != nil {
				t.Error(err)
			}
		})
	}
	typing.Wait()
	got := slices.Sorted(strings.Lines(join(t, link, peer.Options{}).Text().String()))
	if !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("a newcomer reads %q", got)
	}
}

func TestRefusals(t *testing.T) {
	link := shared(t, "abc")
	editor, viewer := join(t, link, peer.Options{}), join(t, link.View(), peer.Options{})
	if err := viewer.Edit(piece.Edit{Text: "x"}); !errors.Is(err, peer.ErrViewOnly) {
		t.Errorf("a viewer's edit gave %v", err)
	}
	if err := editor.Edit(piece.Edit{From: 9, To: 9, Text: "x"}); err == nil || editor.Text().String() != "abc" {
		t.Errorf("an edit past the end gave %v and %q", err, editor.Text())
	}
	if _, err := peer.Create(patience(t), link, "a.txt", piece.Text{}, peer.Options{}); err == nil {
		t.Error("a link took a second document")
	}
	if _, err := peer.Join(patience(t), must(wire.NewLink(link.Relay())), peer.Options{}); err == nil {
		t.Error("a link with no document was joined")
	}
	editor.Close()
	if err := editor.Edit(piece.Edit{Text: "x"}); !errors.Is(err, peer.ErrClosed) {
		t.Errorf("an edit after Close gave %v", err)
	}

	line := client.Dial(link, client.Options{})
	defer line.Close()
	line.End()
	err := viewer.Wait(patience(t))
	for ; err == nil; err = viewer.Wait(patience(t)) {
		viewer.Merge()
	}
	if _, late := peer.Join(patience(t), link, peer.Options{}); !errors.Is(err, peer.ErrEnded) || !errors.Is(late, peer.ErrEnded) {
		t.Errorf("an ended link gave %v, and then %v", err, late)
	}
}
