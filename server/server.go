// Package server runs a relay. For each document it keeps a log of records that
// it cannot read, and it passes a record on only once that is durable.
//
// This package is the shell: sockets, a clock and a store around logic that has
// none. One lock guards the logic, and no I/O happens under it.
package server

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"quire/internal/app/guard"
)

const headerLimit = 10 * time.Second

// Server is a running relay.
type Server struct {
	url   string
	close func() error
}

// Listen starts a relay, and returns once it accepts connections. It fails at
// once if the address or the data folder is in use.
func Listen(c Config) (*Server, error) {
	if err := c.Limits.Check(); err != nil {
		return nil, err
	}
	listener, url, err := listen(c)
	if err != nil {
		return nil, err
	}
	h, err := NewHandler(c)
	if err != nil {
		_ = listener.Close()
		return nil, err
	}
	log := h.hub.log
	s := &Server{url: url}
	web := &http.Server{
		Handler:           h,
		ReadHeaderTimeout: headerLimit,
		IdleTimeout:       headerLimit,
		MaxHeaderBytes:    32 << 10,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	var serving sync.WaitGroup
	serving.Go(guard.Wrap(func() {
		if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("the relay stopped accepting connections", "error", err)
		}
	}))
	log.Info("the relay started", "url", url, "store", cmp.Or(c.Data, "PostgreSQL"), "needs_token", c.Token != "")
	s.close = sync.OnceValue(func() error {
		err := web.Close()
		serving.Wait()
		defer log.Info("the relay stopped")
		return errors.Join(err, h.Close())
	})
	return s, nil
}

func listen(c Config) (listener net.Listener, url string, err error) {
	var secure *tls.Config
	if c.TLSCert != "" || c.TLSKey != "" {
		pair, err := tls.LoadX509KeyPair(c.TLSCert, c.TLSKey)
		if err != nil {
			return nil, "", fmt.Errorf("cannot use the certificate %s (%w); check --tls-cert and --tls-key", c.TLSCert, err)
		}
		secure = &tls.Config{Certificates: []tls.Certificate{pair}}
	}
	address := cmp.Or(c.Listen, DefaultListen)
	listener, err = net.Listen("tcp", address)
	if err != nil {
		if op, ok := errors.AsType[*net.OpError](err); ok {
			err = op.Err
		}
		return nil, "", fmt.Errorf("cannot listen on %s (%w); choose another address with --listen", address, err)
	}
	if secure != nil {
		return tls.NewListener(listener, secure), "https://" + listener.Addr().String(), nil
	}
	return listener, "http://" + listener.Addr().String(), nil
}

// URL returns http://HOST:PORT, or https with TLS, for the address that the relay listens on.
func (s *Server) URL() string { return s.url }

// Close stops the relay. Records that it has taken are stored and acknowledged
// first; it waits up to two seconds for clients to hear so.
func (s *Server) Close() error { return s.close() }
