package editor

import (
	"time"

	"quire/internal/app/prefs"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/ui/internal/editing"
	"quire/ui/internal/input"
	"quire/ui/internal/pane"
	"quire/ui/internal/render"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
)

// A Host is the editor as a feature sees it.
type Host interface {
	Env() *Env
	// View returns the view that has the keyboard.
	View() *view.View
	Panes() *pane.Layout
	Buffers() *Buffers
	Commands() *Commands
	Keyboard() *Keyboard
	Jobs() *Jobs
	Clipboard() *Clipboard

	// Apply makes a command's edits as an undo step of their own. It reports whether
	// it could, and otherwise tells the user why not.
	Apply(v *view.View, r editing.Result) bool
	// Edit is Apply for a command that repeats, such as typing; run names its kind. With
	// join, the edits become part of the last undo step.
	Edit(v *view.View, r editing.Result, run view.Run, join bool) bool

	// Message returns what the bottom row says. Tell replaces it, and Say does so with
	// formatted words that are no problem.
	Message() record.Notice
	Tell(record.Notice)
	Say(format string, args ...any)
	// Fail shows an error, if there is one, and reports whether there was.
	Fail(error) bool

	Overlay() Overlay
	// Show gives the keyboard to an overlay, or with nil, back to the text.
	Show(Overlay)
	// Cancel tells every feature that the user has pressed Esc in the text.
	Cancel()

	// Do asks the shell for an effect. Work that only brings back an answer is a job instead.
	Do(Effect)
	// Quit closes what is still open, and ends the editor.
	Quit(Quit)
}

// Env is the editor's surroundings. A feature may change the settings and the theme.
type Env struct {
	Start    Start
	Now      time.Time
	Screen   pane.Screen
	Settings prefs.Editor
	Theme    theme.Theme
}

// Millis returns the time in milliseconds, as events have it.
func (env *Env) Millis() int64 { return env.Now.UnixMilli() }

// A Constructor makes a feature for one editor.
type Constructor func(Host) Feature

// A Feature is some commands, and the hooks that it needs. Any hook may be nil. The
// editor calls each hook in the order of its features. While no view is open, it calls
// only Handle, Follow, ViewClosed and BufferClosed.
type Feature struct {
	Name     string
	Commands []Command

	// Handle sees every event, after the editor's own part in it.
	Handle func(*Event)
	// Intercept sees every key, paste and gesture before any overlay or command. It
	// reports whether it has used the input up.
	Intercept func(input.Event) bool
	// Input is offered what no overlay or command has taken, in the same way.
	Input func(*view.View, input.Event) bool
	// Cancel is called for Esc in the text.
	Cancel func(*view.View)

	// Follow is told of each edit to a buffer, whoever made it.
	Follow func(*view.Buffer, *participant.Followed)
	// Notice sees each message that a document has for the user.
	Notice func(record.Notice)
	// ViewClosed and BufferClosed let the feature drop what it kept for them.
	ViewClosed   func(*view.View)
	BufferClosed func(*view.Buffer)

	// Update is called after every event, to go on with what was waiting. It may
	// open and close views.
	Update func()
	// Placed is called after that, once every view has its part of the screen.
	Placed func()
	// Deadline returns when Update or Placed next has work, or the zero time.
	Deadline func() time.Time

	// Marks returns what to lay over the bytes [from, to) of a view.
	Marks func(v *view.View, from, to int) []render.Layer
	// Status returns the feature's parts of the status line.
	Status func(*view.View) []render.Field
	// Note returns words for the bottom row, in place of the key hints, or the zero Note.
	Note func(*view.View) Note

	// State is what a checkpoint must hold. See [Keep].
	State *State
	// Busy reports that the feature is in the middle of something that its State
	// leaves out. No checkpoint is taken then.
	Busy func() bool
	// Check returns an invariant that does not hold, for tests.
	Check func(*view.View) error
}

// A Note is words for the bottom row.
type Note struct {
	Text   string
	Secret bool // no recording may hold a screen that shows it
}

// RefuseTooLong reports whether a command would read too much of a huge file for one key.
// If so it tells the user, and the command must do nothing.
func RefuseTooLong(h Host, v *view.View, s editing.State) bool {
	if v.TooMuch(s) {
		h.Say("That is more than 8 MiB of a huge file. Select less, or pipe it through a command.")
		return true
	}
	return false
}
