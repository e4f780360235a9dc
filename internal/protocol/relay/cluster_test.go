package relay

import (
	"crypto/rand"
	"slices"
	"testing"
	"time"

	"quire/collab/wire"
	"quire/internal/protocol/frame"
)

// clusterNode is a Cluster with one connection, and the kinds of frame that it was sent.
type clusterNode struct {
	*Cluster
	id   ConnID
	gate Gate
	got  []frame.Kind
}

func (n *clusterNode) say(f frame.Frame) {
	n.Receive(n.id, n.gate.Check(f.Append(nil)))
	n.settle()
}

func (n *clusterNode) settle() {
	for out := n.Take(); out.Job != nil || len(out.Sends) > 0; out = n.Take() {
		for _, s := range out.Sends {
			for rest := s.Data; len(rest) > 0; {
				var f frame.Frame
				f, rest, _ = frame.Cut(rest)
				n.got = append(n.got, f.Kind)
			}
		}
		n.Sent(n.id)
		if out.Job != nil {
			_ = out.Job.Run(new(Memory))
			n.Done(out.Job)
		}
	}
}

func TestPresenceOutlivesLostGossipButNotItsNode(t *testing.T) {
	link, err := wire.NewLink("http://127.0.0.1")
	if err != nil {
		t.Fatal(err)
	}
	doc, now := link.ID(), time.Unix(1e9, 0)
	open := func(id ConnID) *clusterNode {
		n := &clusterNode{Cluster: NewCluster(New(Config{Limits: Limits{Idle: time.Hour}}, now)), id: id}
		n.Open(id)
		n.say(frame.Frame{Kind: frame.Hello, N: frame.Version, Data: doc[:]})
		return n
	}
	a, b := open(1), open(2)
	a.say(frame.Frame{Kind: frame.Presence, Data: []byte(rand.Text())})
	a.Gossip() // lost
	minute := func(alive bool, want ...frame.Kind) {
		t.Helper()
		b.got = nil
		for range 30 {
			now = now.Add(2 * time.Second)
			b.Tick(now)
			if alive {
				a.Tick(now)
				b.Hear(a.Gossip())
			}
			b.settle()
		}
		if !slices.Equal(b.got, want) {
			t.Fatalf("got %v, want %v", b.got, want)
		}
	}
	minute(true, frame.Presence)
	minute(false, frame.Left)
}
