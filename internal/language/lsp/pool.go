// Package lsp runs language servers, and speaks the Language Server Protocol with them.
//
// A Pool has one slot for each language and project. A slot's goroutine starts its server, keeps it supplied
// with the latest texts, and restarts it a few times. A server is always sent whole texts, so it
// cannot drift from the editor, and one question at a time, during which its texts stand still.
// Nothing here changes a file: edits go back to the editor as answers.
package lsp

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/sourcegraph/jsonrpc2"

	"quire/internal/language"
)

const (
	maxStarts     = 4 // of one server in a row
	restartPause  = 250 * time.Millisecond
	provenAfter   = 5 * time.Minute // a server that has run so long has its restarts back
	longestIdle   = time.Minute     // with no file open, or every library that was looked into would keep a server
	longestAnswer = 2 * time.Minute
)

// A Pool is the servers of one editor. Set its fields before the first call. Any goroutine may use it.
type Pool struct {
	Servers  language.Servers
	Report   func(language.Report)
	Guard    func(work func())      // runs each goroutine
	Shared   func(path string) bool // whether a file is in a shared folder
	TrustDir string                 // where consent is remembered; with "", only while its server runs

	linger time.Duration // in place of longestIdle

	mu      sync.Mutex
	latest  language.Open
	slots   map[project]*slot
	closed  bool
	running sync.WaitGroup

	finding sync.Mutex // held while the disk is asked about a path
	homes   map[string]home
}

type project struct{ language, root string }

// A home is what the disk says about a file.
type home struct {
	project
	marked, shared bool
}

// A slot is a server that runs, or is meant to.
type slot struct {
	home
	wake, stop chan struct{}

	mu      sync.Mutex
	session *session      // nil until one is ready
	failure error         // it has been given up
	changed chan struct{} // closed when one of those is
}

// Offer says which texts are open. It returns at once.
func (p *Pool) Offer(open language.Open) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if open.Seq <= p.latest.Seq || p.closed {
		return
	}
	p.latest = open
	p.spawn(func() {
		for _, t := range open.Texts {
			_, _, _ = p.slotFor(t, false) // why there is none is said when a feature is asked for
		}
		p.mu.Lock()
		defer p.mu.Unlock()
		for _, s := range p.slots {
			s.rouse()
		}
	})
}

func (p *Pool) spawn(work func()) { p.running.Go(func() { p.Guard(work) }) }

// Close ends every server, and waits for that.
func (p *Pool) Close() {
	p.mu.Lock()
	p.closed = true
	for _, s := range p.slots {
		close(s.stop)
	}
	p.slots = nil
	p.mu.Unlock()
	p.running.Wait()
}

func (p *Pool) homeOf(path string) home {
	p.finding.Lock()
	defer p.finding.Unlock()
	h, known := p.homes[path]
	if !known {
		h.language, h.shared = p.Servers.For(path), p.Shared(path)
		h.root, h.marked = rootOf(path, p.Servers[h.language].Roots)
		if p.homes == nil {
			p.homes = map[string]home{}
		}
		p.homes[path] = h
	}
	return h
}

// slotFor returns a text's slot, which it starts if it may.
func (p *Pool) slotFor(t language.Text, trust bool) (*slot, *language.Untrusted, error) {
	h := p.homeOf(t.Path)
	if s := p.slotOf(h, false); s != nil {
		return s, nil, nil
	}
	server, found := p.Servers[h.language]
	if !found {
		return nil, nil, errors.New("no language server is set for this kind of file")
	}
	program := server.Command[0]
	if _, err := exec.LookPath(program); err != nil && server.Install != "" {
		return nil, nil, fmt.Errorf("this needs %s, which is not on the PATH. Install it: %s", program, server.Install)
	} else if err != nil {
		return nil, nil, fmt.Errorf("this needs %s, which is not on the PATH", program)
	}
	if (t.Guarded || h.shared) && !p.trusts(h.project, trust) {
		return nil, &language.Untrusted{Program: program, Root: h.root}, nil
	}
	if s := p.slotOf(h, true); s != nil {
		return s, nil, nil
	}
	return nil, nil, context.Canceled
}

func (p *Pool) slotOf(h home, start bool) *slot {
	p.mu.Lock()
	defer p.mu.Unlock()
	s := p.slots[h.project]
	if s == nil && start && !p.closed {
		s = &slot{home: h, wake: make(chan struct{}, 1), stop: make(chan struct{}), changed: make(chan struct{})}
		if p.slots == nil {
			p.slots = map[project]*slot{}
		}
		p.slots[h.project] = s
		p.spawn(func() { p.keep(s) })
	}
	return s
}

// trusts reports whether the user has agreed to a project's server, now or before. An empty file stands for that.
func (p *Pool) trusts(in project, now bool) bool {
	if p.TrustDir == "" {
		return now
	}
	mark := filepath.Join(p.TrustDir, fmt.Sprintf("%x", sha256.Sum256([]byte(in.language+"\x00"+in.root))))
	if now && os.MkdirAll(p.TrustDir, 0o700) == nil {
		_ = os.WriteFile(mark, nil, 0o600) // at worst, the user is asked again next time
	}
	_, err := os.Stat(mark)
	return now || err == nil
}

func (p *Pool) textsOf(s *slot, open language.Open) []language.Text {
	return slices.DeleteFunc(slices.Clone(open.Texts), func(t language.Text) bool { return p.homeOf(t.Path).project != s.project })
}

func (p *Pool) newest() language.Open {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.latest
}

// keep runs a slot's server until the slot is stopped, or it has failed too often.
func (p *Pool) keep(s *slot) {
	server := p.Servers[s.language]
	var why string
	for starts := 1; starts <= maxStarts; starts++ {
		began := time.Now()
		why = p.serve(s, server)
		if time.Since(began) > provenAfter {
			starts = 0
		}
		select {
		case <-s.stop:
			s.set(nil, context.Canceled)
			return
		case <-time.After(restartPause):
		}
	}
	if why != "" {
		why = ": " + why
	}
	err := fmt.Errorf("the language server %s failed %d times, and stays off%s", filepath.Base(server.Command[0]), maxStarts, why)
	s.set(nil, err)
	p.Report(language.Report{Failure: err.Error()})
}

// serve runs a server once, and returns its last words.
func (p *Pool) serve(s *slot, server language.Server) string {
	run := &session{name: s.language, root: s.root, disk: disk{root: s.root, deep: s.marked, server: server}}
	run.disk.changes()
	if err := run.start(server.Command); err != nil {
		return err.Error()
	}
	var helpers sync.WaitGroup
	helpers.Go(func() { p.Guard(func() { run.report(p.Report) }) })
	helpers.Go(func() { // apart, since a write may be stuck
		select {
		case <-s.stop:
			run.stop()
		case <-run.ended:
		}
	})
	err := run.initialize()
	if err == nil {
		p.supply(s, run)
	}
	run.kill()
	helpers.Wait()
	if refusal, refused := errors.AsType[*jsonrpc2.Error](err); refused {
		return brief(refusal.Message, longestWords)
	}
	return run.complaint.String()
}

// supply offers a session for questions, and sends it the latest texts until it ends.
func (p *Pool) supply(s *slot, run *session) {
	s.set(run, nil)
	defer s.set(nil, nil)
	var idle <-chan time.Time
	for {
		run.take(context.Background())
		if time.Now().After(run.disk.next) {
			run.sendDisk()
		}
		open := p.newest()
		texts := p.textsOf(s, open)
		run.send(texts)
		run.release()
		if len(texts) > 0 {
			idle = nil
		} else if idle == nil {
			idle = time.After(cmp.Or(p.linger, longestIdle))
		}
		select {
		case <-idle:
			idle = nil
			p.retire(s, open.Seq)
		case <-s.wake:
		case <-run.ended:
			return
		}
	}
}

// retire ends a slot, unless other texts have come since those of seq.
func (p *Pool) retire(s *slot, seq int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.latest.Seq == seq && p.slots[s.project] == s {
		delete(p.slots, s.project)
		close(s.stop)
	}
}

// rouse has the server sent the latest texts.
func (s *slot) rouse() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (s *slot) set(run *session, failure error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.session, s.failure = run, failure
	close(s.changed)
	s.changed = make(chan struct{})
}

// ready waits for a session.
func (s *slot) ready(ctx context.Context) (*session, error) {
	for ctx.Err() == nil {
		s.mu.Lock()
		run, failure, changed := s.session, s.failure, s.changed
		s.mu.Unlock()
		if run != nil || failure != nil {
			return run, failure
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return nil, ctx.Err()
}
