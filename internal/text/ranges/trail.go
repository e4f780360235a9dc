package ranges

import "quire/piece"

// A Shift says that the bytes [From, To) gave way to N others.
type Shift struct{ From, To, N int }

// ShiftOf returns what an edit does to positions.
func ShiftOf(e *piece.Edit) Shift { return Shift{e.From, e.To, e.Len()} }

func (s Shift) size() int { return s.To - s.From + s.N }

// Through returns where a range is after some shifts, and whether none has touched it. What is
// inserted at either end stays outside.
func Through(shifts []Shift, from, to int) (newFrom, newTo int, intact bool) {
	intact = 0 <= from && from <= to
	for _, s := range shifts {
		switch grown := s.N - (s.To - s.From); {
		case s.From >= to && (s.From > from || s.From < s.To): // the edit is after the range
		case s.To <= from:
			from, to = from+grown, to+grown
		default:
			from, to, intact = min(from, s.From), max(to+grown, s.From+s.N), false
		}
	}
	return from, to, intact
}

// trailLength is how many edits a Trail keeps at least.
const trailLength = 500

// A Trail is a text's latest edits, as plain data. It brings positions in a recent version up to date.
type Trail struct {
	// Version counts the bytes that have been put in and taken out. A count of edits would
	// differ in a replay, where one paste or undo may come in other parts.
	Version int
	Shifts  []Shift `json:",omitempty"`
}

// Follow adds an edit.
func (t *Trail) Follow(e *piece.Edit) {
	if e.IsFormat() || ShiftOf(e).size() == 0 {
		return
	}
	if len(t.Shifts) == 2*trailLength {
		t.Shifts = append(t.Shifts[:0], t.Shifts[trailLength:]...)
	}
	t.Version, t.Shifts = t.Version+ShiftOf(e).size(), append(t.Shifts, ShiftOf(e))
}

// Break starts a version that no earlier one leads to.
func (t *Trail) Break() { t.Version, t.Shifts = t.Version+1, nil }

// Since returns the shifts after a version, if it still has them all.
func (t *Trail) Since(version int) (shifts []Shift, known bool) {
	first, at := len(t.Shifts), t.Version
	for ; at > version && first > 0; first-- {
		at -= t.Shifts[first-1].size()
	}
	if at != version {
		return nil, false
	}
	return t.Shifts[first:], true
}
