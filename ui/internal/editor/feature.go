package editor

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"quire/internal/app/prefs"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/share/report"
	"quire/ui/internal/editing"
	"quire/ui/internal/input"
	"quire/ui/internal/pane"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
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
	Results() *Results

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

	// Project is the folder that the user has asked to see, or "". A feature may change it.
	Project string
	// Folders is the shared folders that are open, in order of arrival. It is only to be read.
	Folders []report.Status
	// Answers is the histories of the prompts, oldest first. Package dialog keeps it.
	Answers []Answer
}

// FolderAt returns the shared folder that an absolute path is, or is in, or nil.
func (env *Env) FolderAt(path string) *report.Status {
	for i, folder := range env.Folders {
		if _, inside := folder.Holds(path); inside || folder.Root == path {
			return &env.Folders[i]
		}
	}
	return nil
}

// FolderOf returns the shared folder that a view works in, or nil. For a text with no file, that is the project.
func (env *Env) FolderOf(v *view.View) *report.Status {
	if v.Doc.Share() != nil && v.Doc.Folder() == "" {
		return nil // it has a link of its own
	}
	return env.FolderAt(cmp.Or(v.Doc.Path(), env.Project))
}

func (env *Env) hearFolder(status report.Status) {
	// A folder that has been moved keeps its link.
	same := func(old report.Status) bool {
		return old.Root == status.Root || old.Link == status.Link && old.Link != ""
	}
	i := slices.IndexFunc(env.Folders, same)
	switch {
	case i >= 0 && status.State == participant.Unshared:
		env.Folders = slices.Delete(env.Folders, i, i+1)
	case i >= 0:
		if env.Project == env.Folders[i].Root {
			env.Project = status.Root
		}
		env.Folders[i] = status
	case status.State != participant.Unshared:
		env.Folders = append(env.Folders, status)
	}
}

// Short returns a path from the working folder, if it is below that.
func (env *Env) Short(path string) string {
	return strings.TrimPrefix(path, env.Start.Dir+string(filepath.Separator))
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
	// Advise may add to such a message, before it is shown.
	Advise func(record.Notice) record.Notice
	// ViewClosed and BufferClosed let the feature drop what it kept for them.
	ViewClosed   func(*view.View)
	BufferClosed func(*view.Buffer)

	// Update is called after every event, to go on with what was waiting. It may
	// open and close views.
	Update func()
	// Room is then asked how much of a pane the feature leaves for its text.
	Room func(*view.View, screen.Rect) screen.Rect
	// Placed is called after that, once every view has its part of the screen.
	Placed func()
	// Deadline returns when Update or Placed next has work, or the zero time.
	Deadline func() time.Time

	// Marks returns what to lay over the bytes [from, to) of a view.
	Marks func(v *view.View, from, to int) []render.Layer
	// Draw draws what the feature has beside the panes.
	Draw func(*render.Frame)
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
	Hints  []render.Hint // keys to show in place of the usual ones, if there is no text
	Secret bool          // no recording may hold a screen that shows it
}

// RefuseSuggesting reports whether the user is suggesting, for a command that changes the whole
// document and so cannot be a suggestion. If so it tells the user, and the command must do nothing.
func RefuseSuggesting(h Host, v *view.View) bool {
	if v.Suggesting && !h.Fail(v.Doc.Editable()) {
		h.Say("That cannot be suggested. %s goes back to editing.", h.Commands().KeyOf("suggest"))
	}
	return v.Suggesting
}

// RefusePlain reports whether a view's text cannot take something that only a .quire file holds.
// If so it tells the user, and the command must do nothing.
func RefusePlain(h Host, v *view.View, what string) bool {
	if !v.Doc.Rich() {
		h.Say("Only a .quire file holds %s. Export makes one of this text.", what)
	}
	return !v.Doc.Rich() || h.Fail(v.Editable())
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
