package editor

import (
	"fmt"
	"slices"
	"time"

	"quire/internal/document"
	"quire/internal/document/participant"
)

// lastSend is how long quitting waits for the relay to take the last edits.
const lastSend = 1500 * time.Millisecond

// leaving is a Close or a Quit under way. Nothing is closed until every buffer
// is saved or given up, so that Esc at any point leaves all as it was.
type leaving struct {
	buffers  []*buffer
	saved    map[*buffer]int // the state of its edits when a save was tried
	dropped  map[*buffer]int // and when they were given up
	patience time.Time
	guesses  []string // about the file, which nobody could read before the screen goes
}

func (e *Editor) leave(buffers ...*buffer) {
	e.leaving = &leaving{buffers: slices.Clone(buffers), saved: map[*buffer]int{}, dropped: map[*buffer]int{}, patience: e.now.Add(lastSend)}
}

// drops reports whether the user has given up a buffer's edits. The answer does
// not cover what is typed afterwards, while another buffer is being saved.
func (l *leaving) drops(b *buffer) bool {
	edits, dropped := l.dropped[b]
	return dropped && edits == b.doc.Edits()
}

func (e *Editor) pursueLeaving() {
	l := e.leaving
	if l == nil || e.overlay != nil {
		return
	}
	for _, b := range l.buffers {
		if !e.readyToLeave(b) {
			return
		}
	}
	for _, b := range l.buffers {
		e.drain(b)
	}
	e.leaving = nil
	words := l.guesses
	for _, b := range l.buffers {
		words = append(words, parting(b.doc)...)
		e.close(b, l.drops(b) || b.doc.AsPiped())
	}
	if len(e.buffers) == 0 {
		e.view, e.quit = nil, &Quit{0, words}
	} else if len(words) > 0 {
		e.say("%s", words[0])
	}
}

// readyToLeave takes the next step towards closing a buffer, if one is left.
func (e *Editor) readyToLeave(b *buffer) bool {
	l, doc := e.leaving, b.doc
	state := doc.Share().State()
	edits, tried := l.saved[b]
	tried = tried && edits == doc.Edits()
	switch _, saving := doc.File().Saver().Progress(); {
	case saving || doc.File().Importing():
		return false
	case doc.File().Dirty() && state != participant.Unshared && !tried:
		l.saved[b] = doc.Edits()
		doc.Save("")
		e.askForDocuments()
		_, saving = doc.File().Saver().Progress()
		return !saving && e.overlay == nil && e.readyToLeave(b)
	case state != participant.Unshared && (!doc.File().Dirty() || doc.Journal().Durable()):
		return doc.Share().Synced() || state == participant.Offline || state == participant.Stopped || !e.now.Before(l.patience)
	case state != participant.Unshared && !doc.Private() && doc.Journal().Failure() == "":
		return false // the journal is about to have it; a No here would take back the peers' work too
	case !doc.File().Dirty() || doc.AsPiped() || l.drops(b):
		return true
	case tried && state == participant.Unshared:
		e.leaving = nil // the save failed or was called off, and the screen says why
		return false
	}
	e.show(b)
	e.overlay = &question{
		text:   fmt.Sprintf("Save changes to %s?", doc.Name()),
		cancel: func() { e.leaving = nil },
		answer: func(yes bool) {
			if !yes {
				l.dropped[b] = doc.Edits()
				return
			}
			e.save(b)
			l.saved[b] = doc.Edits()
		},
	}
	return false
}

func parting(doc *document.Document) []string {
	if n := doc.Share().Unsent(); n > 0 {
		return []string{fmt.Sprintf("%s has %d unsent edits. They are kept, and will be sent when it is next opened.", doc.Name(), n)}
	}
	return nil
}

// exit ends the editor at once. What is unsaved stays in the journals.
func (e *Editor) exit(code int) {
	for len(e.buffers) > 0 {
		e.close(e.buffers[0], false)
	}
	e.view, e.leaving, e.quit = nil, nil, &Quit{Code: code}
}

// abort tells a caller such as git that the edit is off.
func (e *Editor) abort() {
	for len(e.buffers) > 0 {
		b := e.buffers[0]
		e.close(b, b.doc.Share().Link() == "")
	}
	e.exit(1)
}
