package sim

import (
	"encoding/binary"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"quire/internal/dev/model"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/protocol/session"
	"quire/undo"
)

const waitLimit = 2 * time.Minute

// What is counted beside actions and faults.
const (
	repaired           = "repair"               // the relay stored again what it had once promised
	compacted          = "compacted at the end" // a newcomer starts from a snapshot
	returnedToSnapshot = "return to a snapshot" // a line lost its place, and read a snapshot
)

// isRepair reports whether a payload gives the relay back something that it lost.
func (w *world) isRepair(payload []byte) bool {
	return slices.ContainsFunc(w.changesIn(payload), func(c undo.Change) bool {
		return w.promised[c.ID.Replica] <= c.ID.Counter && c.ID.Counter < w.lost[c.ID.Replica]
	})
}

// changesIn returns the changes in a payload, which may start with a base.
func (w *world) changesIn(payload []byte) []undo.Change {
	if payload[0] == 'W' {
		size, n := binary.Uvarint(payload[2:])
		payload = payload[2+n+int(size):]
	}
	changes, err := undo.Decode(payload)
	w.must(err)
	return changes
}

// vectorOf returns the changes' operations, and their replicas' earlier ones.
func vectorOf(changes []undo.Change) undo.Vector {
	v := undo.Vector{}
	for _, c := range changes {
		v[c.ID.Replica] = max(v[c.ID.Replica], c.ID.Counter+c.Len())
	}
	return v
}

func include(v, more undo.Vector) {
	for replica, n := range more {
		v[replica] = max(v[replica], n)
	}
}

// heard notes what the relay promises.
func (v *window) heard(e session.Event) {
	switch e.Kind {
	case session.Afresh:
		v.afresh, v.read = true, 0
	case session.Message:
		if v.afresh && v.read == 0 && e.At.Seq > 1 {
			v.counts[returnedToSnapshot]++
		}
		v.read = e.At.Seq
		include(v.promised, vectorOf(v.changesIn(e.Payload)))
	case session.Stored:
		if v.repairing {
			v.counts[repaired]++
		}
		include(v.promised, vectorOf(v.changesIn(v.appended)))
	case session.Refused, session.Ended:
		v.fail("%s's line is %s: %s", v.name, e.Kind, e.Reason)
	}
}

// checkStep follows every event that an editor handles.
func (v *window) checkStep() {
	doc := v.doc()
	if doc == nil {
		return
	}
	if state, reason := doc.Share().State(), doc.Share().Reason(); state == participant.Stopped {
		v.fail("%s stopped syncing: %s", v.name, reason)
	}
	if text := doc.Text().String(); !utf8.ValidString(text) {
		v.fail("%s has a split character: %q", v.name, text)
	}
	if doc.Share().Link() != "" && doc.Journal().Durable() {
		include(v.safe, doc.Participant().Replica().Vector())
	}
	v.checkThreads()
	if v.afterStep != nil {
		v.afterStep(v)
	}
}

func (v *window) checkOpened() {
	switch doc := v.doc(); {
	case doc == nil:
		v.fail("%s cannot open the file", v.name)
	case !doc.History().Reading() && !v.damaged && !doc.Participant().Replica().Vector().Covers(v.safe):
		v.fail("%s opens with %v, but had journalled %v", v.name, doc.Participant().Replica().Vector(), v.safe)
	}
}

// checkRelay returns the relay's changes, which must hold all that it promised.
func (w *world) checkRelay() (changes []undo.Change) {
	for _, e := range w.readRelay() {
		changes = append(changes, w.changesIn(e.Payload)...)
	}
	if stored := vectorOf(changes); !stored.Covers(w.promised) {
		w.fail("the relay holds %v, but acknowledged or delivered %v", stored, w.promised)
	}
	return changes
}

func (w *world) allWindows() (all []*window) {
	for _, p := range w.people {
		all = append(all, p.windows...)
	}
	return all
}

// until lets time pass until something holds.
func (w *world) until(what string, holds func() bool) {
	for end := w.now + waitLimit; !holds(); w.pass(500 * ms) {
		if w.now > end {
			var screens string
			for _, v := range w.allWindows() {
				screens += "\n" + v.name + ":\n" + v.screen()
			}
			w.fail("waited in vain until %s%s", what, screens)
		}
	}
}

func (w *world) synced() bool {
	for _, p := range w.people {
		if p.window() == nil { // in place of one that was still quitting
			return false
		}
	}
	all := w.allWindows()
	return !slices.ContainsFunc(all, func(v *window) bool {
		return !v.doc().Share().Synced() || !maps.Equal(v.doc().Participant().Replica().Vector(), all[0].doc().Participant().Replica().Vector())
	})
}

// saved answers what questions are left, and reports whether all is on disk.
func (w *world) saved() bool {
	done := w.synced() && !slices.ContainsFunc(w.people, (*person).busy)
	for _, v := range w.allWindows() {
		doc := v.doc()
		if !v.answer("y", "y", "n") && doc.File().Unmerged() && doc.Settled() && !doc.File().Writing() {
			v.quitting = false
			v.press("Esc", "Ctrl+S") // call off any quitting, and be asked what was put off
		}
		done = done && !v.ended && doc.Settled() && doc.Journal().Durable() && !doc.File().Dirty() && !doc.File().Unmerged() && v.fileHolds(doc.Text())
	}
	return done && w.threadsSynced()
}

func (w *world) checkEnd() {
	w.until("all are synced", w.synced)
	w.until("all are saved", w.saved)
	w.checkThreadsAtEnd()
	changes := w.checkRelay()
	if w.readRelay()[0].At.Seq > 1 {
		w.counts[compacted]++
	}
	m := model.New(w.base)
	w.must(m.Add(changes...))
	text, stored := m.Text(), vectorOf(changes)
	want := model.Describe(text)
	if w.oracle != nil {
		w.checkMeant(text.String())
	}
	for _, v := range w.allWindows() {
		if got := model.Describe(v.doc().Text()); got != want {
			w.fail("%s has %s, and the model %s", v.name, got, want)
		}
		shown := v.screen()
		_, _ = w.digest.Write([]byte(shown))
		if unsendable := !w.reviewed && v.doc().Review().Unsent > 0; !unsendable && !strings.Contains(shown, "synced") {
			w.fail("%s does not say synced:\n%s", v.name, shown)
		}
	}
	for _, p := range w.people {
		if !stored.Covers(p.safe) {
			w.fail("the relay holds %v, but %s had journalled %v", stored, p.name, p.safe)
		}
		if !p.fileHolds(text) {
			w.fail("%s's file holds %q, and the model %q", p.name, p.file(), text.String())
		}
		if got := p.reread(); got != want {
			w.fail("%s's journal holds %s, and the model %s", p.name, got, want)
		}
	}
}

// reread returns what the journal alone gives, with its whole history.
func (p *person) reread() string {
	k, o, err := p.openStore()
	p.must(err)
	defer k.Close()
	doc, err := document.Open(o, p.clock())
	p.must(err)
	doc.Handle(k.Recall())
	for _, notice := range doc.Notices() {
		if notice.Problem && !p.damaged { // damage behind a checkpoint may not have been met yet
			p.fail("%s reopens with: %s", p.name, notice.Text)
		}
	}
	return model.Describe(doc.Text())
}
