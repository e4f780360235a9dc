package server

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"quire/collab/client"
	"quire/collab/wire"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

const (
	anyPort  = "127.0.0.1:0"
	patience = 30 * time.Second
)

// TestMain doubles as a relay process that a test can kill. It lives until its
// standard input closes.
func TestMain(m *testing.M) {
	if data := os.Getenv("QUIRE_TEST_RELAY_DATA"); data != "" {
		s := must(Listen(at(os.Getenv("QUIRE_TEST_RELAY_LISTEN"), data)))
		fmt.Println(s.URL())
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	m.Run()
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// at configures a relay on a store, which is a folder or a PostgreSQL URL.
func at(listen, store string) Config {
	listen = strings.TrimPrefix(listen, "http://")
	if strings.HasPrefix(store, "postgres://") {
		return Config{Listen: listen, Postgres: store}
	}
	return Config{Listen: listen, Data: store}
}

func start(t testing.TB, listen, data string) *Server {
	t.Helper()
	s, err := Listen(at(listen, data))
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func startProcess(t testing.TB, listen, data string) (address string, cmd *exec.Cmd) {
	cmd = exec.CommandContext(t.Context(), must(os.Executable()))
	cmd.Env = append(os.Environ(), "QUIRE_TEST_RELAY_DATA="+data, "QUIRE_TEST_RELAY_LISTEN="+strings.TrimPrefix(listen, "http://"))
	must(cmd.StdinPipe())
	out := must(cmd.StdoutPipe())
	check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	return strings.TrimSpace(must(bufio.NewReader(out).ReadString('\n'))), cmd
}

// peer is a line, and the payloads that it has read since the log's start.
type peer struct {
	*client.Line
	t   testing.TB
	log []string
}

func join(t testing.TB, link wire.Link) *peer {
	p := &peer{Line: client.Dial(link, client.Options{}), t: t}
	t.Cleanup(p.Close)
	p.await(client.CaughtUp)
	return p
}

func (p *peer) await(kinds ...client.Kind) client.Event {
	p.t.Helper()
	timeout := time.After(patience)
	for {
		select {
		case e, open := <-p.Events():
			switch {
			case !open:
				p.t.Fatalf("the line stopped before %v", kinds)
			case e.Kind == client.Afresh:
				p.log = nil
			case e.Kind == client.Message:
				p.log = append(p.log, string(e.Payload))
			}
			if slices.Contains(kinds, e.Kind) {
				return e
			}
		case <-timeout:
			p.t.Fatalf("no %v", kinds)
		}
	}
}

func (p *peer) store(payload string) {
	p.t.Helper()
	p.Append([]byte(payload))
	p.await(client.Stored)
}

func (p *peer) expect(log ...string) {
	p.t.Helper()
	if !slices.Equal(p.log, log) {
		p.t.Fatalf("read %.40q, want %.40q", p.log, log)
	}
}

func shareSnapshotAndEnd(t *testing.T, fresh func() string) {
	data := fresh()
	link := must(wire.NewLink(start(t, anyPort, data).URL()))
	a, viewer := join(t, link), join(t, link.View())
	viewer.Announce([]byte("plain name"))
	if e := a.await(client.Presence); string(e.Payload) != "plain name" {
		t.Fatalf("got %+v", e)
	}
	long := strings.Repeat("plain words ", 200_000)
	a.store("")
	a.store(long)
	a.Snapshot(a.await(client.WantSnapshot).At, []byte("plain snapshot"))
	a.store("after")
	for range 3 {
		viewer.await(client.Message)
	}
	viewer.expect("", long, "after")
	viewer.Close()
	a.await(client.Left)
	late := join(t, link)
	late.expect("plain snapshot", "after")

	id := link.ID()
	if stored := backUp(t, data); bytes.Contains(stored, []byte("plain")) || !bytes.Contains(stored, id[:]) {
		t.Error("the store must hold the document, and none of its text")
	}
	a.End()
	a.await(client.Ended)
	late.await(client.Ended)
	if e, open := <-late.Events(); open {
		t.Errorf("after the end: %+v", e)
	}
}

func killLosesNothingSeen(t *testing.T, fresh func() string) {
	data := fresh()
	address, relay := startProcess(t, anyPort, data)
	link := must(wire.NewLink(address))
	a := join(t, link)
	for round := range 4 {
		for i := range 5 {
			a.store(fmt.Sprint(round, i))
		}
		a.Append([]byte("in flight"))
		if round%2 == 1 {
			a.await(client.Message)
		}
		check(t, relay.Process.Kill())
		_ = relay.Wait()
		a.await(client.Offline)
		_, relay = startProcess(t, address, data)
		if e := a.await(client.CaughtUp, client.Afresh); e.Kind == client.Afresh {
			t.Fatal("the relay lost what it had passed on")
		}
		a.store("settled") // PostgreSQL may still have been committing what was in flight
		join(t, link).expect(a.log...)
	}
}

func restoredBackupIsReadAfresh(t *testing.T, fresh func() string) {
	data, backup := fresh(), fresh()
	s := start(t, anyPort, data)
	link := must(wire.NewLink(s.URL()))
	a := join(t, link)
	a.store("one")
	check(t, Restore(at("", backup), bytes.NewReader(backUp(t, data))))
	a.store("lost")

	// The backup takes a new write, so its log is as long as the one a has read.
	other := start(t, anyPort, backup)
	join(t, must(link.WithRelay(other.URL()))).store("new")
	check(t, other.Close())
	check(t, s.Close())
	if e := a.await(client.Offline); e.Reason != "the relay is stopping" {
		t.Errorf("got %q", e.Reason)
	}
	start(t, s.URL(), backup)
	a.await(client.CaughtUp)
	a.expect("one", "new")
}

func rawSocket(t testing.TB, address string, messages ...[]byte) *websocket.Conn {
	socket, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(address, "http")+frame.Path, nil)
	check(t, err)
	check(t, response.Body.Close())
	t.Cleanup(func() { _ = socket.Close() })
	check(t, socket.SetReadDeadline(time.Now().Add(patience)))
	for _, m := range messages {
		check(t, socket.WriteMessage(websocket.BinaryMessage, m))
	}
	return socket
}

func hello(link wire.Link, version uint64) []byte {
	id := link.ID()
	return frame.Frame{Kind: frame.Hello, N: version, Data: id[:]}.Append(nil)
}

func sealed(link wire.Link) []byte {
	record := must(must(seal.KeysOf(link, rand.Reader)).Seal(seal.Header{Purpose: seal.Change}, make([]byte, 40)))
	return frame.Frame{Kind: frame.Record, N: 1, Data: record}.Append(nil)
}

// awaitFrame reads until a frame of the given kind, and returns its data.
func awaitFrame(t testing.TB, socket *websocket.Conn, kind frame.Kind) string {
	t.Helper()
	for {
		_, message, err := socket.ReadMessage()
		for err == nil && len(message) > 0 {
			var f frame.Frame
			f, message, err = frame.Cut(message)
			if f.Kind == kind {
				return string(f.Data)
			}
		}
		check(t, err)
	}
}

func TestBadMessagesAreRefusedInWordsAndHarmNoOneElse(t *testing.T) {
	s := start(t, anyPort, t.TempDir())
	link := must(wire.NewLink(s.URL()))
	a, hi := join(t, link), hello(link, frame.Version)
	for _, c := range []struct {
		words    string
		messages [][]byte
	}{
		{"malformed", [][]byte{{}}},
		{"malformed", [][]byte{sealed(link)}},
		{"malformed", [][]byte{hi, hi}},
		{"malformed", [][]byte{hi, []byte("nonsense")}},
		{"upgrade the older", [][]byte{hello(link, frame.Version+1)}},
		{"not signed", [][]byte{hi, sealed(must(wire.NewLink(s.URL())))}},
		{"over the limit", [][]byte{hi, make([]byte, 2*frame.MaxRequest)}},
	} {
		if got := awaitFrame(t, rawSocket(t, s.URL(), c.messages...), frame.Refuse); !strings.Contains(got, c.words) {
			t.Errorf("got %q, want %q", got, c.words)
		}
	}
	a.Append([]byte("fine"))
	a.await(client.Stored, client.Offline)
	a.expect("fine")
}

func readerThatNeverReadsDelaysNobody(t *testing.T, fresh func() string) {
	s := start(t, anyPort, fresh())
	link := must(wire.NewLink(s.URL()))
	stuck := rawSocket(t, s.URL(), hello(link, frame.Version))
	long := strings.Repeat("x", 8<<20)
	a := join(t, link)
	a.store(long)
	a.store("more")
	a.expect(long, "more")
	check(t, stuck.Close())
}

func TestBehindAProxyUnderAPath(t *testing.T) {
	proxy := httptest.NewServer(httputil.NewSingleHostReverseProxy(must(url.Parse(start(t, anyPort, t.TempDir()).URL()))))
	defer proxy.Close()
	join(t, must(wire.NewLink(proxy.URL+"/team/quire"))).store("one")
	for path, want := range map[string]string{"/team/healthz": "ok", "/team/": "quire join", "/other": "not found"} {
		response, err := http.Get(proxy.URL + path)
		check(t, err)
		if body := string(must(io.ReadAll(response.Body))); !strings.Contains(body, want) {
			t.Errorf("%s: got %q", path, body)
		}
		check(t, response.Body.Close())
	}
}

func TestListenNamesWhatIsWrong(t *testing.T) {
	busy := t.TempDir()
	address := strings.TrimPrefix(start(t, anyPort, busy).URL(), "http://")
	sample := must(os.ReadFile("../testdata/relay/store-v1.db"))
	for _, c := range []struct{ listen, data, words string }{
		{address, t.TempDir(), "cannot listen on " + address},
		{anyPort, busy, "another relay is using " + busy},
		{anyPort, filepath.Join(busy, "relay.db"), "cannot use"},
		{anyPort, folderWith(t, nil), "relay.db is damaged"},
		{anyPort, folderWith(t, bytes.Repeat([]byte("junk"), 9000)), "relay.db is damaged"},
		{anyPort, folderWith(t, sample[:12<<10]), "relay.db is damaged"},
		{anyPort, folderWith(t, bytes.ReplaceAll(sample, []byte("version1"), []byte("version2"))), "newer Quire"},
	} {
		if _, err := Listen(Config{Listen: c.listen, Data: c.data}); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("got %v, want %q", err, c.words)
		}
	}
}

func folderWith(t testing.TB, store []byte) string {
	// Not t.TempDir: bbolt keeps a file open if it panics on it, and Windows then cannot remove it.
	dir := must(os.MkdirTemp("", "relay"))
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	check(t, os.WriteFile(filepath.Join(dir, "relay.db"), store, 0o600))
	return dir
}

func TestSampleStoreOpens(t *testing.T) {
	s := start(t, anyPort, folderWith(t, must(os.ReadFile("../testdata/relay/store-v1.db"))))
	join(t, sampleLink(s.URL())).expect("snapshot of one", "two")
}
