// Package files opens, saves and closes files, and puts their questions to the user.
//
// Its state is which bytes of each buffer are unsaved, the Save all, Close or Quit under way,
// and the file's question that is on screen.
package files

import (
	"quire/internal/text/location"
	"quire/internal/text/ranges"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

type files struct {
	editor.Host
	unsaved view.Each[*view.Buffer, ranges.Set[bool]]
	leaving *leaving
	asked   *asked

	savingAll *savingAll
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	f := &files{Host: h, unsaved: view.Each[*view.Buffer, ranges.Set[bool]]{}}
	return editor.Feature{
		Name: "files",
		Commands: editor.Files.Of([]editor.Command{
			{Name: "save", Title: "Save", Keys: editor.Keys{"Ctrl+S"}, Hint: "Save", Run: f.save},
			{Name: "save-as", Title: "Save as", Run: f.saveAs},
			{Name: "save-all", Title: "Save all", Run: f.saveAll},
			{Name: "open", Title: "Open a file", Keys: editor.Keys{"Ctrl+O"}, Hint: "Open", Run: f.pickFile},
			{Name: "open-path", Title: "Open a path", Run: func(*view.View) { f.askOpen("") }},
			{Name: "new", Title: "New file", Keys: editor.Keys{"Ctrl+N"}, Run: func(*view.View) { f.open("", location.Place{}) }},
			{Name: "close", Title: "Close", Keys: editor.Keys{"Ctrl+W"}, MayQuit: true, Run: f.closePane},
			{Name: "quit", Title: "Quit", Keys: editor.Keys{"Ctrl+Q"}, Hint: "Quit", MayQuit: true, Run: func(*view.View) { f.leave(h.Buffers().All()...) }},
			{Name: "suspend", Title: "Suspend, and return to the shell", Run: func(*view.View) { h.Do(editor.Suspend{}) }},
			{Name: "abort", Title: "Abort: drop unsaved edits and exit with an error", MayQuit: true, Run: f.abort},
			{Name: "revert", Title: "Revert to the saved file", Run: f.revert},
			{Name: "last-message", Title: "Bring back the last message", Run: f.bringBack},
			{Name: "reopen-encoding", Title: "Reopen with another encoding", Run: f.reopenInEncoding},
			{Name: "save-encoding", Title: "Save with another encoding", Run: f.saveInEncoding},
			{Name: "line-ends", Title: "Convert line ends", Run: f.convertLineEnds},
		}...),
		Handle: func(event *editor.Event) {
			f.opened(event)
			f.withdrawQuestion() // before the Update of features that wait for the keyboard
		},
		Input:  f.closeClickedTab,
		Cancel: func(*view.View) { f.leaving, f.savingAll = nil, nil },
		Follow: f.markUnsaved,
		Notice: f.keepGuess,
		Update: func() {
			f.askQuestions()
			f.goOnSavingAll()
			f.goOnLeaving()
		},
		Placed:       f.unmarkSaved,
		Deadline:     f.deadline,
		BufferClosed: f.closed,
		Marks:        f.marks,
		Status:       status,
		State:        editor.Keep(f.saveState, f.restoreState),
		Busy:         func() bool { return f.leaving != nil || f.savingAll != nil },
	}
}
