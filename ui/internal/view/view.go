// Package view is one place in an open document: the selections, and the part of
// the text that is on screen.
//
// A View's state is positions in its buffer's text, and a cache of laid-out lines.
// Follow and FollowShown move them through each edit. After Place and Settle, the selections
// ascend, do not overlap, and lie between graphemes. A view draws nothing, and knows
// no command.
package view

import (
	"slices"

	"quire/internal/document/participant"
	"quire/internal/text/location"
	"quire/layout"
	"quire/ui/internal/editing"
	"quire/ui/internal/screen"
)

// A View is a place in a buffer.
type View struct {
	*Buffer
	Selections []editing.Selection
	Primary    int               // the index of the selection that has the terminal's cursor
	Marking    bool              // moves select, as if Shift were down
	Next       []editing.Setting // formats for what is typed next
	Landmarks  []int             // positions that a list or a drag keeps, through edits

	// Run and Goals are what a command leaves for the next one, which finds them
	// in LastRun and LastGoals.
	Run, LastRun     Run
	Goals, LastGoals []int // the columns that moves up and down aim for

	Top        int    // a shown position in the first row, so that edits above move nothing on screen
	Left       int    // the first column on screen, when lines do not wrap
	ShowCursor bool   // scroll so that the cursor stays on screen
	Centre     bool   // and if it is off the screen, put it in the middle
	Pointed    bool   // the mouse placed it, so it gets no margin, which would move the text under the pointer
	Following  uint64 // the key of the peer whose cursor stays on screen, or 0

	// Place sets these.
	Pane    screen.Rect // all of its part of the screen
	Area    screen.Rect // the part of that for the text
	Gutter  int         // its width
	Options Options
	Lines   *layout.Cache

	margin  int // the rows to keep on screen above and below the cursor
	prose   prose
	hyphens func(from, to int) int
	home    homeLine
	editing bool           // the edits that come are this view's, which sets its own selections
	pending location.Place // to go to, once the lines are counted
	settled int            // the document's count of edits when the selections were last checked
}

// A Run is a kind of command whose repeats belong together, mostly as one undo step.
type Run int

// The runs. Recordings hold their numbers.
const (
	NoRun Run = iota
	Word      // its letters
	Gap       // and the blanks after it
	Erasing
	Completing
	Cutting  // not one step, but one clipboard
	Stacking // no edit, but one column of cursors
	Ending   // no edit, but a move to the end of the body
)

// New returns a view of a buffer's start.
func New(b *Buffer) *View {
	return &View{Buffer: b, Selections: []editing.Selection{{}}, ShowCursor: true}
}

// Duplicate returns a new view of the same place.
func (v *View) Duplicate() *View {
	d := New(v.Buffer)
	d.Selections, d.Primary, d.Top, d.Left, d.settled = slices.Clone(v.Selections), v.Primary, v.Top, v.Left, v.settled
	return d
}

// Selection returns the primary selection.
func (v *View) Selection() editing.Selection { return v.Selections[v.Primary] }

// Head returns where its cursor is.
func (v *View) Head() int { return v.Selection().Head }

// StartCommand passes on to a command what the one before it left.
func (v *View) StartCommand() {
	v.LastRun, v.Run = v.Run, NoRun
	v.LastGoals, v.Goals = v.Goals, nil
}

// Select sets the selections, and brings the primary one into view.
func (v *View) Select(selections ...editing.Selection) {
	v.Selections, v.Primary = editing.Tidy(selections, min(v.Primary, len(selections)-1))
	v.ShowCursor, v.Pointed, v.pending, v.Next, v.home = true, false, location.Place{}, nil, homeLine{}
}

// Add adds a selection, as the primary one.
func (v *View) Add(s editing.Selection) {
	v.Primary = len(v.Selections)
	v.Select(append(slices.Clone(v.Selections), s)...)
}

// MoveTo leaves one cursor, at a position between two graphemes.
func (v *View) MoveTo(pos int) { v.Select(editing.Cursor(pos)) }

// Move takes each cursor where to says. Unless it is selecting, the anchor goes too.
func (v *View) Move(selecting bool, to func(i int) int) {
	moved := slices.Clone(v.Selections)
	for i := range moved {
		moved[i].Head = to(i)
		if !selecting {
			moved[i].Anchor = moved[i].Head
		}
	}
	v.Select(moved...)
}

// GoTo moves to a line and column, or to the end if there is no such line.
func (v *View) GoTo(p location.Place) {
	if p.Line <= 0 {
		return
	}
	text := v.Doc.Text()
	_, found := text.LineStart(p.Line - 1)
	if _, counted := text.Lines(); !found && !counted {
		v.pending = p
		return
	}
	start := v.FromDoc(v.PosOf(location.Place{Line: p.Line}))
	v.MoveTo(v.Snap(atColumn(v.State(), start, p.Column))) // suggested words count, as in the status line
	v.Centre = true
}

// Snap moves a position out of a grapheme that an edit has closed around it.
func (v *View) Snap(pos int) int {
	text := v.Text()
	if pos >= text.Len() {
		return text.Len()
	}
	if start := layout.Snap(text, pos); start < pos {
		return layout.NextGrapheme(text, start)
	}
	return pos
}

// Snapped moves selections out of graphemes. The edge of a link or of a Markdown
// mark can lie inside one.
func (v *View) Snapped(selections ...editing.Selection) []editing.Selection {
	whole := make([]editing.Selection, len(selections))
	for i, s := range selections {
		whole[i] = editing.Selection{Anchor: v.Snap(s.Anchor), Head: v.Snap(s.Head)}
	}
	return whole
}

// Follow moves the selections through an edit to its buffer's Text.
func (v *View) Follow(f *participant.Followed) {
	if f.Reset {
		v.home, v.Landmarks = homeLine{}, make([]int, len(v.Landmarks))
		return
	}
	v.followLine(&f.Edit)
	for i, pos := range v.Landmarks {
		v.Landmarks[i] = f.Edit.Map(pos, false)
	}
	// Words of this user's that come from elsewhere are their suggestion, accepted. They go on typing after it.
	accepted := v.Suggesting && !f.Suggested && f.By.Author.ID == v.Doc.Participant().Author().ID
	if !v.editing {
		for i, s := range v.Selections {
			v.Selections[i] = s.Map(f.Edit)
			if accepted && s.Empty() {
				v.Selections[i] = editing.Cursor(f.Edit.Map(s.Head, true))
			}
		}
	}
}

// FollowShown moves the layout through an edit to the shown text.
func (v *View) FollowShown(f *participant.Followed) {
	if f.Reset {
		v.DropCaches()
		return
	}
	if v.Lines != nil {
		v.Lines.Follow(f.Edit)
	}
	if v.Options.Rich && v.prose.follow(&f.Edit) {
		v.Prose().dropLines()
	}
	// The row stays with its text, unless it is the very first: what is added
	// there would otherwise never show.
	v.Top = f.Edit.Map(v.Top, v.Top > 0 && f.Edit.From == f.Edit.To)
}

// Settle restores the view's invariants after an event. It must be placed first.
func (v *View) Settle() {
	v.GoTo(v.pending)
	v.returnToLine()
	if v.settled != v.Edits() {
		v.settled = v.Edits()
		v.Selections, v.Primary = editing.Tidy(v.Snapped(v.Selections...), v.Primary)
		if end := v.Shown().Len(); v.Top > 0 && v.Top >= end { // all that was on screen has gone
			top, _ := v.Step(v.Line(end), -v.Area.H/2)
			v.Top = top.Start
		}
	}
	peer, pos := v.Doc.Share().People().CursorOf(v.Following)
	if peer != nil && v.Area.H > 0 {
		if peer.Screen != nil {
			v.Centre = false // or the next event would scroll again
			v.Top = v.Line(v.Preview().After(min(peer.Screen.Top, v.Doc.Text().Len()))).Start
		}
		if peer.Screen == nil || peer.Screen.Cursor { // this screen may be the smaller
			v.reveal(v.Preview().After(pos), 0)
		}
		return
	}
	v.Following = 0
	switch {
	case !v.ShowCursor || v.Area.H <= 0:
	case v.Pointed:
		v.reveal(v.ToShown(v.Head()), 0)
	default:
		v.reveal(v.ToShown(v.Head()), v.margin)
	}
}
