package record

import "quire/undo"

// Stamp tells one version of a file from another without reading it. A missing
// file has the zero Stamp.
type Stamp struct {
	Size    int64  `json:"size"`
	ModTime int64  `json:"mtime"` // nanoseconds since 1970
	Device  uint64 `json:"device" scrub:"keep"`
	Inode   uint64 `json:"inode" scrub:"keep"`
}

// A Writer says whether another program has a file open for writing.
type Writer int

// Only Linux can tell, and only of a user's own files on a local disk.
const (
	NoWriter Writer = iota
	OpenWriter
	UnknownWriter
)

// Disk is the file as it was at one moment.
type Disk struct {
	Data     []byte `json:",omitempty" scrub:"file"`
	Hash     string `json:",omitempty" scrub:"name"` // of Data; a huge file has neither
	Stamp    Stamp
	Writer   Writer `json:",omitempty"`
	Huge     bool   `json:",omitempty"`
	Missing  bool   `json:",omitempty"`
	ReadOnly bool   `json:",omitempty"`
	Torn     bool   `json:",omitempty"` // a save in place has left its safety copy
	Paused   bool   `json:",omitempty"` // its shared folder takes no changes now, as after a switch of branch
}

// Saved says what the file held. The journal stores it as JSON.
type Saved struct {
	// Of two records, the higher is the later, whatever their order in the
	// journal. Each is above the one that it was checked against.
	Generation int
	Heads      []undo.ID `json:",omitempty"`
	// Patch, if there is one, turns the text of that version into the file's. A
	// file that was merged with other edits is no version of the history.
	Patch []byte `json:",omitempty" scrub:"changes"`
	Len   int
	Sum   uint64 `json:",omitempty" scrub:"sum"` // collab.Hash of the text, unless it is long
	Time  int64

	Hash  string `json:",omitempty" scrub:"name"` // of the file's bytes
	Stamp Stamp  `json:",omitzero"`

	Pending bool `json:",omitempty"` // written before the file was replaced
	Atomic  bool `json:",omitempty"` // by a rename, so that no crash leaves a part of it
	Outside bool `json:",omitempty"` // another program wrote it
	Behind  bool `json:",omitempty"` // the file is older than the version, or is not there
}

// Is reports whether a file is the one that was saved.
func (s Saved) Is(disk *Disk) bool {
	if disk.Huge || s.Hash == "" {
		return disk.Stamp == s.Stamp
	}
	return disk.Hash == s.Hash
}

// Record returns s as the journal keeps it.
func (s Saved) Record() Record { return jsonRecord(SavedKind, s) }

// SavedIn returns the last Saved among records.
func SavedIn(records ...Record) (Saved, bool) { return newest[Saved](records, SavedKind) }
