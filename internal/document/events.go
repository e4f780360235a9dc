package document

import (
	"io"

	"quire/collab/wire"
	"quire/internal/line"
	"quire/internal/textfile"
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
	Reopened *Opening     `json:",omitempty"` // the document has a new history, or a new file
	Journal  *JournalNews `json:",omitempty"`
	History  *History     `json:",omitempty"`
	Disk     *Disk        `json:",omitempty"`
	Save     *SaveNews    `json:",omitempty"`
	Line     *line.Event  `json:",omitempty"`
	Index    piece.Index  `json:",omitempty"`
	Problem  string       `json:",omitempty" scrub:"words"`
}

// Disk is the file as it was at one moment.
type Disk struct {
	Data     []byte `json:",omitempty" scrub:"file"`
	Hash     string `json:",omitempty" scrub:"name"` // of Data; a huge file has neither
	Stamp    textfile.Stamp
	Huge     bool `json:",omitempty"`
	Missing  bool `json:",omitempty"`
	ReadOnly bool `json:",omitempty"`
}

// SaveNews tells how a Save is going.
type SaveNews struct {
	Outcome Outcome `scrub:"keep"`
	Written int64   `json:",omitempty"`
	Saved   *Saved  `json:",omitempty"`
	Reason  string  `json:",omitempty" scrub:"words"`
}

// An Outcome is the state of a Save.
type Outcome string

// The outcomes. All but Writing are final, and all but Done and Failed leave the file as it was.
const (
	Writing     Outcome = "writing"
	Done        Outcome = "done"
	Unseen      Outcome = "unseen" // the file has changed, and the event's Disk says how
	Protected   Outcome = "read-only"
	Exists      Outcome = "exists" // there is a file at To
	Unencodable Outcome = "unencodable"
	Failed      Outcome = "failed"
)

// An Effect is work that a document wants done.
type Effect interface{ effect() }

// Save writes a text to the file, if that still is what Expect says.
type Save struct {
	Path      string // the document's, whose name decides the form
	To        string // another file, which becomes the document's
	Text      piece.Text
	Huge      bool
	Record    Saved // to be completed and journalled
	Expect    Saved
	Overwrite bool // whatever is there
	Force     bool // though it is read-only
}

// Share starts a new history from a text, under a new link.
type Share struct {
	Origin string
	Text   piece.Text
	Saved  Saved
}

// The effects that need little said.
type (
	// Look asks for a Disk event.
	Look struct{}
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
