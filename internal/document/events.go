package document

import (
	"io"

	"quire/collab/wire"
	"quire/internal/document/filesync"
	"quire/internal/protocol/session"
	"quire/piece"
	"quire/undo"
)

// An Opening is all that a document starts from. Like an Event, it is plain
// data that can be recorded, but for Store, whose reads must be.
type Opening struct {
	Path     string `json:",omitempty" scrub:"path"`
	Replica  uint64 `scrub:"id"`
	Author   undo.Author
	Private  bool `json:",omitempty"`
	ReadOnly bool `json:",omitempty"`

	Origin  Origin // the journal's, or what it will be once there is one
	Disk    Disk
	Journal JournalNews

	Link     string `json:",omitempty" scrub:"link"` // of a shared file; a secret, only ever shown
	ViewOnly bool   `json:",omitempty"`
	Watched  bool   `json:",omitempty"` // another window has the file open
	Problem  string `json:",omitempty" scrub:"words"`

	Store io.ReaderAt `json:"-"` // the base of a huge file
}

// An Event is news from outside. Its parts are taken in the order of the fields.
type Event struct {
	Reopened *Opening           `json:",omitempty"` // the document has a new history, or a new file
	Journal  *JournalNews       `json:",omitempty"`
	History  *History           `json:",omitempty"`
	Disk     *Disk              `json:",omitempty"`
	Save     *filesync.SaveNews `json:",omitempty"`
	Imported *filesync.Imported `json:",omitempty"`
	Late     []filesync.Late    `json:",omitempty"`
	Line     *session.Event     `json:",omitempty"`
	Index    piece.Index        `json:",omitempty"`
	Problem  string             `json:",omitempty" scrub:"words"`
}

// IsNews reports whether an event says more than that the journal was read.
func (e Event) IsNews() bool {
	j := e.Journal
	return j == nil || len(j.Records) > 0 || j.Loss != nil || j.Damage != "" || j.Failure != "" || e.Disk != nil || len(e.Late) > 0 || e.Problem != ""
}

// What the disk's side shares with the rest of a document.
type (
	// Disk is the file as it was at one moment.
	Disk = filesync.Disk
	// Saved says what the file held.
	Saved = filesync.Saved
	// A Notice is a sentence for the user.
	Notice = filesync.Notice
)

// An Effect is work that a document wants done.
type Effect interface{ effect() }

// Save writes a text to the file.
type Save filesync.Save

// Import is a [filesync.Import], from the document as it opened with one replica. It asks for an Imported event.
type Import struct {
	Replica uint64
	After   int
	Changes []byte // encoded, or nil
	Saved   Saved
}

// Share starts a new history from a text, under a new link.
type Share struct {
	Origin string
	Text   piece.Text
	Saved  Saved
}

// The effects that need little said.
type (
	// Look asks for a Disk event, or for one only if there is news.
	Look struct{ IfChanged bool }
	// Recall asks for a History event.
	Recall struct{}
	// Restart drops the history and opens the file afresh.
	Restart struct{}
	// Forget erases the journal.
	Forget struct{}
	// CopyBase keeps a copy of a huge file, which edits now depend on.
	CopyBase struct{}
	// Scan asks for the Index of a huge file.
	Scan struct{ Source *piece.Source }

	// Append adds a payload to the relay's log.
	Append struct{ Payload []byte }
	// Announce sets this window's presence.
	Announce struct{ Presence []byte }
	// Snapshot offers the relay a payload that stands for its log up to At.
	Snapshot struct {
		At      wire.Position
		Payload []byte
	}
	// Dial connects to the relay.
	Dial struct{ Resume wire.Position }
	// End closes the link for everyone.
	End struct{}
	// HangUp disconnects from the relay.
	HangUp struct{}
)

func (Commit) effect()   {}
func (Save) effect()     {}
func (Import) effect()   {}
func (Share) effect()    {}
func (Look) effect()     {}
func (Recall) effect()   {}
func (Restart) effect()  {}
func (Forget) effect()   {}
func (CopyBase) effect() {}
func (Scan) effect()     {}
func (Append) effect()   {}
func (Announce) effect() {}
func (Snapshot) effect() {}
func (Dial) effect()     {}
func (End) effect()      {}
func (HangUp) effect()   {}
