package review

import (
	"bytes"
	"strings"

	"quire/internal/document/participant"
	"quire/internal/review/threads"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

const (
	opener     = "<<<<<<<"
	markerSize = len(opener)
	searchStep = 32 << 10
)

// A conflict is the lines that git writes where it could not merge. Each range is whole lines.
type conflict struct {
	from, to     int
	ours, theirs [2]int
}

// conflicts is those of one buffer's Text.
type conflicts struct {
	known bool
	begun bool // the text has an opening marker, so that any edit may finish a conflict
	all   []conflict

	edited   bool // since the last look, within this range
	from, to int
}

// follow notes where an opening marker may have come about.
func (c *conflicts) follow(f *participant.Followed) {
	switch e := &f.Edit; {
	case f.Reset || c.begun:
		c.known = false
	case e.IsFormat():
	case c.edited:
		c.from, c.to = min(e.Map(c.from, false), e.From), max(e.Map(c.to, true), e.From+e.Len())
	default:
		c.edited, c.from, c.to = true, e.From, e.From+e.Len()
	}
}

func (r *review) conflictsIn(b *view.Buffer) []conflict {
	c := r.conflicts.Of(b)
	if b.Doc.Huge() || b.Doc.Rich() {
		return nil
	}
	// A key costs a text with no marker only a look around itself.
	if text := b.Text(); !c.known || c.edited && hasOpener(text.Slice(c.from-markerSize, c.to+markerSize)) {
		c.known, c.begun, c.all = true, hasOpener(text), nil
		if c.begun {
			c.all = findConflicts(text.String())
		}
	}
	c.edited = false
	return c.all
}

// hasOpener reads a window at a time, since most texts have no marker and some are long.
func hasOpener(text piece.Text) bool {
	window := make([]byte, min(text.Len(), searchStep+markerSize-1))
	for at := 0; at < text.Len(); at += searchStep {
		n, _ := text.ReadAt(window, int64(at)) // the last window is short
		if bytes.Contains(window[:n], []byte(opener)) {
			return true
		}
	}
	return false
}

func isMarker(line string, mark byte) bool {
	rest, found := strings.CutPrefix(line, strings.Repeat(string(mark), markerSize))
	return found && (strings.TrimRight(rest, "\r\n") == "" || rest[0] == ' ' && mark != '=')
}

func findConflicts(text string) (all []conflict) {
	at := strings.Index(text, opener)
	if at < 0 {
		return nil
	}
	at = strings.LastIndexByte(text[:at], '\n') + 1
	var c conflict
	last := byte(0) // of the markers so far
	for line := range strings.Lines(text[at:]) {
		start := at
		at += len(line)
		switch mark := line[0]; {
		case !strings.ContainsRune("<|=>", rune(mark)) || !isMarker(line, mark):
		case mark == '<':
			c, last = conflict{from: start, ours: [2]int{at, at}}, mark
		case last == '<' && mark != '>':
			c.ours[1], c.theirs[0], last = start, at, mark
		case last == '|' && mark == '=':
			c.theirs[0], last = at, mark
		case last == '=' && mark == '>':
			c.theirs[1], c.to, last = start, at, 0
			all = append(all, c)
		}
	}
	return all
}

func (r *review) conflictAt(v *view.View) (conflict, bool) {
	for _, c := range r.conflictsIn(v.Buffer) {
		if c.from <= v.Head() && v.Head() < c.to {
			return c, true
		}
	}
	return conflict{}, false
}

// settled returns the edits that leave one side's lines, or both, and no markers.
func (c conflict) settled(choice threads.Choice) editing.Result {
	cuts := [][2]int{{c.theirs[1], c.to}, {c.ours[1], c.theirs[0]}, {c.from, c.ours[0]}}
	switch choice {
	case threads.Mine:
		cuts[1][1] = c.theirs[1]
	case threads.Theirs:
		cuts[1][0] = c.ours[0]
	}
	r := editing.Result{Selections: []editing.Selection{editing.Cursor(c.from)}}
	for _, cut := range cuts {
		r.Edits = append(r.Edits, piece.Edit{From: cut[0], To: cut[1]})
	}
	return r
}

func (r *review) conflictMarks(v *view.View, from, to int) []render.Layer {
	var marks ranges.Set[screen.Style]
	looks := &r.Env().Theme
	for _, c := range r.conflictsIn(v.Buffer) {
		if c.from < to && c.to > from {
			marks.Put(render.Mark{From: c.from, To: c.to, Value: screen.Style{Fg: looks.Collided.Fg, Attr: screen.Bold}})
			marks.Put(render.Mark{From: c.ours[0], To: c.ours[1], Value: looks.Ours})
			marks.Put(render.Mark{From: c.theirs[0], To: c.theirs[1], Value: looks.Theirs})
		}
	}
	if marks.Empty() {
		return nil
	}
	return []render.Layer{{Level: render.Threads, Marks: marks.All()}}
}
