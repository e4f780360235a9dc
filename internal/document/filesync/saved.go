package filesync

import (
	"slices"
	"time"

	"quire/collab"
	"quire/internal/document/record"
	"quire/piece"
	"quire/undo"
)

const (
	longestSummed = 4 << 20 // a longer text is never compared with the saved one
	savesKept     = 500
	staleFor      = 24 * time.Hour // how long another editor is taken to keep a copy open
)

// Holding returns a record of a version and its text.
func Holding(heads []undo.ID, text piece.Text) record.Saved {
	return record.Saved{Heads: heads, Len: text.Len(), Sum: sumOf(text)}
}

func sumOf(t piece.Text) uint64 {
	if t.Len() > longestSummed {
		return 0
	}
	sum, _ := collab.Hash(t) // a text that cannot be read has none
	return sum
}

// savedVersions is the versions that the file has held.
type savedVersions struct {
	saves             []record.Saved // oldest first
	pending           *record.Saved  // a save that may or may not have reached the file
	journalGeneration int            // a generation that the journal is known to have
	texts             textCache
}

func (l *savedVersions) last() record.Saved {
	if len(l.saves) == 0 {
		return record.Saved{Generation: -1}
	}
	return l.saves[len(l.saves)-1]
}

func (l *savedVersions) generation() int { return max(l.last().Generation, l.journalGeneration) }

// add reports whether the last version is now another.
func (l *savedVersions) add(s record.Saved) bool {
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
func recent(saves []record.Saved) []record.Saved {
	since, first := saves[len(saves)-1].Time-int64(staleFor.Seconds()), len(saves)-1
	for first > 0 && saves[first].Time >= since {
		first--
	}
	return saves[first:]
}
