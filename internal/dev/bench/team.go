package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"quire/collab/client"
	"quire/collab/wire"
)

const (
	teamDocs    = 5
	teamClients = 10 // in each
	wordEvery   = 100 * time.Millisecond
)

// team is real clients that type numbered words, and send what the log lacks.
type team struct {
	members []*member
	links   []wire.Link
	resting atomic.Bool
	running sync.WaitGroup
}

type member struct {
	line *client.Line

	mu      sync.Mutex
	seen    map[string]bool // in the log
	unsent  map[string]bool // its own words that it has not seen there
	live    bool
	sending bool
	typed   int
	stored  int
	// lost counts the times that the log no longer held what this client had been
	// delivered, which includes all that it had been acknowledged. Nobody uploads
	// a snapshot, so nothing else makes a client read afresh.
	lost int
}

func startTeam(address string) (*team, error) {
	t := &team{}
	for range teamDocs {
		link, err := wire.NewLink("http://" + address)
		if err != nil {
			return nil, err
		}
		t.links = append(t.links, link)
	}
	t.addMembers(teamClients)
	return t, nil
}

// addMembers adds n to each document. Member i is in document i % teamDocs.
func (t *team) addMembers(n int) {
	for range n {
		for _, link := range t.links {
			name := len(t.members)
			m := &member{line: client.Dial(link, client.Options{}), seen: map[string]bool{}, unsent: map[string]bool{}}
			t.members = append(t.members, m)
			t.running.Go(func() { m.run(name, &t.resting) })
		}
	}
}

func (t *team) stop() {
	for _, m := range t.members {
		m.line.Close()
	}
	t.running.Wait()
}

func (m *member) run(name int, resting *atomic.Bool) {
	time.Sleep(wordEvery * time.Duration(name) / (teamDocs * teamClients)) // out of step with the others
	ticker := time.NewTicker(wordEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			m.mu.Lock()
			if !resting.Load() {
				m.typed++
				m.unsent[fmt.Sprint(name, ".", m.typed)] = true
			}
		case e, open := <-m.line.Events():
			if !open {
				return
			}
			m.mu.Lock()
			m.hear(e)
		}
		if m.live && !m.sending && len(m.unsent) > 0 {
			m.sending = true
			m.line.Append([]byte(strings.Join(slices.Collect(maps.Keys(m.unsent)), " ")))
		}
		m.mu.Unlock()
	}
}

func (m *member) hear(e client.Event) {
	switch e.Kind {
	case client.Message:
		for word := range strings.FieldsSeq(string(e.Payload)) {
			m.seen[word] = true
			delete(m.unsent, word)
		}
	case client.Afresh:
		m.lost++
	case client.CaughtUp:
		m.live = true
	case client.Stored:
		m.sending = false
		m.stored++
	case client.Offline, client.Refused, client.Ended:
		m.live, m.sending = false, false
	}
}

// teamCount sums what the members have done.
type teamCount struct {
	typed, stored, lost, live int
	converged                 bool // everyone has every word of their document
}

func (t *team) count() teamCount {
	c := teamCount{converged: true}
	var typed [teamDocs]int
	seen := make([]int, len(t.members))
	for i, m := range t.members {
		m.mu.Lock()
		c.typed, c.stored, c.lost = c.typed+m.typed, c.stored+m.stored, c.lost+m.lost
		if m.live {
			c.live++
		}
		typed[i%teamDocs] += m.typed
		seen[i] = len(m.seen)
		m.mu.Unlock()
	}
	for i, n := range seen {
		c.converged = c.converged && n == typed[i%teamDocs]
	}
	return c
}
