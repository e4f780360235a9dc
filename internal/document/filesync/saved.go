package filesync

import (
	"slices"
	"time"

	"quire/collab"
	"quire/internal/storage/textfile"
	"quire/piece"
	"quire/undo"
)

const (
	longestSummed = 4 << 20 // a longer text is never compared with the saved one
	savesKept     = 500
	staleFor      = 24 * time.Hour // how long another editor is taken to keep a copy open
)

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

	Hash  string         `json:",omitempty" scrub:"name"` // of the file's bytes
	Stamp textfile.Stamp `json:",omitzero"`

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

// Holding returns a record of a version and its text.
func Holding(heads []undo.ID, text piece.Text) Saved {
	return Saved{Heads: heads, Len: text.Len(), Sum: sumOf(text)}
}

func sumOf(t piece.Text) uint64 {
	if t.Len() > longestSummed {
		return 0
	}
	sum, _ := collab.Hash(t) // a text that cannot be read has none
	return sum
}

// A ledger is the versions that the file has held.
type ledger struct {
	saves   []Saved // oldest first
	pending *Saved  // a save that may or may not have reached the file
	ahead   int     // a generation that the journal is known to have
	memo    memo
}

func (l *ledger) last() Saved {
	if len(l.saves) == 0 {
		return Saved{Generation: -1}
	}
	return l.saves[len(l.saves)-1]
}

func (l *ledger) generation() int { return max(l.last().Generation, l.ahead) }

// add reports whether the last version is now another.
func (l *ledger) add(s Saved) bool {
	switch last := l.last(); {
	case s.Generation < last.Generation, s.Generation == last.Generation && s.Pending:
	case s.Pending:
		l.pending = &s
	case s.Generation == last.Generation && s.Hash == last.Hash && slices.Equal(s.Heads, last.Heads):
		l.pending = nil
	default:
		l.saves, l.pending = append(l.saves[max(0, len(l.saves)-savesKept):], s), nil
		return true
	}
	return false
}

// recent returns those that another editor may have a copy of: all that the file
// held in the day before the last of them.
func recent(saves []Saved) []Saved {
	since, first := saves[len(saves)-1].Time-int64(staleFor.Seconds()), len(saves)-1
	for first > 0 && saves[first].Time >= since {
		first--
	}
	return saves[first:]
}
