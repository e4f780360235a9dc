package peer_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"sync/atomic"
	"testing"

	"quire/collab/peer"
	"quire/collab/wire"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/protocol/transport"
	"quire/internal/share/roster"
	"quire/internal/share/tree"
	"quire/piece"
	"quire/server"
	"quire/undo"
)

// A relay stays at one address, whatever becomes of its store.
type relay struct {
	t       *testing.T
	url     string
	config  server.Config
	handler atomic.Pointer[server.Handler]
}

func newRelay(t *testing.T) *relay {
	t.Parallel()
	r := &relay{t: t, config: server.Config{Data: t.TempDir()}}
	r.handler.Store(must(server.NewHandler(r.config)))
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) { r.handler.Load().ServeHTTP(w, req) }))
	t.Cleanup(func() {
		site.Close()
		check(t, r.handler.Load().Close())
	})
	r.url = site.URL
	return r
}

// restart starts again from a copy of a store, and returns the one that it had. An empty folder wipes it.
func (r *relay) restart(from string) (old string) {
	check(r.t, r.handler.Load().Close())
	old, r.config.Data = r.config.Data, r.t.TempDir()
	check(r.t, os.CopyFS(r.config.Data, os.DirFS(from)))
	r.handler.Store(must(server.NewHandler(r.config)))
	return old
}

func (r *relay) backUp() string { return r.restart(r.config.Data) }

func whole(name, text string) []byte {
	return participant.Payload{Base: must(record.Base(record.Origin{ID: name, Name: name}, piece.FromString(text))).Data}.Encode()
}

func (r *relay) text(text string) wire.Link {
	link := must(wire.NewLink(r.url))
	appendTo(r.t, link, whole("a.txt", text))
	return link
}

var fileA, fileB, fileC = tree.ID{1}, tree.ID{2}, tree.ID{3}

// firstOfFolder has two empty texts, and a binary file.
func firstOfFolder() []byte {
	payload := tree.Start("folder")
	for id, name := range map[tree.ID]string{fileA: "a.txt", fileB: "b.txt"} {
		payload = (&tree.Part{File: id, Ops: []tree.Op{new(tree.File).Next(tree.Op{Kind: tree.Add, Path: name})}, Text: whole(name, "")}).Append(payload)
	}
	add := new(tree.File).Next(tree.Op{Kind: tree.Add, Path: "c.bin", Blob: &tree.Blob{Size: 1}})
	blob := tree.Content{Of: add.ID, Data: must(undo.Checkpoint{Text: piece.FromString("\x00")}.Encode())}
	return (&tree.Part{File: fileC, Ops: []tree.Op{add}, Blobs: []tree.Content{blob}}).Append(payload)
}

func (r *relay) folder() wire.Link {
	link := must(wire.NewLink(r.url)).AsFolder()
	appendTo(r.t, link, firstOfFolder())
	return link
}

// converse gives a function each event of a new connection, until one of a kind.
func converse(t *testing.T, link wire.Link, last session.Kind, handle func(*transport.Conn[session.Event], session.Event)) {
	t.Helper()
	conn := transport.Dial(link, transport.Options{})
	defer conn.Close()
	context.AfterFunc(patience(t), conn.Close)
	for e := range conn.Events() {
		if handle(conn, e); e.Kind == last {
			return
		}
	}
	t.Fatalf("the connection ended before %s", last)
}

func appendTo(t *testing.T, link wire.Link, payload []byte) {
	t.Helper()
	converse(t, link, session.Stored, func(conn *transport.Conn[session.Event], e session.Event) {
		if e.Kind == session.CaughtUp {
			conn.Append(payload)
		}
	})
}

func end(t *testing.T, link wire.Link, closing []byte) {
	t.Helper()
	converse(t, link, session.Ended, func(conn *transport.Conn[session.Event], _ session.Event) { conn.EndWith(closing) })
}

// move copies a text's log to a new link, and gives that to the device of keeping in the role of a link.
func move(t *testing.T, from, role wire.Link) wire.Link {
	t.Helper()
	to := must(wire.NewLink(from.Relay()))
	if from.IsFolder() {
		to = to.AsFolder()
	}
	converse(t, from, session.CaughtUp, func(_ *transport.Conn[session.Event], e session.Event) {
		if e.Kind == session.Message {
			appendTo(t, to, e.Payload)
		}
	})
	end(t, from, roster.SealMove(from.ID(), to, []roster.Entry{roster.NewDevice([32]byte{7}).Announce(role, roster.Announcement{})}))
	threads, _ := from.Review()
	end(t, threads, nil)
	return to
}

func joinFolder(t *testing.T, link wire.Link, o peer.Options) *peer.Folder {
	t.Helper()
	d, err := peer.JoinFolder(patience(t), link, o)
	check(t, err)
	t.Cleanup(d.Close)
	return d
}

// A source is a peer or a folder.
type source interface {
	Wait(context.Context) error
	Merge()
	Connection() peer.Connection
	Receive(record []byte) error
	Close()
}

// await merges news until a condition holds.
func await(t *testing.T, s source, done func() bool) {
	t.Helper()
	ctx := patience(t)
	for s.Merge(); !done(); s.Merge() {
		if err := s.Wait(ctx); err != nil {
			t.Fatalf("%v, with %+v", err, s.Connection())
		}
	}
}

func awaitState(t *testing.T, s source, want peer.State) {
	t.Helper()
	await(t, s, func() bool { return s.Connection().State == want })
}

// wantStored checks what a newcomer reads: in a folder, in fileA.
func wantStored(t *testing.T, link wire.Link, want string) {
	t.Helper()
	if _, p := visit(t, link, peer.Options{}); p.Text().String() != want {
		t.Errorf("the relay has %q, not %q", p.Text(), want)
	}
}

// visit joins either kind of link, and opens its text or fileA.
func visit(t *testing.T, link wire.Link, o peer.Options) (source, *peer.Peer) {
	t.Helper()
	if link.IsFolder() {
		d := joinFolder(t, link, o)
		return d, must(d.Open(fileA.String()))
	}
	p := join(t, link, o)
	return p, p
}

// eachKind runs a test with an empty text, and with a folder.
func eachKind(t *testing.T, test func(*testing.T, *relay, wire.Link)) {
	t.Parallel()
	t.Run("text", func(t *testing.T) {
		r := newRelay(t)
		test(t, r, r.text(""))
	})
	t.Run("folder", func(t *testing.T) {
		r := newRelay(t)
		test(t, r, r.folder())
	})
}
