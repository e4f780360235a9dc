package sim

import (
	"slices"
	"time"

	"quire/internal/document/record"
	"quire/internal/protocol/relay"
	"quire/internal/storage/journal"
	"quire/undo"
)

// faults is the table of what goes wrong. Each ends by itself, or in heal.
func faults() []move {
	return []move{
		{"loss", 3, onPipe((*pipe).reset)},
		{"lost acknowledgement", 3, onPipe(func(p *pipe) {
			p.noDown = true
			p.socket.after(p.socket.upTo(40*time.Second), p.reset)
		})},
		{"duplicates", 2, onPipe(func(p *pipe) { p.repeats = true })},
		{"delay", 2, func(p *person) bool { return setForAWhile(p.world, &p.slow, 3*time.Second) }},
		{"partition", 3, (*person).partition},
		{"journal failure", 2, func(p *person) bool { return setForAWhile(p.world, &p.failing, true) }},
		{"journal damage", 2, (*person).damageJournal},
		{"client crash", 3, (*person).kill},
		{"power cut", 1, func(p *person) bool { p.losePower(); return true }},
		{"power cut in a write", 2, func(p *person) bool { p.callsLeft = 1 + p.IntN(40); return true }},
		{"slow store", 2, func(p *person) bool { return setForAWhile(p.world, &p.server.slow, time.Second) }},
		{"full store", 1, func(p *person) bool { return setForAWhile(p.world, &p.server.store.Full, errFault) }},
		{"relay crash", 3, func(p *person) bool { return p.crashRelay() }},
		{"relay restored", 2, func(p *person) bool { return p.restoreRelay() }},
		{"relay wiped", 1, func(p *person) bool { return p.wipeRelay() }},
	}
}

// setForAWhile sets a variable for a while.
func setForAWhile[T any](w *world, variable *T, value T) bool {
	*variable = value
	w.after(w.upTo(pick(w, time.Second, 10*time.Second)), func() { *variable = *new(T) })
	return true
}

func onPipe(do func(*pipe)) func(*person) bool {
	return func(p *person) bool {
		if len(p.windows) == 0 {
			return false
		}
		pipes := p.window().pipes()
		if len(pipes) == 0 {
			return false
		}
		do(pick(p.world, pipes...))
		return true
	}
}

// partition cuts a machine off, and tells nobody.
func (p *person) partition() bool {
	for _, v := range p.processes() {
		for _, pipe := range v.pipes() {
			pipe.noUp, pipe.noDown = true, true
		}
	}
	return setForAWhile(p.world, &p.partitioned, true)
}

func (p *person) kill() bool {
	if len(p.processes()) == 0 || p.full {
		return false
	}
	pick(p.world, p.processes()...).end()
	return true
}

// damageJournal kills a machine's windows and takes one record of changes from
// its journal. It does so only where the relay can bring them all back.
func (p *person) damageJournal() bool {
	if p.failing || p.callsLeft > 0 || len(p.windows) == 0 {
		return false
	}
	var records []record.Record
	p.must(journal.New(&p.journal).Locked(func(tx *journal.Tx) (err error) {
		records, err = tx.History()
		return err
	}))
	var seqs []uint64
	for _, r := range records {
		if r.Kind == record.ChangesKind {
			seqs = append(seqs, r.Seq)
			if !p.promised.Covers(vectorOf(p.changesIn(r.Data))) {
				return false
			}
		}
	}
	if len(seqs) == 0 {
		return false
	}
	p.losePower()
	p.must(p.journal.Write([]journal.Entry{{Kind: record.ChangesKind, Seq: pick(p.world, seqs...)}}))
	p.damaged, p.safe = true, undo.Vector{}
	return true
}

func (w *world) crashRelay() bool {
	s := &w.server
	if s.relay == nil {
		return false
	}
	s.relay = nil
	for _, p := range s.pipes {
		p.reset()
	}
	// Clients would soon hide a loss by sending it again, so look now.
	w.checkRelay()
	w.after(w.upTo(3*time.Second), w.startRelay)
	return true
}

// restoreRelay takes a backup, or if there is one, goes back to it.
func (w *world) restoreRelay() bool {
	s := &w.server
	if s.backup == nil {
		s.backup = s.store.Clone()
		return false
	}
	if w.damaged || !w.crashRelay() {
		return false
	}
	include(w.lost, w.promised)
	s.store, s.backup, w.promised = s.backup, nil, undo.Vector{}
	s.store.Full = nil
	return true
}

// wipeRelay empties the store, once nobody needs it in order to join.
func (w *world) wipeRelay() bool {
	if w.damaged || slices.ContainsFunc(w.people, func(p *person) bool { return !p.joined }) || !w.crashRelay() {
		return false
	}
	include(w.lost, w.promised)
	w.server.store, w.promised = &relay.Memory{}, undo.Vector{}
	return true
}

// heal ends the faults, and gives everyone a window. Dead connections stay
// dead: the lines must find that out for themselves.
func (w *world) heal() {
	w.note("healing")
	w.server.slow, w.server.store.Full = 0, nil
	w.startRelay()
	for _, p := range w.people {
		p.partitioned, p.slow, p.failing, p.callsLeft = false, 0, false, 0
		p.setFull(false)
	}
	w.pass(2 * time.Second) // for those who are quitting
	for _, p := range w.people {
		p.window()
	}
}

func cutOff(v *window) {
	v.partitioned = true
	v.pipe.reset()
}
