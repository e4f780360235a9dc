package editor

import (
	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/piece"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// An Event is one thing that happened, and when. It is plain data. With nothing
// else set, it says only that time has passed.
type Event struct {
	Time int64 `json:"t,omitempty"` // milliseconds since 1970
	input.Event
	Opened   *Opened        `json:"opened,omitempty"`
	Document *DocumentEvent `json:"document,omitempty"`
	Exported *Exported      `json:"exported,omitempty"`
	Job      *JobNews       `json:"job,omitempty"`
	Stop     bool           `json:"stop,omitempty"` // the process must end now
}

// Opened answers an Open, or brings a document named on the command line.
type Opened struct {
	ID       int
	Opening  document.Opening
	Failure  string          `json:",omitempty" scrub:"words"`
	Place    Place           `json:",omitzero"`
	Cursor   int             `json:",omitempty"` // where it was when the file was last closed
	Style    prefs.FileStyle `json:",omitzero"`
	ShowLink bool            `json:",omitempty"`
}

// A Place is a line and column, counted from 1. Zero means wherever.
type Place struct{ Line, Column int }

// A DocumentEvent is for one document.
type DocumentEvent struct {
	ID int
	document.Event
}

// JobNews is news of a Job.
type JobNews struct {
	ID int
	job.News
}

// Exported answers an Export.
type Exported struct {
	record.Notice
	Exists bool `json:",omitempty"` // nothing was written, because a file is there
}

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
		Place   Place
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
func (Mouse) effect()       {}
func (Suspend) effect()     {}
func (Quit) effect()        {}
