package sim

import (
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"quire/internal/document/participant"
	"quire/internal/review/remark"
)

const (
	rowsInRound = 3
	// Lines that nobody edits stand at both ends, so that a moved line has clearly gone far.
	marginRows = rowsInRound + 1
)

// A wordWorld is a run in rounds. In each, people edit a few lines without seeing each other:
// live, offline or on disk. Then they meet, and wordoracle.go says which collisions must be open.
type wordWorld struct {
	*world
	words  int // how many have been made
	verbs  []verb
	mended time.Duration      // when no connection can still be dead from a fault, unknown to its window
	hasty  bool               // in this round, some work apart is sent at once
	resent bool               // in this round, the relay has lost work that it had taken
	before string             // the text, as the round began
	judged map[remark.ID]bool // the collisions of earlier rounds
}

// A stint is how one person spends a round.
type stint struct {
	*person
	cutOff, onDisk bool
	deeds          []*deed
}

// RunWords plays one seed of that.
func RunWords(seed uint64, log io.Writer) (Result, error) {
	return run(seed, log, func(world *world) {
		w := &wordWorld{world: world, judged: map[remark.ID]bool{}}
		w.verbs = slices.DeleteFunc(verbs(), func(v verb) bool { return v != replace && w.IntN(3) == 0 })
		w.withCommenter = w.IntN(5) == 0
		for _, rows := range w.begin(1 + w.IntN(3)) {
			w.round(rows)
		}
	})
}

// begin shares a text, and returns the rows for each round.
func (w *wordWorld) begin(rounds int) (all [][]*row) {
	var text strings.Builder
	write := func(n int) (rows []*row) {
		for range n {
			r := &row{words: []string{w.newWord(), w.newWord(), w.newWord()}, focus: w.IntN(3), agreed: w.newWord()}
			text.WriteString(r.String())
			rows = append(rows, r)
		}
		return rows
	}
	write(marginRows)
	for range rounds {
		all = append(all, write(rowsInRound))
		write(1) // to take the words that are left of lines that go
	}
	write(marginRows)
	w.reviewed, w.scripted = true, true
	w.world.begin(pick(w.world, "notes.txt", "notes.txt", "notes.quire"), text.String())
	return all
}

func (w *wordWorld) round(rows []*row) {
	w.pass(max(0, w.mended-w.now))
	w.comeToRest()
	w.offer(rows)
	w.before = w.people[0].window().doc().Text().String()
	var stints []*stint
	for _, p := range w.people {
		stints = append(stints, w.plan(p, rows))
	}
	// A collision that opens while a word is half sent holds that half. So beside work that is sent at once, people paste.
	w.hasty = slices.ContainsFunc(stints, func(s *stint) bool {
		return !s.cutOff && slices.ContainsFunc(s.deeds, func(d *deed) bool { return d.apart })
	})
	for _, s := range stints {
		for _, d := range s.deeds {
			d.typed = d.verb != moveLine && (s.cutOff || !w.hasty) && w.IntN(3) > 0
		}
		s.withdraw()
	}
	w.afterStep = func(v *window) { noteLate(v, rows) }
	lost := maps.Clone(w.lost)
	for _, s := range stints { // no time passes, so nobody sees another's work
		s.work()
	}
	w.until("the work is stored, and what is live is sent", func() bool {
		return !slices.ContainsFunc(stints, func(s *stint) bool { return !s.done() })
	})
	if w.IntN(200) == 0 {
		w.pass(70 * time.Minute) // longer than sent work is watched
	}
	w.Shuffle(len(stints), func(i, j int) { stints[i], stints[j] = stints[j], stints[i] })
	for _, s := range stints {
		s.comeBack()
		if m := pick(w.world, meetingFaults()...); w.IntN(4) == 0 && m.run(pick(w.world, w.people...)) {
			w.note("then: %s", m.name)
			w.counts[m.name]++
			w.mended = w.now + time.Minute
		}
		w.pass(w.upTo(pick(w.world, ms, 100*ms, 10*time.Second)))
	}
	w.comeToRest()
	w.afterStep, w.resent = nil, !lost.Covers(w.lost)
	w.judge(rows)
}

// noteLate marks the deeds on disk that a window is taking in while its text lacks their words.
func noteLate(v *window, rows []*row) {
	if !v.doc().File().Importing() {
		return
	}
	for _, r := range rows {
		for _, d := range r.deeds {
			if d.onDisk && d.by == v.person && !strings.Contains(v.doc().Text().String(), d.old()) {
				d.late = true
			}
		}
	}
}

// meetingFaults is what goes wrong while people come back.
func meetingFaults() []move {
	return slices.DeleteFunc(faults(), func(m move) bool { return m.name == "journal damage" }) // it needs a relay that has everything
}

// comeToRest waits until all agree, and have had the time to find twins and collisions.
func (w *wordWorld) comeToRest() {
	w.heal()
	w.waitUntilSaved()
	w.pass(3 * time.Second)
	w.waitUntilSaved()
}

// offer has someone suggest the agreed words of some rows.
func (w *wordWorld) offer(rows []*row) {
	for _, r := range rows {
		if accept.among(w.verbs...) && w.IntN(2) == 0 {
			p := pick(w.world, w.people...)
			byKeys(p.window(), &deed{verb: suggest, by: p, row: r, word: r.focus, wrote: r.agreed})
			r.offered = true
			w.waitUntilSaved()
		}
	}
}

func (w *wordWorld) plan(p *person, rows []*row) *stint {
	s := &stint{person: p, cutOff: w.IntN(2) == 0, onDisk: !p.commenter && w.IntN(3) == 0}
	for _, r := range rows {
		v := pick(w.world, w.verbs...)
		switch {
		case p.commenter:
			v = pick(w.world, comment, suggest)
		case r.offered && w.IntN(2) == 0:
			v = accept
		}
		if w.IntN(4) == 0 || v == accept && !r.offered || s.onDisk && v.among(accept, comment, suggest) {
			continue
		}
		d := w.newDeed(p, r, v)
		if r.offered && d.word == r.focus && d.among(comment, suggest) { // their keys would meet the suggested words
			continue
		}
		d.apart, s.deeds, r.deeds = s.cutOff || s.onDisk || v == accept, append(s.deeds, d), append(r.deeds, d)
		d.onDisk = s.onDisk
		w.counts[string(v)]++
	}
	return s
}

// withdraw closes the editor or cuts the machine off, as the stint asks. The editor may not know of that yet.
func (s *stint) withdraw() {
	if s.onDisk && s.IntN(2) == 0 {
		s.closeWindow()
	}
	if !s.cutOff {
		return
	}
	s.partitioned = true
	for _, v := range s.windows {
		knows := s.IntN(2) == 0
		for _, p := range v.pipes() {
			p.noUp, p.noDown = true, true
			if knows {
				p.reset()
			}
		}
		s.until("it is offline", func() bool { return !knows || v.doc().Share().State() == participant.Offline })
	}
}

func (s *stint) closeWindow() {
	for _, v := range slices.Clone(s.windows) {
		s.note("%s closes the editor", s.name)
		s.until("it can quit", func() bool { return v.ended || !v.answer() && v.doc().Settled() && !v.doc().File().Dirty() })
		v.quit() // a power cut may have been first
		s.until("it has quit", func() bool { return v.ended })
	}
}

func (s *stint) work() {
	for _, d := range s.deeds {
		s.note("%v", d)
		if !s.onDisk {
			byKeys(s.window(), d)
		}
	}
	if s.onDisk {
		byProgram(s.person, s.deeds)
	}
}

// done reports whether no later fault could lose the work, or make live work offline work.
func (s *stint) done() bool {
	return !slices.ContainsFunc(s.windows, func(v *window) bool {
		doc := v.doc()
		return s.IntN(2) == 0 && v.answer() || !doc.Journal().Durable() || !doc.Review().Stored() || !s.cutOff && doc.Share().Unsent() > 0
	})
}

// comeBack ends the stint in the same window, in a new one, or with quire sync.
func (s *stint) comeBack() {
	if s.cutOff && s.IntN(3) == 0 {
		s.closeWindow()
	}
	if s.cutOff && len(s.windows) == 0 && s.IntN(3) == 0 {
		s.syncNow() // which fails, but takes in the file
	}
	s.note("%s comes back", s.name)
	s.partitioned = false
	if len(s.windows) == 0 && s.IntN(2) == 0 {
		s.syncNow()
	} else {
		s.window()
	}
}
