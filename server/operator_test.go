package server

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"quire/collab/wire"
	"quire/internal/protocol/relay"
	"quire/server/internal/pgstore"
)

func TestMetricsAreNotServedUnderAPathThatAProxyReadsAnotherWay(t *testing.T) {
	h := must(NewHandler(Config{Data: t.TempDir()}))
	defer h.Close()
	for path, want := range map[string]int{
		"/metrics": http.StatusOK, "/my%20team/quire/metrics": http.StatusOK,
		"/quire/%0A/metrics": http.StatusNotFound, "/quire/%0D/metrics": http.StatusNotFound, "/quire/#/metrics": http.StatusNotFound,
	} {
		answer := httptest.NewRecorder()
		h.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, path, nil))
		if answer.Code != want {
			t.Errorf("%s: got %d, want %d", path, answer.Code, want)
		}
	}
}

func idleSessionsAreKept(t *testing.T, fresh func() string) {
	store := fresh()
	execute(t, store, `DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET idle_session_timeout = 500', current_database()); END $$`)
	s := must(pgstore.Open(store, true))
	defer s.Close()
	listening, lost, heard := make(chan struct{}), make(chan error, 1), make(chan struct{})
	go func() { lost <- s.Listen(t.Context(), 1, func() { close(listening) }, func([]byte) { close(heard) }) }()
	select {
	case <-listening:
	case err := <-lost:
		t.Fatal(err)
	}
	// A younger session that is ended shows that the time has passed.
	witness := must(pgconn.Connect(t.Context(), store))
	fails(t, witness.WaitForNotification(t.Context()), "idle-session timeout")
	check(t, s.Notify(2, []byte("news")))
	select {
	case <-heard:
	case err := <-lost:
		t.Fatal(err)
	}
}

// PostgreSQL's table of locks holds some 13,000 by default.
func manyDocumentsAtOnce(t *testing.T, fresh func() string) {
	const docs = 15_000
	s := must(pgstore.Open(fresh(), true))
	defer s.Close()
	r := relay.New(relay.Config{}, time.Now())
	for id := relay.ConnID(1); id <= docs; id++ {
		var gate relay.Gate
		link := must(wire.NewLink("http://127.0.0.1"))
		r.Open(id)
		r.Receive(id, gate.Check(hello(link, 1)))
		r.Receive(id, gate.Check(sealed(link)))
	}
	for r.Stats().Records < docs {
		job := r.Take().Job
		check(t, job.Run(s.For(job)))
		r.Done(job)
	}
}
