package editor

import (
	"strings"

	"quire/piece"
	"quire/ui/internal/editing"
)

const unsavedKey = "unsaved"

// unsaved knows which bytes have changed since the last save. It is a table as
// long as the text, whose one property marks them. It is nil while there are none.
type unsaved struct {
	table  *piece.Table
	length int
}

func (u *unsaved) follow(e *piece.Edit) {
	if e.IsFormat() {
		return
	}
	// The table has followed every edit, so these fit. A deletion marks the byte after it.
	_ = u.made().Apply(piece.Edit{From: e.From, To: e.To, Shared: filler(e.Len())})
	u.length += e.Len() - (e.To - e.From)
	u.mark(e.From, e.From+max(1, e.Len()))
}

func (u *unsaved) made() *piece.Table {
	if u.table == nil {
		u.table = piece.NewTable(filler(u.length))
	}
	return u.table
}

func (u *unsaved) mark(from, to int) {
	_ = u.made().Apply(piece.Edit{From: from, To: to, Key: unsavedKey, Value: "on"})
}

// ranges returns the changed parts of [from, to).
func (u *unsaved) ranges(from, to int) (changed []editing.Selection) {
	if u.table == nil {
		return nil
	}
	for run := range u.table.Snapshot().Runs(from, to) {
		if run.Props != (piece.Props{}) {
			changed = append(changed, editing.Selection{Anchor: run.From, Head: run.To})
		}
	}
	return changed
}

// tidy does what the file's .editorconfig asks for before a save. It trims only
// the lines that were edited, since no other byte may change.
func (e *Editor) tidy(v *view) {
	s, edited := v.state(), v.state()
	if s.Rich || v.doc.Huge() || v.doc.Editable() != nil || !v.doc.Dirty() {
		return
	}
	var edits []piece.Edit
	if edited.Selections = v.unsaved.ranges(0, s.Text.Len()); v.style.TrimBlanks {
		for _, start := range edited.Lines() {
			end, _ := s.LineStop(start)
			tail := s.Text.Slice(max(start, end-256), end).String()
			if blanks := len(tail) - len(strings.TrimRight(tail, " \t")); blanks > 0 {
				edits = append(edits, piece.Edit{From: end - blanks, To: end})
			}
		}
	}
	if end := s.Text.Len(); v.style.FinalNewline && s.LineStart(end) < end {
		edits = append(edits, piece.Edit{From: end, To: end, Text: s.LineEnd})
	}
	e.fail(v.doc.Edit(s.Splice(edits).Edits, true))
}
