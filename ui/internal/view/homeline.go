package view

import (
	"bytes"

	"quire/piece"
	"quire/ui/internal/editing"
)

const (
	longestHomeLine = 4 << 10
	longestSearched = 1 << 20
	editsAwaited    = 20 // after a line was deleted, for it to be pasted
)

// A homeLine keeps a lone cursor in its line when someone else moves or sorts that. To the
// text that is a deletion and an insertion, which would leave the cursor behind.
type homeLine struct {
	text  piece.Text // as of the last Settle
	known bool       // no edit has come since, and the selections refer to that text

	line     string // the cursor's, without its end, once another's edit may have taken it
	column   int
	deleted  bool
	from, to int // all that such edits have touched since the last Settle
	edits    int
}

// followLine notes an edit, before the selections follow it.
func (v *View) followLine(e *piece.Edit) {
	h := &v.home
	if e.IsFormat() {
		return
	}
	if v.editing || len(v.Selections) != 1 || !v.Selection().Empty() {
		*h = homeLine{}
		return
	}
	if h.known && h.line == "" {
		h.from, h.to = e.From, e.From
		start, line := lineAround(h.text, v.Head())
		h.line, h.column = line, v.Head()-start
	} else if h.known {
		h.from, h.to = e.From, e.From
	}
	start := v.Head() - h.column
	h.known, h.deleted = false, h.deleted || e.From <= start && e.To >= start+len(h.line)
	h.from, h.to = min(e.Map(h.from, false), e.From), max(e.Map(h.to, true), e.From+e.Len())
}

// lineAround returns the line that holds a position, or "" if that is blank or long.
func lineAround(text piece.Text, pos int) (start int, line string) {
	from := max(0, pos-longestHomeLine)
	near, err := text.Bytes(from, min(text.Len(), pos+longestHomeLine))
	if err != nil || pos-from > len(near) {
		return pos, ""
	}
	start = bytes.LastIndexByte(near[:pos-from], '\n') + 1
	words, _, _ := bytes.Cut(near[start:], []byte{'\n'})
	if len(words) >= longestHomeLine || len(bytes.TrimSpace(words)) == 0 {
		return pos, ""
	}
	return from + start, string(bytes.TrimSuffix(words, []byte{'\r'}))
}

// returnToLine moves the cursor to the nearest copy of its line that the edits have touched, if it is no longer in that line.
func (v *View) returnToLine() {
	h, text := &v.home, v.Text()
	if h.line != "" && !h.known {
		start, now := lineAround(text, v.Head())
		pos, found := start+h.column, now == h.line
		if !found {
			pos, found = h.find(text, v.Head())
		}
		h.edits++
		if found && h.deleted || found && now != h.line {
			v.Selections[0] = editing.Cursor(pos)
		}
		if found || !h.deleted || h.edits > editsAwaited {
			*h = homeLine{}
		}
	}
	h.text, h.known, h.deleted = text, !v.Doc.Huge(), h.deleted && h.line != "" // a blank line is not awaited
}

func (h *homeLine) find(text piece.Text, near int) (pos int, found bool) {
	from := max(0, h.from-len(h.line)-1)
	to := min(text.Len(), h.to+len(h.line)+2, from+longestSearched)
	touched, _ := text.Bytes(min(from, to), to) // in what cannot be read, nothing is found
	for start := from; start < to; {
		line, _, ended := bytes.Cut(touched[start-from:], []byte{'\n'})
		whole := (start > from || from == 0) && (ended || to == text.Len())
		distance := func(pos int) int { return max(pos-near, near-pos) }
		if whole && string(bytes.TrimSuffix(line, []byte{'\r'})) == h.line && (!found || distance(start+h.column) < distance(pos)) {
			pos, found = start+h.column, true
		}
		start += len(line) + 1
	}
	return pos, found
}
