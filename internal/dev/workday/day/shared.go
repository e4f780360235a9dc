//go:build unix

package day

import (
	"context"
	"slices"
	"strings"
	"testing"

	"quire/internal/dev/intent"
	"quire/internal/dev/ptytest"
)

const (
	keysInRound  = 1500
	turnsInBreak = 24
)

// A sharedDay is three typists, a watcher and scripts, on one file.
type sharedDay struct {
	*stage
	relay   *ptytest.Relay
	watcher *ptytest.Term
	typists []*typist
	watched *machine   // where the watcher runs
	syncing []*machine // where only `quire sync` runs
	lines   []*line
	tally   tally

	roundEnd int                         // in keys
	typing   int                         // how many typists are at their keys
	erased   map[*machine][]intent.Token // by scripts, in this round
}

// A tally counts what happened, so that a day in which little did is seen as such.
type tally struct {
	writes, syncs, kills, relayKills int
	unasked                          int // writes beside an editor that were sent with no question
	unsure                           int // tokens whose change a kill may have cut short
	kept                             int // tokens that a script deleted, and Quire said that it kept
}

// Shared plays the day of several people and programs on one shared file.
func Shared(ctx context.Context, t testing.TB, plan Plan) {
	d := &sharedDay{stage: newStage(ctx, t, plan), relay: ptytest.StartRelay(t), erased: map[*machine][]intent.Token{}}
	d.setUp()
	for round := 0; d.keys < plan.Keys; round++ {
		if round%4 == 0 {
			d.takeTurns()
			d.judge(d.converge())
		}
		d.roundEnd = min(d.keys+keysInRound, plan.Keys)
		d.playRound()
		d.judge(d.converge())
	}
	for _, p := range d.typists {
		p.quit()
	}
	d.watcher.Kill()
	d.relay.Kill()
	n := d.tally
	t.Logf("shared: %d keys, %d writes by scripts (%d sent unasked), %d syncs, %d kills, %d of the relay; "+
		"excused: %d tokens at kills, %d deletions that Quire spoke of",
		d.keys, n.writes, n.unasked, n.syncs, n.kills+n.relayKills, n.relayKills, n.unsure, n.kept)
}

func (d *sharedDay) setUp() {
	d.watched = d.newMachine("watcher")
	d.syncing = []*machine{d.newMachine("cron"), d.newMachine("make")}
	var opening []role
	for _, name := range []string{"ada", "ben", "cleo"} {
		p := &typist{window: window{actor: d.newActor(name), machine: d.newMachine(name)}, day: d}
		d.typists, opening = append(d.typists, p), append(opening, role{p.actor, p.open})
	}
	var text string
	text, d.lines = d.firstText()
	d.watched.WriteFile(fileName, text)
	d.run(d.watched, "share", fileName, "--relay", d.relay.URL, "--detach")
	link := d.run(d.watched, "link", fileName)
	for _, m := range slices.Concat(d.live()[1:], d.syncing) {
		d.run(m, "join", link, fileName, "--detach")
	}
	// Where Quire writes the file at any moment, a script's copy may be stale, and
	// then the script rightly wins the whole of a line that it changed.
	for _, m := range d.live() {
		m.script.wholeLines = true
	}
	d.watcher = d.watched.start("sync", "--watch", fileName)
	d.perform(opening...)
}

func (s *stage) newActor(name string) *actor { return &actor{stage: s, name: name} }

// live returns the machines whose files follow the text by themselves, the watcher's first.
func (d *sharedDay) live() []*machine {
	machines := []*machine{d.watched}
	for _, p := range d.typists {
		machines = append(machines, p.machine)
	}
	return machines
}

func (d *sharedDay) roundOver() bool { return d.keys >= d.roundEnd }

// pause lets up to some number of keys be typed.
func (d *sharedDay) pause(a *actor, most int) {
	end := d.keys + 1 + d.rand.IntN(most)
	a.await("others to type", func() bool { return d.keys >= end || d.typing == 0 })
}

func (d *sharedDay) playRound() {
	d.typing = len(d.typists)
	killer := d.newActor("the killer")
	roles := []role{{killer, func() { d.killServers(killer) }}}
	var hands []*hand
	for _, p := range d.typists {
		hands, roles = append(hands, &p.hand, &p.machine.script), append(roles, role{p.actor, p.work})
	}
	for _, m := range append([]*machine{d.watched}, d.syncing...) {
		s := script{d.newActor(m.name), d, m, &m.script}
		hands, roles = append(hands, &m.script), append(roles, role{s.actor, func() { s.work(m == d.watched) }})
	}
	d.deal(hands)
	d.perform(roles...)
}

// takeTurns is a break, in which two scripts edit each other's newest words.
// Versions then differ by little, which is when it is hardest to tell which one a file came from.
func (d *sharedDay) takeTurns() {
	var all hand
	d.deal([]*hand{&all})
	a := d.newActor("")
	d.perform(role{a, func() {
		for turn := range turnsInBreak {
			s := script{a, d, d.syncing[turn%2], &all}
			a.name = s.machine.name
			s.sync()
			s.rewrite()
			s.sync()
		}
	}})
}

// killServers kills the watcher and the relay now and then, and starts them again.
func (d *sharedDay) killServers(a *actor) {
	for d.pause(a, keysInRound); !d.roundOver() && d.plan.has(kills); d.pause(a, keysInRound) {
		if d.oneIn(3) {
			a.note("kills the relay")
			d.relay.Restart()
			d.tally.relayKills++
			continue
		}
		d.checkWatcher()
		a.note("kills the watcher")
		d.watcher.Kill()
		d.tally.kills++
		d.pause(a, 200)
		a.note("starts the watcher")
		d.watcher = d.watched.start("sync", "--watch", fileName)
	}
}

func (d *sharedDay) checkWatcher() {
	if d.watcher.Exited() {
		d.fail("the watcher ended with %d: %s", d.watcher.Wait(), strings.TrimSpace(d.watcher.Screen()))
	}
}

// converge waits until every file holds the same text, and returns that.
func (d *sharedDay) converge() (text string) {
	hold := func(machines []*machine) bool {
		return !slices.ContainsFunc(machines, func(m *machine) bool { return m.text() != text })
	}
	a := d.newActor("the judge")
	d.perform(role{a, func() {
		for done := false; !done; done = hold(d.syncing) {
			before := d.typists[0].machine.text()
			for _, m := range d.syncing {
				script{actor: a, day: d, machine: m}.sync()
			}
			// The watcher may yet send something, which the others then have to fetch.
			a.await("the files to be equal", func() bool {
				d.checkWatcher()
				text = d.watched.text()
				return hold(d.live()) && (text != before || hold(d.syncing))
			})
		}
	}})
	return text
}

func (d *sharedDay) judge(text string) {
	for _, m := range slices.Concat(d.live(), d.syncing) {
		if !m.told() {
			continue
		}
		for _, t := range d.erased[m] {
			if strings.Contains(text, string(t)) {
				d.ledger.Excuse(t)
				d.tally.kept++
			}
		}
	}
	clear(d.erased)
	if err := d.check(text); err != nil {
		d.fail("every copy holds a text that nobody meant:\n%v", err)
	}
}
