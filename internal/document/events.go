package document

import (
	"io"

	"quire/internal/document/filesync"
	"quire/internal/document/record"
	"quire/internal/protocol/session"
	"quire/internal/review/remark"
	"quire/piece"
	"quire/undo"
)

// A Request says what to open.
type Request struct {
	Path     string // "" for a document with no file yet
	Slot     string // where such a document's journal is kept
	Piped    []byte // and its text
	Private  bool
	ReadOnly bool
}

// An Opening is all that a document starts from. Like an Event, it is plain
// data that can be recorded, but for Store, whose reads must be.
type Opening struct {
	Path     string `json:",omitempty" scrub:"path"`
	Replica  uint64 `scrub:"id"`
	Author   undo.Author
	Private  bool `json:",omitempty"`
	ReadOnly bool `json:",omitempty"`

	Origin  record.Origin // the journal's, or what it will be once there is one
	Disk    record.Disk
	Journal JournalNews
	Review  *remark.News `json:",omitempty"`

	Folder    string `json:",omitempty" scrub:"path"` // the shared folder that it is a member of
	Link      string `json:",omitempty" scrub:"link"` // of a shared file; a secret, only ever shown
	ViewOnly  bool   `json:",omitempty"`
	Commenter bool   `json:",omitempty"`            // the link cannot edit, but it can comment
	Device    uint64 `json:",omitempty" scrub:"id"` // this machine's tag, if it is shared
	Watched   bool   `json:",omitempty"`            // another window has the file open
	Problem   string `json:",omitempty" scrub:"words"`

	Grown *Growth     `json:",omitempty"`
	Store io.ReaderAt `json:"-"` // the base of a huge file
}

// An Event is news from outside. Its parts are taken in the order of the fields.
type Event struct {
	Reopened  *Opening           `json:",omitempty"` // the document has a new history, or a new file
	Moved     *Moved             `json:",omitempty"`
	Journal   *JournalNews       `json:",omitempty"`
	History   *HistoryNews       `json:",omitempty"`
	Disk      *record.Disk       `json:",omitempty"`
	Save      *filesync.SaveNews `json:",omitempty"`
	Imported  *filesync.Imported `json:",omitempty"`
	Late      []filesync.Late    `json:",omitempty"`
	Piped     *Piped             `json:",omitempty"`
	Relayed   *record.Position   `json:",omitempty"` // what the relay holds of a member, as its folder knows
	Relay     *session.Event     `json:"Line,omitempty"`
	Review    *remark.News       `json:",omitempty"`
	Index     piece.Index        `json:",omitempty"`
	Uncounted bool               `json:",omitempty"`               // a Scan has failed
	NotShared string             `json:",omitempty" scrub:"words"` // why a Share has failed
	Problem   string             `json:",omitempty" scrub:"words"`
}

// Moved says that the document's file has a new path, and the same history.
type Moved struct {
	Path   string `scrub:"path"`
	Folder string `json:",omitempty" scrub:"path"`
}

// JournalNews is the result of a transaction on the journal.
type JournalNews struct {
	Records   []record.Record `json:",omitempty"` // written by other windows
	Seq       uint64          `scrub:"keep"`      // every record up to here has now been given or written
	Committed int             `json:",omitempty"` // the Number of the last Commit that is durable
	Failure   string          `json:",omitempty" scrub:"words"`
	Damage    string          `json:",omitempty" scrub:"words"` // where a damaged journal was set aside
	Loss      *Loss           `json:",omitempty"`
}

// A Loss says that the journal was deleted, swapped or damaged, and has been
// made again. The news that carries it has all of the changes that it now holds.
type Loss struct {
	PutBack   bool `json:",omitempty"` // by this window
	Replaced  bool `json:",omitempty"` // over another history, which is now an earlier one
	NeedsBase bool `json:",omitempty"` // it lacks the text that the history starts from
}

// HistoryNews is the journal's base and all its changes.
type HistoryNews struct {
	Records []record.Record
	Failure string `json:",omitempty" scrub:"words"`
}

// IsNews reports whether an event says more than that the journal was read.
func (e Event) IsNews() bool {
	j := e.Journal
	return j == nil || e.Moved != nil || e.Review != nil || len(j.Records) > 0 || j.Loss != nil || j.Damage != "" || j.Failure != "" || e.Disk != nil || len(e.Late) > 0 || e.Problem != ""
}
