package editor

import (
	"iter"
	"slices"
	"strings"
	"time"

	"quire/internal/app/deadline"
	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/ui/internal/pane"
	"quire/ui/internal/screen"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
)

// An Editor is the whole state of one window.
type Editor struct {
	env          Env
	constructors []Constructor
	features     []Feature
	commands     Commands

	buffers   Buffers
	panes     *pane.Layout
	keyboard  Keyboard
	jobs      Jobs
	clipboard Clipboard
	results   Results
	overlay   Overlay
	message   record.Notice
	focused   int // the document that the last Focus named

	effects []Effect
	quit    *Quit
}

// New returns an editor with nothing open. Its first event should be an Opened.
func New(start Start, features []Constructor) *Editor {
	e := &Editor{constructors: features, env: Env{Start: start, Screen: pane.Screen(start.Size), Settings: prefs.Defaults()}}
	if start.Settings != nil {
		e.env.Settings = *start.Settings
	}
	if start.ShowDir {
		e.env.Project = start.Dir
	}
	e.env.Theme = theme.New(start.Colors, e.env.Settings.Theme)
	e.message = record.Notice{Text: start.Problem, Problem: start.Problem != ""}
	e.buffers = Buffers{editor: e, lastID: start.Files, sums: map[*view.Buffer]*uint64{}}
	e.keyboard.editor, e.jobs.editor, e.clipboard.editor = e, e, e
	e.panes = pane.New(e.viewClosed)
	e.panes.Room = e.room
	for _, construct := range features {
		f := construct(host{e})
		e.features = append(e.features, f)
		e.commands.add(f.Commands)
		if f.Follow != nil {
			e.buffers.followers = append(e.buffers.followers, f.Follow)
		}
	}
	e.commands.Bind(e.env.Settings.Keys, func(string, string) {}) // Start.Problem already names the mistakes
	return e
}

// Host returns the editor as its features see it, for tests and tools.
func (e *Editor) Host() Host { return host{e} }

// Handle takes in one event, and returns what it calls for.
func (e *Editor) Handle(event Event) []Effect {
	if e.quit != nil {
		return nil
	}
	e.env.Now = time.UnixMilli(event.Time)
	e.buffers.advance()
	e.take(&event)
	for i := range e.features {
		if handle := e.features[i].Handle; handle != nil {
			handle(&event)
		}
	}
	if e.keyboard.waiting() {
		e.settle() // a document that has just come has no layout yet
	}
	e.keyboard.receive(event.Event)
	e.settle()
	effects := e.effects
	e.effects = nil
	if e.quit != nil {
		effects = append(effects, *e.quit)
	}
	return effects
}

// take handles the events that are not keys, pastes or gestures.
func (e *Editor) take(event *Event) {
	switch {
	case event.Opened != nil:
		e.keyboard.opened(event.Opened.ID)
	case event.Document != nil:
		if b := e.buffers.WithID(event.Document.ID); b != nil {
			b.Doc.Handle(event.Document.Event)
		}
	case event.Job != nil:
		e.jobs.hear(event.Job)
		if event.Job.Warning != "" {
			e.message = record.Notice{Text: strings.TrimSpace(e.message.Text + " " + event.Job.Warning), Problem: true}
		}
	case event.Folder != nil:
		e.env.hearFolder(event.Folder.Status)
		for _, notice := range event.Folder.Notices {
			e.notify(notice)
		}
	case event.Size != nil:
		e.env.Screen = pane.Screen(*event.Size)
	case event.LongPaste:
		host{e}.Fail(ErrLongPaste)
	case event.Stop:
		host{e}.Quit(Quit{Code: 1})
	}
}

// settle runs after every event. It lets the features update, lays out the views, tells
// peers where the selections are, and collects the documents' effects.
func (e *Editor) settle() {
	for f := range e.active() {
		if f.Update != nil {
			f.Update()
		}
	}
	e.place()
	for f := range e.active() {
		if f.Placed != nil {
			f.Placed()
		}
	}
	if v := e.panes.Focused(); v != nil {
		e.announce(v)
	}
	for _, b := range e.buffers.all {
		threads := b.Doc.Review().Changes()
		e.buffers.Flush(b)
		if b.Doc.Review().Changes() != threads { // it has found a collision, whose card takes room
			e.settle()
		}
	}
}

// announce tells peers what the focused view shows.
func (e *Editor) announce(v *view.View) {
	if v.ID != e.focused {
		e.focused = v.ID
		e.do(Focus{v.ID})
	}
	if people := v.Doc.Share().People(); people != nil {
		line, _ := v.Doc.Text().LineAt(v.ToDoc(v.Head()))
		selections := v.Selections
		if v.Suggesting {
			selections = slices.Clone(selections)
			for i, s := range selections {
				selections[i].Anchor, selections[i].Head = v.ToDoc(s.Anchor), v.ToDoc(s.Head)
			}
		}
		people.Select(selections)
		people.Show(participant.Screen{Top: v.Preview().Source(v.Top), Line: line + 1, Cursor: v.ShowCursor})
	}
}

// place gives every view its part of the screen, and restores its invariants.
func (e *Editor) place() {
	e.panes.Arrange(e.env.Screen, &e.env.Settings)
	moved := false
	for _, v := range e.panes.Views() {
		head := v.Head()
		v.Settle()
		moved = moved || v.Head() != head
	}
	if moved { // the room that a view has depends on what is at its cursor
		e.place()
	}
}

func (e *Editor) room(v *view.View, area screen.Rect) screen.Rect {
	for f := range e.active() {
		if f.Room != nil {
			area = f.Room(v, area)
		}
	}
	return area
}

// active yields the features for as long as a view is open.
func (e *Editor) active() iter.Seq[*Feature] {
	return func(yield func(*Feature) bool) {
		for i := range e.features {
			if e.panes.Focused() == nil || !yield(&e.features[i]) {
				return
			}
		}
	}
}

func (e *Editor) viewClosed(v *view.View) {
	e.jobs.stopAllOf(v)
	for _, f := range e.features {
		if f.ViewClosed != nil {
			f.ViewClosed(v)
		}
	}
}

// Deadline returns when the editor next needs an event, even an empty one. It is
// zero while there is nothing to wait for, so an idle editor never wakes.
func (e *Editor) Deadline() time.Time {
	next := e.keyboard.deadline()
	for _, b := range e.buffers.all {
		next = deadline.Soonest(next, b.Doc.Deadline())
	}
	for f := range e.active() {
		if f.Deadline != nil {
			next = deadline.Soonest(next, f.Deadline())
		}
	}
	return next
}

// Ended reports whether the editor has quit.
func (e *Editor) Ended() bool { return e.quit != nil }

// Rescue returns the effects that keep what was typed, once the editor has
// panicked. Each document is tried on its own, since any may be broken.
func (e *Editor) Rescue() []Effect {
	for _, b := range e.buffers.all {
		func() {
			defer func() { _ = recover() }() // its journal has all but the last event's edits
			e.buffers.Flush(b)
		}()
	}
	return slices.DeleteFunc(e.effects, func(effect Effect) bool {
		f, _ := effect.(ForDocument)
		_, commits := f.Effect.(document.Commit)
		_, posts := f.Effect.(document.Post)
		return !commits && !posts
	})
}

func (e *Editor) do(effect Effect) { e.effects = append(e.effects, effect) }
