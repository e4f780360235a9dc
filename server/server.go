// Package server runs a relay. For each document it keeps a log of records that
// it cannot read, and it passes a record on only once that is durable.
//
// This package is the shell: sockets, a clock and a store around logic that has
// none. One lock guards the logic, and no I/O happens under it.
package server

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"quire/internal/frame"
	"quire/internal/relay"
	"quire/server/internal/boltstore"
)

// DefaultListen is the address of a relay whose Config names none.
const DefaultListen = "127.0.0.1:7433"

const headerLimit = 10 * time.Second

// Config configures a relay.
type Config struct {
	Listen string       // HOST:PORT; port 0 picks a free one
	Data   string       // the folder of the store; it is created if need be
	Token  string       // if set, creating a document needs it
	Log    *slog.Logger // nil logs nothing
}

// Server is a running relay.
type Server struct {
	url   string
	http  *http.Server
	hub   *hub
	close func() error
}

// Listen starts a relay, and returns once it accepts connections. It fails at
// once if the address or the data folder is in use.
func Listen(c Config) (*Server, error) {
	if c.Data == "" {
		return nil, errors.New("the relay needs a folder for its data")
	}
	address := cmp.Or(c.Listen, DefaultListen)
	listener, err := net.Listen("tcp", address)
	if err != nil {
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err
		}
		return nil, fmt.Errorf("cannot listen on %s (%w); choose another address with --listen", address, err)
	}
	store, err := boltstore.Open(c.Data)
	if err != nil {
		_ = listener.Close()
		return nil, err
	}
	log := cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	s := &Server{url: "http://" + listener.Addr().String(), hub: startHub(relay.Config{Token: c.Token}, store, log)}
	s.http = &http.Server{
		Handler:           http.HandlerFunc(s.route),
		ReadHeaderTimeout: headerLimit,
		IdleTimeout:       headerLimit,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	served := make(chan struct{})
	go func() {
		defer close(served)
		if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("the relay stopped accepting connections", "error", err)
		}
	}()
	s.close = sync.OnceValue(func() error {
		err := s.http.Close()
		<-served
		s.hub.stop()
		return errors.Join(err, store.Close())
	})
	return s, nil
}

// URL returns http://HOST:PORT for the address that the relay listens on.
func (s *Server) URL() string { return s.url }

// Close stops the relay. Records that it has taken are stored and acknowledged
// first; it waits up to two seconds for clients to hear so.
func (s *Server) Close() error { return s.close() }

// route goes by the end of the path, so that a proxy may mount the relay anywhere.
func (s *Server) route(w http.ResponseWriter, r *http.Request) {
	switch path := r.URL.Path; {
	case strings.HasSuffix(path, frame.Path):
		s.hub.accept(w, r)
	case strings.HasSuffix(path, "/healthz"):
		if s.hub.healthy() {
			_, _ = io.WriteString(w, "ok\n")
		} else {
			http.Error(w, "the store is failing; see the relay's log", http.StatusServiceUnavailable)
		}
	case strings.HasSuffix(path, "/"):
		_, _ = io.WriteString(w, "This is a Quire relay. To open a link to it, run this in a terminal:\n\n    quire join 'LINK'\n")
	default:
		http.NotFound(w, r)
	}
}
