// Package editor is the editor as a step function: events go in, effects come
// out, and Draw shows the state on a grid.
//
// Its state is a list of buffers, each one document; views on them, one of
// which has the keyboard; and at most one overlay, such as a prompt, that gets
// keys first. That state is a function of the events alone. The package reads
// no clock, disk or random source, starts no goroutine, and drawing changes
// nothing but caches, so the same events always give the same screen.
//
// Everything that a user can do is a row in the table of commands.
//
// A key goes from Handle to dispatch, and so to the overlay or to its command.
// That asks package editing for the edits, and applyRun gives them to the
// document. A remote edit goes from Handle straight to the document. From there
// both take one road: the document tells its buffer of each edit (addBuffer),
// the views and jobs follow it, and settle restores the invariants.
//
// The files, by what they hold:
//
//   - The step: editor (Handle), events, commands (the table), hold (input that
//     must wait), jobs, checkpoint, intent (what a recording asks) and check
//     (the invariants).
//   - The state: buffer, view, panes, scroll, origin, overlay, surplus, and what
//     follows edits: unsaved, highlight and words.
//   - The commands: files, opening, leave, export, edits, lines, moves, cursors,
//     mouse, clipboard, macro, filter, find, formatting, outline, sharing and looks.
//   - The larger overlays: finder, menu, help, and history with its timeline
//     and history_find.
//   - Drawing: draw, row, prose, status and notes.
package editor

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"quire/internal/app/prefs"
	"quire/internal/document/record"
	"quire/internal/text/search"
	"quire/piece"
	"quire/ui/internal/input"
	"quire/ui/internal/theme"
)

// An Editor is the whole state of one window.
type Editor struct {
	start    Start
	size     input.Size
	now      time.Time
	theme    theme.Theme
	settings prefs.Editor

	commands []command
	keys     map[input.Key]*command

	buffers []*buffer
	views   []*view
	view    *view   // has the keyboard; nil until a document is open
	parked  []*view // had it when their tabs were left

	// Documents are numbered from 1, those of the command line first.
	lastID int

	overlay   overlay
	surplus   surplus
	message   record.Notice
	clipboard []piece.Text
	source    ClipboardSource
	leaving   *leaving
	exporting *exporting
	query     search.Query
	macro     macro
	click     click

	jobs     []*running
	lastJob  int
	awaited  *running // the job that Esc stops
	awaiting string   // what it is doing
	seeking  *running // the awaited job, if it has yet to move the selection
	hold     hold
	held     []input.Event // that came meanwhile

	effects []Effect
	quit    *Quit
}

// Start is what an editor is told before its first event.
type Start struct {
	Size   input.Size
	Colors int
	Home   string `scrub:"words"`
	Zone   int    // seconds east of UTC

	Settings     *prefs.Editor `json:",omitempty"` // nil for the defaults
	SettingsPath string        `json:",omitempty" scrub:"path"`
	Problem      string        `json:",omitempty" scrub:"words"` // with them
	Clipboard    bool          `json:",omitempty"`               // the system may have one

	Files int // how many Opened events the command line brings
}

// New returns an editor with nothing open. Its first event should be an Opened.
func New(start Start) *Editor {
	e := &Editor{size: start.Size, start: start, settings: prefs.Defaults(), commands: commands(), lastID: start.Files}
	if start.Settings != nil {
		e.settings = *start.Settings
	}
	e.theme, e.message = theme.New(start.Colors, e.settings.Theme), record.Notice{Text: start.Problem, Problem: start.Problem != ""}
	rebind(e.commands, e.settings.Keys, func(string, string) {}) // the mistakes are in Problem
	e.keys = bind(e.commands)
	return e
}

// Handle takes in one event, and returns what it calls for.
func (e *Editor) Handle(event Event) []Effect {
	if e.quit != nil {
		return nil
	}
	e.now = time.UnixMilli(event.Time)
	for _, b := range e.buffers {
		b.typed = 0
		b.doc.Advance(e.now)
	}
	switch {
	case event.Opened != nil:
		e.opened(event.Opened)
	case event.Document != nil:
		if b := e.buffer(event.Document.ID); b != nil {
			b.doc.Handle(event.Document.Event)
		}
	case event.Exported != nil:
		e.exported(event.Exported)
	case event.Job != nil:
		e.jobNews(event.Job)
		if event.Job.Warning != "" {
			e.message = record.Notice{Text: strings.TrimSpace(e.message.Text + " " + event.Job.Warning), Problem: true}
		}
	case event.Size != nil:
		e.size = *event.Size
	case event.LongPaste:
		e.fail(errLongPaste)
	case event.Stop:
		e.exit(1)
	}
	if e.keysWait() {
		e.settle() // a document that has just come has no layout yet
	}
	if e.view != nil && (event.Key != "" || event.Paste != nil || event.Mouse != nil) {
		e.held = append(e.held, event.Event)
	}
	e.releaseKeys()
	e.settle()
	e.repeatDrag()
	effects := e.effects
	e.effects = nil
	if e.quit != nil {
		effects = append(effects, *e.quit)
	}
	return effects
}

// Message returns what the user was last told.
func (e *Editor) Message() record.Notice { return e.message }

// Ended reports whether the editor has quit.
func (e *Editor) Ended() bool { return e.quit != nil }

// Leaves reports whether an event might be the one that ends the editor, after
// which there is no screen.
func (e *Editor) Leaves(event Event) bool {
	name := e.nameOf(event.Key)
	return event.Stop || e.leaving != nil || e.overlay != nil && event.Key == "Enter" || e.keysWait() || event.Mouse != nil ||
		name == "quit" || name == "close" || name == "abort" || name == "play-macro"
}

// Deadline returns when the editor next wants an event, if only the time. It is
// zero while there is nothing to wait for, so an idle editor never wakes.
func (e *Editor) Deadline() (next time.Time) {
	consider := func(at time.Time) {
		if !at.IsZero() && (next.IsZero() || at.Before(next)) {
			next = at
		}
	}
	for _, b := range e.buffers {
		consider(b.doc.Deadline())
	}
	if e.leaving != nil && e.leaving.patience.After(e.now) {
		consider(e.leaving.patience)
	}
	consider(e.dragDue())
	if e.keysWait() {
		consider(e.hold.until)
	}
	if e.view != nil {
		for _, v := range e.tab() {
			if due := e.lexDue(v); due != 0 {
				consider(time.UnixMilli(due))
			}
		}
	}
	return next
}

func (e *Editor) input(event input.Event) {
	if e.surplusTakes(event) || event.Mouse != nil && e.listTakes(*event.Mouse) {
		return
	}
	if m := event.Mouse; m == nil || m.Action == input.Press {
		e.message, e.view.following = record.Notice{}, 0
	}
	if event.Mouse == nil {
		e.click.held = false // the drag may have lost its view
	}
	e.macro.note(event, e.overlay != nil)
	if e.overlay == nil && e.busy() && e.seeking == e.awaited {
		e.dispatchWhileSeeking(event)
		return
	}
	e.dispatch(event)
}

func (e *Editor) dispatch(event input.Event) {
	if o := e.overlay; o != nil {
		switch {
		case hasField(o) && e.nameOf(event.Key) == "paste":
			e.paste()
		case hasField(o) && event.Paste != nil:
			e.pasteInField(o, [][]byte{event.Paste})
		default:
			o.handle(e, event)
		}
		return
	}
	text, typed := event.Key.Text()
	switch c := e.keys[event.Key]; {
	case c != nil:
		e.run(c)
	case typed:
		e.typeText(text)
	case event.Paste != nil:
		e.pasteText(event.Paste)
	case event.Mouse != nil:
		e.mouse(*event.Mouse)
	}
}

// settle does what follows from any event.
func (e *Editor) settle() {
	e.askForDocuments()
	e.askForExport()
	e.resumeFormatting()
	e.pursueLeaving()
	e.resumeSharing()
	e.settleViews()
	e.settleHistory()
	if v := e.view; v != nil {
		v.doc.Share().People().Select(v.selections)
		e.settleHighlights()
	}
	for _, b := range e.buffers {
		e.drain(b)
		if b.unsaved.count() > 0 && !b.doc.File().Dirty() {
			b.unsaved = unsaved{length: b.doc.Text().Len()}
		}
	}
}

func (e *Editor) settleViews() {
	e.arrange()
	for _, v := range e.views {
		v.settle()
	}
}

// drain passes on what a document has to say and wants done.
func (e *Editor) drain(b *buffer) {
	for _, effect := range b.doc.Take() {
		e.do(ForDocument{b.id, effect})
	}
	for _, notice := range b.doc.Notices() {
		if e.leaving != nil && notice.IsGuess() {
			e.leaving.guesses = append(e.leaving.guesses, notice.Text)
		}
		if notice.Problem || !e.message.Problem {
			e.message = notice
		}
	}
}

func (e *Editor) buffer(id int) *buffer {
	if i := slices.IndexFunc(e.buffers, func(b *buffer) bool { return b.id == id }); i >= 0 {
		return e.buffers[i]
	}
	return nil
}

func (e *Editor) do(effect Effect) { e.effects = append(e.effects, effect) }

func (e *Editor) say(format string, args ...any) {
	e.message = record.Notice{Text: fmt.Sprintf(format, args...)}
}

// fail shows an error, if there is one, and reports whether there was.
func (e *Editor) fail(err error) bool {
	if err != nil {
		e.message = record.Notice{Text: sentence(err.Error()), Problem: true}
	}
	return err != nil
}
