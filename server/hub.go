package server

import (
	"log/slog"
	"runtime"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"quire/internal/app/guard"
	"quire/internal/protocol/relay"
	"quire/server/internal/pgstore"
)

const (
	tickEvery   = 2 * time.Second
	lingerLimit = 2 * time.Second // for a client to take the relay's last words
)

// logic is a relay.Relay, or a relay.Cluster around one.
type logic interface {
	Open(relay.ConnID)
	Receive(relay.ConnID, relay.Request)
	Sent(relay.ConnID)
	Closed(relay.ConnID)
	Tick(time.Time)
	Extend(*relay.Job)
	Done(*relay.Job)
	Stop()
	Take() relay.Output
	Stats() relay.Stats
}

// hub connects the relay's logic to its sockets, its store and the clock.
type hub struct {
	store    store
	log      *slog.Logger
	health   health
	upgrader websocket.Upgrader
	jobs     chan *relay.Job // never full: the logic has one job out at a time
	checks   chan verification
	quit     chan struct{}
	readers  sync.WaitGroup
	workers  sync.WaitGroup

	mu       sync.Mutex
	logic    logic
	cluster  *cluster // nil unless the store is shared
	sockets  map[relay.ConnID]*websocket.Conn
	lastID   relay.ConnID
	stopping bool
}

func startHub(c relay.Config, store store, log *slog.Logger) *hub {
	alone := relay.New(c, time.Now())
	h := &hub{
		store: store, log: log, health: health{log: log},
		// An idle connection holds a small read buffer and no write buffer.
		upgrader: websocket.Upgrader{ReadBufferSize: 1 << 10, WriteBufferPool: new(sync.Pool)},
		jobs:     make(chan *relay.Job, 1),
		checks:   make(chan verification),
		quit:     make(chan struct{}),
		logic:    alone,
		sockets:  map[relay.ConnID]*websocket.Conn{},
	}
	if shared, ok := store.(*pgstore.Store); ok {
		h.joinCluster(shared, relay.NewCluster(alone))
	}
	for range runtime.GOMAXPROCS(0) {
		h.workers.Go(h.check)
	}
	h.workers.Go(guard.Wrap(h.work))
	h.workers.Go(guard.Wrap(h.tick))
	return h
}

// step gives the logic one input, and starts what it calls for.
func (h *hub) step(input func(logic)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	input(h.logic)
	out := h.logic.Take()
	for _, s := range out.Sends {
		// A goroutine for each message, so that an idle connection has no writer.
		socket := h.sockets[s.Conn]
		guard.Go(func() { h.write(socket, s) })
	}
	clear(out.Sends)
	if out.Job != nil {
		h.jobs <- out.Job
	}
	if h.cluster != nil {
		h.cluster.wakeSender()
	}
}

// work is the store's one writer. What arrives during a commit makes up the next.
func (h *hub) work() {
	var started time.Time
	for {
		select {
		case job := <-h.jobs:
			if wait := job.Gap() - time.Since(started); wait > 0 {
				time.Sleep(wait)
				h.step(func(r logic) { r.Extend(job) })
			}
			started = time.Now()
			h.run(job)
		case <-h.quit:
			for len(h.jobs) > 0 {
				h.run(<-h.jobs)
			}
			return
		}
	}
}

func (h *hub) run(job *relay.Job) {
	if err := job.Run(h.store.For(job)); err != nil {
		h.health.jobFailed(err)
	}
	h.step(func(r logic) { r.Done(job) })
}

func (h *hub) tick() {
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	for {
		select {
		case now := <-ticker.C:
			h.step(func(r logic) { r.Tick(now) })
		case <-h.quit:
			return
		}
	}
}

func (h *hub) stop() {
	h.step(func(r logic) {
		h.stopping = true
		r.Stop()
	})
	impatient := time.AfterFunc(lingerLimit, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		for _, socket := range h.sockets {
			_ = socket.Close()
		}
	})
	h.readers.Wait()
	impatient.Stop()
	close(h.quit)
	if h.cluster != nil {
		defer h.cluster.leave()()
	}
	h.workers.Wait()
}
