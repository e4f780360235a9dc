package filesync

import (
	"quire/internal/document/record"
	"quire/internal/review/remark"
	"quire/piece"
	"quire/undo"
)

// Late tells of a file that a save has replaced, and that a program may still be
// writing. It has texts only if something has landed there.
type Late struct {
	Was, Now *record.Disk  `json:",omitempty"`
	Writer   record.Writer `json:",omitempty"`
}

// Save writes a text to the file, if that still is what Expect says.
type Save struct {
	Request
	Path    string // the document's, whose name decides the form
	Text    piece.Text
	Threads []*remark.Record // for a .quire file
	Huge    bool
	Record  record.Saved // to be completed and journalled
	Last    record.Saved // to be journalled again, if the save is called off
	Expect  record.Saved
	Missing bool // the document knows that there is no file
}

// A Request is what was asked of a save.
type Request struct {
	To         string // another file, which becomes the document's
	Overwrite  bool   // whatever is there
	Force      bool   // though it is read-only
	InPlace    bool   // beside a program that has it open
	MakeFolder bool   // and the folders above it, if they are missing
	Unattended bool   // nobody asked for it

	over          *record.Disk // the user has refused this version
	evenIfMissing bool         // an unattended save is to bring a deleted file back
}

// SaveNews tells how a Save is going.
type SaveNews struct {
	Outcome Outcome       `scrub:"keep"`
	Written int64         `json:",omitempty"`
	Saved   *record.Saved `json:",omitempty"`
	Reason  string        `json:",omitempty" scrub:"words"`
	Torn    bool          `json:",omitempty"` // the failure may have left a part of the file

	Generation int `json:",omitempty"` // the journal's last, if the file was unseen
}

// An Outcome is the state of a Save.
type Outcome string

// The outcomes. All but Writing are final, and all but Done and Failed leave the file as it was.
const (
	Writing     Outcome = "writing"
	Done        Outcome = "done"
	Unseen      Outcome = "unseen" // the file has changed, and the event's Disk says how
	Busy        Outcome = "busy"   // another program is writing it
	Protected   Outcome = "read-only"
	Exists      Outcome = "exists" // there is a file at To
	NoFolder    Outcome = "no-folder"
	Unencodable Outcome = "unencodable"
	Failed      Outcome = "failed"
)

// Import journals an outside change and the version that it came from, unless
// the journal has a later version than After. So of two windows that see one
// change, only one takes it in.
type Import struct {
	After  int
	Change undo.Change // it may have no operations
	Saved  record.Saved
}

// Imported answers an Import.
type Imported struct {
	Refused    bool `json:",omitempty"`
	Generation int  // the journal's last
}
