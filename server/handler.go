package server

import (
	"cmp"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"unicode"

	"quire/internal/protocol/frame"
	"quire/server/internal/page"
)

// A Handler is a relay for a program's own web server. It may be mounted under any
// path, and its links are then made with that path.
type Handler struct {
	hub   *hub
	page  page.Page
	close func() error
}

// NewHandler opens the store and starts a relay that listens nowhere. It ignores the
// Config's Listen, TLSCert and TLSKey.
func NewHandler(c Config) (*Handler, error) {
	if err := c.Limits.Check(); err != nil {
		return nil, err
	}
	store, err := c.open()
	if err != nil {
		return nil, err
	}
	log := cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	h := &Handler{hub: startHub(c.logic(), store, log), page: page.New(c.NoWeb)}
	stopBackups := offerBackups(c.Data, store, log)
	h.close = sync.OnceValue(func() error {
		stopBackups()
		h.hub.stop()
		return store.Close()
	})
	return h, nil
}

// Close is like [Server.Close]. It ends the websockets, which a web server's own
// shutdown does not.
func (h *Handler) Close() error { return h.close() }

// ServeHTTP goes by the end of the path, so that the relay may be mounted anywhere.
func (h *Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch path := r.URL.Path; {
	case strings.HasSuffix(path, frame.Path):
		h.hub.accept(w, r)
	case strings.HasSuffix(path, "/healthz"):
		if h.hub.health.check(h.hub.store) {
			_, _ = io.WriteString(w, "ok\n")
		} else {
			http.Error(w, "the store is failing; see the relay's log", http.StatusServiceUnavailable)
		}
	case strings.HasSuffix(path, "/metrics") && !strings.ContainsFunc(path, misleadsProxies):
		h.hub.writeMetrics(w)
	case !h.page.Serve(w, r):
		http.NotFound(w, r)
	}
}

// misleadsProxies reports whether a character could take a path past a proxy's rule that
// hides the metrics. In nginx, a pattern's dot stops at a newline, and a path ends at a #.
func misleadsProxies(r rune) bool { return r == '#' || unicode.IsControl(r) }
