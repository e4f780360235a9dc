package editor

import (
	"quire/internal/document"
	"quire/internal/language"
	"quire/internal/review/remark"
	"quire/internal/text/location"
	"quire/piece"
	"quire/ui/internal/job"
)

// An Effect is work that the editor wants done.
type Effect interface{ effect() }

// The effects.
type (
	// ForDocument is one document's effect.
	ForDocument struct {
		ID     int
		Effect document.Effect
	}
	// Open asks for an Opened event.
	Open struct {
		ID      int
		Request document.Request
		Place   location.Place
	}
	// Close ends a document, once its effects are done.
	Close struct {
		ID     int
		Path   string // if set, the file whose cursor is to be remembered
		Cursor int
	}
	// Job starts work in the background.
	Job struct {
		ID   int
		Task job.Task
	}
	// Cancel stops a Job.
	Cancel struct{ ID int }
	// Focus says which document is on screen, or with 0, that none is.
	Focus struct{ ID int }
	// Browse asks for a Listing of each folder, now and whenever it changes. It replaces the last Browse.
	Browse struct{ Dirs []string }
	// Serve gives the language servers the open texts. Their problems come as Report events.
	Serve struct{ language.Open }
	// Mouse turns the terminal's reports of the mouse on or off.
	Mouse struct{ On bool }
	// Suspend gives the terminal back to the shell, until that resumes the editor.
	Suspend struct{}
	// Copy puts text on the system's clipboard. With none, it says that the
	// editor's own clipboard is the newer.
	Copy struct {
		Text []byte
		Only bool // the editor's own clipboard does not have it
	}
	// Export converts the text of the file at From into the file at To.
	Export struct {
		From, To  string
		Text      piece.Text
		Records   []*remark.Record // of its threads and pictures
		Overwrite bool
	}
	// Quit is the last effect. Its words are for after the terminal is restored.
	Quit struct {
		Code  int
		Words []string
	}
)

func (ForDocument) effect() {}
func (Open) effect()        {}
func (Close) effect()       {}
func (Copy) effect()        {}
func (Export) effect()      {}
func (Job) effect()         {}
func (Cancel) effect()      {}
func (Focus) effect()       {}
func (Browse) effect()      {}
func (Serve) effect()       {}
func (Mouse) effect()       {}
func (Suspend) effect()     {}
func (Quit) effect()        {}
