package editor

import (
	"quire/internal/document"
	"quire/internal/keeper"
	"quire/piece"
	"quire/ui/internal/input"
)

// An Event is one thing that happened, and when. It is plain data. With nothing
// else set, it says only that time has passed.
type Event struct {
	Time int64 `json:"t"` // milliseconds since 1970
	input.Event
	Opened   *Opened        `json:"opened,omitempty"`
	Document *DocumentEvent `json:"document,omitempty"`
	Exported *Exported      `json:"exported,omitempty"`
	Stop     bool           `json:"stop,omitempty"` // the process must end now
}

// Opened answers an Open, or brings a document named on the command line.
type Opened struct {
	ID       int
	Opening  document.Opening
	Failure  string `json:",omitempty"`
	Place    Place  `json:",omitzero"`
	ShowLink bool   `json:",omitempty"`
}

// A Place is a line and column, counted from 1. Zero means wherever.
type Place struct{ Line, Column int }

// A DocumentEvent is for one document.
type DocumentEvent struct {
	ID int
	document.Event
}

// Exported answers an Export.
type Exported struct {
	document.Notice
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
		Request keeper.Request
		Place   Place
	}
	// Close ends a document, once its effects are done.
	Close struct{ ID int }
	// Copy puts text on the system's clipboard.
	Copy struct{ Text []byte }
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
func (Quit) effect()        {}
