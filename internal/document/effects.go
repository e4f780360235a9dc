package document

import (
	"quire/internal/document/filesync"
	"quire/internal/document/participant"
	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/piece"
	"quire/undo"
)

// An Effect is work that a document wants done.
type Effect interface{ effect() }

// Commit adds to the journal, unless that has another history by now.
type Commit struct {
	Origin     string
	Number     int
	Records    []record.Record
	Checkpoint *undo.Checkpoint
	Through    uint64 // the journal's records that the checkpoint covers
	Keep       bool   // the journal holds work that is nowhere else, or a link
	Seen       uint64 // the journal's records that Keep takes into account
}

// Post stores a history's review records, from where they are sent, and notes. It asks for a Review event.
type Post struct {
	Origin string
	remark.Batch
}

// Save writes a text to the file.
type Save filesync.Save

// Import is a [filesync.Import], from the document as it opened with one replica. It asks for an Imported event.
type Import struct {
	Replica uint64
	After   int
	Changes []byte // encoded, or nil
	Saved   record.Saved
}

// Share starts a new history from a text, under a new link.
type Share struct {
	Origin string
	Text   piece.Text
	Saved  record.Saved
	Reach  Reach
}

// A Reach says who can reach a new link. The zero Reach leaves that to the settings.
type Reach struct {
	Relay  string // the URL of a relay server; without one, the relay runs inside Quire
	Listen string // the built-in relay's address; by default a free port on loopback
	LAN    bool   // it listens on every interface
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
	// ToRelay is work on the connection to the relay.
	ToRelay struct{ participant.Effect }
)

func (Commit) effect()   {}
func (Post) effect()     {}
func (Save) effect()     {}
func (Import) effect()   {}
func (Share) effect()    {}
func (Look) effect()     {}
func (Recall) effect()   {}
func (Restart) effect()  {}
func (Forget) effect()   {}
func (CopyBase) effect() {}
func (Scan) effect()     {}
func (ToRelay) effect()  {}
