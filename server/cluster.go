package server

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/relay"
	"quire/server/internal/pgstore"
)

const (
	relistenAfter = 250 * time.Millisecond
	pollEvery     = 2 * time.Second // for writes whose notification was lost
)

// cluster carries gossip between a hub and the others that share its store.
type cluster struct {
	hub     *hub
	store   *pgstore.Store
	logic   *relay.Cluster // guarded by hub.mu
	node    uint64
	pending chan struct{}
	cancel  context.CancelFunc
}

func (h *hub) joinCluster(store *pgstore.Store, shared *relay.Cluster) {
	ctx, cancel := context.WithCancel(context.Background())
	c := &cluster{hub: h, store: store, logic: shared, node: rand.Uint64N(1 << 62), pending: make(chan struct{}, 1), cancel: cancel}
	// Counting from a random number keeps the peers of different nodes apart.
	h.cluster, h.logic, h.lastID = c, shared, relay.ConnID(c.node)
	tried := make(chan struct{}, 1)
	h.workers.Go(func() { c.listen(ctx, tried) })
	h.workers.Go(c.sendGossip)
	h.workers.Go(c.poll)
	<-tried
}

// leave ends the listener. Until its result is called, it also sees to it that a
// database that does not answer cannot hold up the stop.
func (c *cluster) leave() (done func() bool) {
	c.cancel()
	return time.AfterFunc(lingerLimit, c.store.Abort).Stop
}

// wakeSender wakes tell, if there is need. The hub is locked.
func (c *cluster) wakeSender() {
	if c.logic.HasGossip() {
		signal(c.pending)
	}
}

func signal(ch chan<- struct{}) {
	select {
	case ch <- struct{}{}:
	default:
	}
}

func (c *cluster) sendGossip() {
	for running := true; running; {
		select {
		case <-c.pending:
		case <-c.hub.quit:
			running = false // after saying who has left
		}
		var message []byte
		c.hub.step(func(logic) { message = c.logic.Gossip() })
		if message != nil {
			_ = c.store.Notify(c.node, message) // only a hint, and listen reports an outage
		}
	}
}

func (c *cluster) listen(ctx context.Context, tried chan<- struct{}) {
	lost := false
	ready := func() {
		signal(tried)
		if lost {
			lost = false
			c.hub.log.Info("the connection to PostgreSQL is back")
			c.hub.step(func(logic) { c.logic.Resync() })
		}
	}
	hear := func(message []byte) { c.hub.step(func(logic) { c.logic.Hear(message) }) }
	for ctx.Err() == nil {
		err := c.store.Listen(ctx, c.node, ready, hear)
		signal(tried)
		if !lost && ctx.Err() == nil {
			lost = true
			c.hub.log.Warn("the connection to PostgreSQL is lost; retrying", "error", err)
		}
		select {
		case <-time.After(relistenAfter):
		case <-ctx.Done():
		}
	}
}

func (c *cluster) poll() {
	for {
		select {
		case <-time.After(pollEvery):
		case <-c.hub.quit:
			return
		}
		var ends map[wire.ID]uint64
		c.hub.step(func(logic) { ends = c.logic.Ends() })
		if len(ends) == 0 {
			continue
		}
		docs, _ := relay.Outdated(c.store.Watching(slices.Collect(maps.Keys(ends))), ends) // after an error, the next check tries again
		c.hub.step(func(logic) {
			for _, doc := range docs {
				c.logic.Wake(doc)
			}
		})
	}
}
