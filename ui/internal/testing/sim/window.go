package sim

import (
	"context"
	"slices"
	"time"

	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/storage/store"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/screen"
)

const width, height = 100, 6

// A window is one process: an editor or a run of sync, and what its driver is to it.
type window struct {
	*person
	editor *editor.Editor
	store  *store.Store
	sync   *syncRun // in place of the editor
	ended  bool
	observed
	logged int

	socket
	appended  []byte // the payload in flight
	repairing bool   // it holds what the relay lost
	afresh    bool   // the session has lost its place
	read      uint64 // how far it has come since

	textRelayed   bool        // this connection has shown that the relay has the text
	review        *reviewLine // nil until then
	threadChanges int         // when all its records were last known to be stored

	work, fromStore lane
	alarm           time.Duration
}

func (v *window) doc() *document.Document {
	if v.sync != nil {
		return v.sync.doc
	}
	return v.editor.Document()
}

func (v *window) press(keys ...input.Key) {
	v.note("%s presses %q", v.name, keys)
	v.pressed = v.now
	for _, key := range keys {
		v.handle(editor.Event{Event: input.Event{Key: key}})
	}
}

func (v *window) paste(text string) {
	v.note("%s pastes %q", v.name, text)
	v.handle(editor.Event{Event: input.Event{Paste: []byte(text)}})
}

// command runs a command by its title in the palette.
func (v *window) command(title string) {
	v.press("Ctrl+P")
	v.paste(title)
	v.press("Enter")
}

func (v *window) screen() string {
	g := screen.NewGrid(width, height)
	v.editor.Draw(g)
	return g.String()
}

func (v *window) handle(e editor.Event) {
	if v.ended {
		return
	}
	if v.oracle != nil && e.Document != nil {
		v.see(e.Document.Event)
	}
	if v.sync != nil {
		v.stepSync(e.Document)
		return
	}
	e.Time = v.clock().UnixMilli()
	doc := v.doc()
	for _, effect := range v.editor.Handle(e) {
		switch effect := effect.(type) {
		case editor.ForDocument:
			v.do(effect.Effect)
		case editor.Quit:
			for _, words := range effect.Words {
				v.toldOf(doc, words)
			}
			v.leave()
			v.inLane(&v.work, time.Second, v.end) // after the last commit
		}
	}
	v.checkStep()
	v.noteText()
	if v.oracle != nil && v.doc() != nil {
		v.readMessage()
		v.checkpoint()
	}
	v.wakeAt(v.editor.Deadline())
}

// noteText logs the text when the file's side has changed it.
func (v *window) noteText() {
	if doc := v.doc(); v.log != nil && doc != nil && len(doc.Participant().Steps().Imports()) != v.logged {
		v.logged = len(doc.Participant().Steps().Imports())
		v.note("%s's text becomes %q", v.name, doc.Text().String())
	}
}

func (v *window) wakeAt(at time.Time) {
	if !at.IsZero() {
		v.wake(&v.alarm, v.now+at.Sub(v.clock()), func() { v.handle(editor.Event{}) })
	}
}

// wake sets an alarm, unless it is set to ring sooner.
func (v *person) wake(alarm *time.Duration, at time.Duration, ring func()) {
	at = max(at+ms-1, v.now+ms).Truncate(ms)
	if *alarm != 0 && *alarm <= at {
		return
	}
	*alarm = at
	v.after(at-v.now, func() {
		if *alarm == at {
			*alarm = 0
			ring()
		}
	})
}

// pipes returns those of its connections that have reached a relay.
func (v *window) pipes() []*pipe {
	all := []*pipe{v.pipe}
	if v.review != nil {
		all = append(all, v.review.pipe)
	}
	return slices.DeleteFunc(all, func(p *pipe) bool { return p == nil || p.relay == nil })
}

func (v *window) disconnect() {
	v.hangUp()
	v.session = nil
	v.leaveReviewLog()
}

// leave takes the window off the screen and the network.
func (v *window) leave() {
	v.disconnect()
	v.windows = slices.DeleteFunc(v.windows, func(other *window) bool { return other == v })
	v.syncs = slices.DeleteFunc(v.syncs, func(other *window) bool { return other == v })
}

// end is the end of the process, whatever it was doing.
func (v *window) end() {
	v.leave()
	v.ended = true
	v.loseUnsafe()
}

func (v *window) do(effect document.Effect) {
	switch e := effect.(type) {
	case document.ToRelay:
		v.toRelayEffect(e.Effect)
	case document.Share:
		v.base = e.Text
		v.job(func() {
			event, err := v.store.Share(e, record.Link{URL: v.link.String()})
			v.must(err)
			v.report(event)
		})
	case document.Save:
		v.save(e)
	default:
		v.job(func() {
			v.report(v.store.Do(effect))
			v.tellOthers(false)
		})
	}
}

func (v *window) toRelayEffect(effect participant.Effect) {
	v.socket.person, v.onHeard, v.onEvent = v.person, v.heard, v.sessionEvent
	switch e := effect.(type) {
	case participant.Dial, participant.HangUp:
		v.leaveReviewLog()
	case participant.Append:
		v.appended, v.repairing = e.Payload, v.isRepair(e.Payload)
	case participant.Announce:
		if v.oracle != nil { // cursors cost much to sign, and change no text
			return
		}
	case participant.Snapshot:
		v.counts["snapshot"]++
	}
	v.perform(linkOf(v.person), effect)
}

// save lets other work pass between writing a draft and putting it in place.
func (v *window) save(s document.Save) {
	v.job(func() {
		_, task := v.store.Start(s)
		task.Run(context.Background(), nil)
		v.after(v.upTo(pick(v.world, 5*ms, 300*ms)), func() {
			v.job(func() {
				finished := task.Finish()
				v.report(finished)
				v.noteHeld(finished)
				v.tellOthers(true)
			})
		})
	})
}

// job queues work for the store.
func (v *window) job(run func()) {
	v.inLane(&v.work, v.upTo(pick(v.world, 2*ms, 80*ms)), func() {
		if v.ended {
			return
		}
		run()
		if v.powerOff {
			v.end()
			v.losePower()
		}
	})
}

func (v *window) report(e document.Event) {
	v.inLane(&v.fromStore, v.upTo(2*ms), func() {
		if e.Disk != nil || e.Save != nil {
			v.note("%s's store: disk %t, save %+v", v.name, e.Disk != nil, e.Save)
		}
		v.handle(editor.Event{Document: &editor.DocumentEvent{ID: 1, Event: e}})
	})
}

func (v *window) sessionEvent(e session.Event) {
	if e.Kind != session.Presence {
		v.note("%s's line: %s %d %s", v.name, e.Kind, e.At.Seq, e.Reason)
	}
	v.textRelayed = v.textRelayed || e.Kind == session.Stored || e.Kind == session.Message || e.Kind == session.CaughtUp && e.At.Seq > 0
	v.joinReviewLog()
	v.handle(editor.Event{Document: &editor.DocumentEvent{ID: 1, Event: document.Event{Relay: &e}}})
}

func (v *window) tellOthers(file bool) {
	for _, other := range v.processes() {
		if other != v {
			other.watch(file)
		}
	}
}

// watch is the watcher seeing a write to the file, or else to the journal.
func (v *window) watch(file bool) {
	if v.sync != nil && !v.sync.watches {
		return
	}
	v.after(v.upTo(200*ms), func() {
		v.job(func() {
			var e document.Event
			if file {
				e = v.store.Look(false)
			} else {
				e = v.store.Poll()
			}
			if e.IsNews() {
				v.report(e)
			}
		})
	})
}
