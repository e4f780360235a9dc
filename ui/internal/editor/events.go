package editor

import (
	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/document/record"
	"quire/internal/language"
	"quire/internal/share/report"
	"quire/internal/text/location"
	"quire/ui/internal/input"
	"quire/ui/internal/job"
)

// An Event is one thing that happened, and when. It is plain data. With nothing
// else set, it says only that time has passed.
type Event struct {
	Time int64 `json:"t,omitempty"` // milliseconds since 1970
	input.Event
	Opened   *Opened          `json:"opened,omitempty"`
	Document *DocumentEvent   `json:"document,omitempty"`
	Exported *Exported        `json:"exported,omitempty"`
	Folder   *report.News     `json:"folder,omitempty"`
	Listing  *Listing         `json:"listing,omitempty"`
	Job      *JobNews         `json:"job,omitempty"`
	Report   *language.Report `json:"report,omitempty"`
	Stop     bool             `json:"stop,omitempty"` // the process must end now
}

// Opened answers an Open, or brings a document named on the command line.
type Opened struct {
	ID       int
	Opening  document.Opening
	Failure  string          `json:",omitempty" scrub:"words"`
	Place    location.Place  `json:",omitzero"`
	Cursor   int             `json:",omitempty"` // where it was when the file was last closed
	Style    prefs.FileStyle `json:",omitzero"`
	ShowLink bool            `json:",omitempty"`
}

// A DocumentEvent is for one document.
type DocumentEvent struct {
	ID int
	document.Event
}

// A Listing is what is in a folder that a Browse has named. One comes whenever that changes.
type Listing struct {
	Dir     string  `scrub:"path"`
	Entries []Entry `json:",omitempty"` // folders first
	More    bool    `json:",omitempty"` // there are too many to list
}

// An Entry is a name in a folder.
type Entry struct {
	Name  string `scrub:"path"`
	IsDir bool   `json:",omitempty"`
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

	Dir      string `json:",omitempty" scrub:"path"`  // the working folder
	ShowDir  bool   `json:",omitempty"`               // it was asked for, so its files are shown
	ShowLink bool   `json:",omitempty"`               // of a shared folder, until someone joins
	Summary  string `json:",omitempty" scrub:"words"` // of what that has sent
	Relay    bool   `json:",omitempty"`               // the settings name one

	Git    bool     `json:",omitempty"`              // files are compared with their last commit
	Served []string `json:",omitempty" scrub:"keep"` // the extensions of the files that have a language server
	Spell  bool     `json:",omitempty"`              // a speller may be started

	Files int // how many Opened events the command line brings

	Scrubbed bool `json:",omitempty"` // this is a recording whose letters have been replaced
}
