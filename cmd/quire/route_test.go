//go:build unix

package main

import (
	"encoding/pem"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/gorilla/websocket"

	"quire/collab/wire"
	"quire/internal/dev/ptytest"
	"quire/internal/protocol/frame"
	"quire/internal/protocol/seal"
)

func TestRouteThroughTLSUnderAPath(t *testing.T) {
	relay, _ := url.Parse(ptytest.StartRelay(t).URL)
	front := httptest.NewUnstartedServer(http.StripPrefix("/team/quire", httputil.NewSingleHostReverseProxy(relay)))
	front.Config.ErrorLog = log.New(io.Discard, "", 0)
	front.StartTLS()
	defer front.Close()
	u := ownerOf(t, "a.txt", "text\n")
	share := []string{"share", "a.txt", "--relay", front.URL + "/team/quire/", "--detach"}
	refuse(t, u, 1, "certificate", share...)
	u.WriteFile("ca.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: front.Certificate().Raw})))
	u.Env = append(u.Env, "SSL_CERT_FILE="+u.Path("ca.pem"))
	refuse(t, u, 1, "status 404", "share", "a.txt", "--relay", front.URL, "--detach")
	opensAs(t, u, strings.TrimSpace(succeed(t, u, share...)), "text\n")
}

func TestRouteThroughAProxy(t *testing.T) {
	relay := strings.TrimPrefix(ptytest.StartRelay(t).URL, "http://")
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		near, _, _ := http.NewResponseController(w).Hijack()
		defer near.Close()
		if r.Host != "relay.invalid:80" || r.Header.Get("Proxy-Authorization") != "Basic bWU6cHc=" {
			_, _ = io.WriteString(near, "HTTP/1.1 407\r\n\r\n")
			return
		}
		far, err := net.Dial("tcp", relay)
		if err != nil {
			return
		}
		defer far.Close()
		_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(near, far) }()
		_, _ = io.Copy(far, near)
	}))
	defer proxy.Close()
	u := ownerOf(t, "a.txt", "text\n")
	u.Env = append(u.Env, "HTTPS_PROXY="+proxy.URL)
	refuse(t, u, 1, "answered 407", "share", "a.txt", "--relay", "https://relay.invalid", "--detach")
	u.Env = append(u.Env, "http_proxy=http://me:pw@"+proxy.Listener.Addr().String())
	opensAs(t, u, strings.TrimSpace(succeed(t, u, "share", "a.txt", "--relay", "http://relay.invalid", "--detach")), "text\n")
}

func TestRouteToALANRelay(t *testing.T) {
	u := ownerOf(t, "a.txt", "text\n")
	start(u, "share", "a.txt", "--lan").WaitFor("synced")
	link, _ := wire.ParseLink(succeed(t, u, "link", "a.txt"))
	address, _ := url.Parse(link.Relay())
	link, _ = link.WithRelay("http://127.0.0.1:" + address.Port())
	opensAs(t, ptytest.NewUser(t, "second"), link.String(), "text\n")
}

func TestRefusalForAMissingToken(t *testing.T) {
	u := ownerOf(t, "a.txt", "text\n")
	u.WriteFile("token", "sesame\n")
	relay, guest := ptytest.StartRelay(t, "--token-file", u.Path("token")), ptytest.NewUser(t, "guest")
	share := []string{"share", "a.txt", "--relay", relay.URL, "--detach"}
	refuse(t, u, 1, "QUIRE_TOKEN", share...)
	u.Env = append(u.Env, "QUIRE_TOKEN=sesame")
	succeed(t, guest, "join", succeed(t, u, share...), "--detach")
	syncAs(t, guest, "text", "my text")
	replaceData(t, relay, t.TempDir())
	term := start(guest, "a.txt")
	term.WaitFor("needs its token")
	leave(t, term, "Ctrl+Q")
	syncsTo(t, "text\n", u)
	syncsTo(t, "my text\n", guest, u)
}

// spoiler passes messages between a client and a relay, and while on, spoils those of one kind.
func spoiler(t *testing.T, relay string, on *atomic.Bool, kind frame.Kind, spoil func(*frame.Frame)) string {
	pass := func(to, from *websocket.Conn, change bool) {
		for {
			_, message, err := from.ReadMessage()
			if err != nil {
				return
			}
			if f, _, _ := frame.Cut(message); change && f.Kind == kind {
				spoil(&f)
				message = f.Append(nil)
			}
			_ = to.WriteMessage(websocket.BinaryMessage, message)
		}
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		far, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(relay, "http")+frame.Path, nil)
		if err != nil {
			return
		}
		_ = response.Body.Close()
		if near, err := new(websocket.Upgrader).Upgrade(w, r, nil); err == nil {
			go func() { pass(near, far, false); _ = near.Close() }()
			pass(far, near, on.Load())
		}
		_ = far.Close()
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestRefusalsAreShownAndLoseNothing(t *testing.T) {
	t.Parallel()
	relay := ptytest.StartRelay(t)
	for _, c := range []struct {
		name, words string
		kind        frame.Kind
		spoil       func(*frame.Frame)
	}{
		{"signature", "not signed", frame.Record, func(f *frame.Frame) { f.Data[len(f.Data)-1]++ }},
		{"other document", "not signed", frame.Record, func(f *frame.Frame) {
			other, _ := wire.NewLink(relay.URL)
			keys, _ := seal.KeysOf(other, strings.NewReader(strings.Repeat("nonce", 20)))
			f.Data, _ = keys.Seal(seal.Header{Purpose: seal.Change}, []byte("x"))
		}},
		{"oversize", "over the limit", frame.Record, func(f *frame.Frame) { f.Data = make([]byte, frame.MaxRequest) }},
		{"protocol", "speaks protocol", frame.Hello, func(f *frame.Frame) { f.N++ }},
	} {
		t.Run(c.name, func(t *testing.T) {
			var on atomic.Bool
			a, b, _ := sharers(t, spoiler(t, relay.URL, &on, c.kind, c.spoil), "text\n")
			on.Store(true)
			a.Width = 160
			term := start(a, "a.txt")
			term.Paste("my ")
			term.WaitFor(c.words)
			term.WaitFor("offline, 1 change unsent")
			leave(t, term, "Ctrl+Q")
			refuse(t, a, 1, c.words, "sync", "a.txt")
			on.Store(false)
			syncsTo(t, "my text\n", a, b)
		})
	}
}
