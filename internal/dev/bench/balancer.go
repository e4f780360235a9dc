package main

import (
	"io"
	"net"
	"sync/atomic"
)

// balancer gives relays that come and go one address, and takes them in turn.
type balancer struct {
	net.Listener
	nodes []atomic.Pointer[child]
}

func newBalancer(nodes int) (*balancer, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	b := &balancer{listener, make([]atomic.Pointer[child], nodes)}
	go func() {
		for turn := 0; ; turn++ {
			conn, err := b.Accept()
			if err != nil {
				return
			}
			go b.forward(conn, turn)
		}
	}()
	return b, nil
}

func (b *balancer) forward(conn net.Conn, turn int) {
	defer func() { _ = conn.Close() }()
	for i := range b.nodes {
		node := b.nodes[(turn+i)%len(b.nodes)].Load()
		if node == nil {
			continue
		}
		if relay, err := net.Dial("tcp", node.address); err == nil {
			go func() {
				_, _ = io.Copy(relay, conn)
				_ = relay.Close()
			}()
			_, _ = io.Copy(conn, relay)
			return
		}
	}
}

// start runs a relay in the given place.
func (b *balancer) start(place int, s site, postgres string) error {
	node, err := s.serve(postgres)
	b.nodes[place].Store(node)
	return err
}

func (b *balancer) kill(place int) {
	if node := b.nodes[place].Swap(nil); node != nil {
		node.kill()
	}
}

func (b *balancer) stop() {
	_ = b.Close()
	for place := range b.nodes {
		b.kill(place)
	}
}
