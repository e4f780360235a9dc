package editor

import (
	"quire/internal/document"
	"quire/internal/format"
	"quire/internal/history"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/screen"
)

// A view is a place in a buffer: selections, and a part of the text to show.
type view struct {
	*buffer
	selections []editing.Selection
	primary    int
	marking    bool // moves select, as if Shift were down
	acting     bool // the edits that come are this view's, which sets its own selections

	// A command's lastRun and lastGoals are what the one before it left.
	run, lastRun     run
	goals, lastGoals []int // the columns that moves up and down aim for
	pending          Place // to go to, once the lines are counted

	next      []editing.Setting // formats for what is typed next
	onceRich  func(*Editor)     // a format that waits for a Save As
	landmarks []int             // places that an open list offers, kept up with edits
	prose     prose
	authors   bool // colour the text by who wrote it
	blame     *history.Blame

	area    screen.Rect
	gutter  int
	options viewOptions
	cache   *layout.Cache

	top     int  // a position in the first row, so that edits above move nothing on screen
	tracing bool // keep the cursor on screen
	centre  bool // and if it is not, put it in the middle
	settled int  // the document's edits when the selections were last checked
}

// viewOptions is all that the layout depends on, in a form that can be compared.
type viewOptions struct {
	width     int
	breakAtCR bool
	rich      bool
	sheet     format.Sheet
}

func newView(b *buffer) *view {
	return &view{buffer: b, selections: []editing.Selection{{}}, tracing: true}
}

func (v *view) head() int { return v.selections[v.primary].Head }

func (v *view) state() editing.State {
	end, _ := v.doc.LineEnd()
	return editing.State{Text: v.doc.Text(), Selections: v.selections, LineEnd: end, Rich: v.doc.Rich(), Next: v.next}
}

// choose sets the selections, and brings the primary one into view.
func (v *view) choose(selections []editing.Selection) {
	v.selections, v.primary = editing.Tidy(selections, min(v.primary, len(selections)-1))
	v.tracing, v.pending, v.next = true, Place{}, nil
}

func (v *view) moveTo(pos int) { v.choose([]editing.Selection{editing.Cursor(pos)}) }

// goTo moves to a line and column, or to the end if there is no such line.
func (v *view) goTo(p Place) {
	if p.Line <= 0 {
		return
	}
	text := v.doc.Text()
	pos, found := text.LineStart(p.Line - 1)
	if _, counted := text.Lines(); !found && !counted {
		v.pending = p
		return
	} else if !found {
		pos = v.state().LineStart(text.Len())
	}
	if p.Column > 1 {
		end, _ := v.state().LineStop(pos)
		for n := 1; n < p.Column && pos < end; n++ {
			pos = layout.NextGrapheme(text, pos)
		}
	}
	v.moveTo(pos)
	v.centre = true
}

func (v *view) follow(f document.Followed) {
	if f.Reset {
		v.cache, v.prose, v.blame = nil, prose{}, nil
		return
	}
	if v.cache != nil {
		v.cache.Follow(f.Edit)
	}
	if v.blame != nil {
		v.blame.Follow(f.Edit, v.doc.LastStamp())
	}
	v.prose.numbers = nil
	v.prose.words.follow(f.Edit)
	for i, pos := range v.landmarks {
		v.landmarks[i] = f.Edit.Map(pos, false)
	}
	// The row stays with its text, unless it is the very first: what is added
	// there would otherwise never show.
	v.top = f.Edit.Map(v.top, v.top > 0 && f.Edit.From == f.Edit.To)
	if !v.acting {
		for i, s := range v.selections {
			v.selections[i] = s.Map(f.Edit)
		}
	}
}

// place gives the view its part of the screen.
func (v *view) place(area screen.Rect) {
	end, _ := v.doc.LineEnd()
	v.area, v.gutter = area, gutterWidth(v.doc, area.W)
	options := viewOptions{width: max(1, area.W-v.gutter-1), breakAtCR: end == "\r"}
	if v.doc.Rich() {
		options = viewOptions{width: max(1, min(proseWidth, area.W-2)), rich: true, sheet: format.SheetOf(v.doc.Text())}
		v.gutter = (area.W - options.width) / 2
	}
	if v.cache != nil && options == v.options {
		return
	}
	o := layout.Options{Width: options.width, TabWidth: 4, BreakAtCR: options.breakAtCR}
	if options.rich {
		v.prose, o.Paragraph = prose{sheet: options.sheet, words: v.prose.words}, v.prose.shape
	}
	v.options, v.cache = options, layout.New(o)
}

// settle restores the view's invariants after an event.
func (v *view) settle() {
	text := v.doc.Text()
	if v.goTo(v.pending); v.settled != v.doc.Edits() {
		v.settled = v.doc.Edits()
		for i, s := range v.selections {
			v.selections[i] = editing.Selection{Anchor: snap(text, s.Anchor), Head: snap(text, s.Head)}
		}
		v.selections, v.primary = editing.Tidy(v.selections, v.primary)
		if v.top > 0 && v.top >= text.Len() { // all that was on screen has gone
			v.top = text.Len()
			top, _ := v.step(text, v.cache.Line(text, v.top), -v.area.H/2)
			v.top = top.Start
		}
	}
	if v.tracing && v.area.H > 0 {
		v.reveal(text)
	}
}

// snap moves a position out of a grapheme that an edit has closed around it.
func snap(text piece.Text, pos int) int {
	if pos >= text.Len() {
		return text.Len()
	}
	if start := layout.Snap(text, pos); start < pos {
		return layout.NextGrapheme(text, start)
	}
	return pos
}

// reveal scrolls as little as it takes to show the cursor.
func (v *view) reveal(text piece.Text) {
	head, above := v.head(), v.area.H-1
	first := v.cache.Line(text, v.top)
	if head >= first.Start {
		last := v.within(text, first, v.area.H-1)
		if head < last.End || v.cache.Next(text, last) == nil {
			v.centre = false
			return
		}
	} else {
		above = 0
	}
	if v.centre {
		above, v.centre = v.area.H/2, false
	}
	v.top = v.within(text, v.cache.Line(text, head), -above).Start
}

// within returns the farthest line that starts at most so many rows below
// another, or above it.
func (v *view) within(text piece.Text, line *layout.Line, rows int) *layout.Line {
	for rows > 0 {
		next := v.cache.Next(text, line)
		if rows -= v.height(text, line); next == nil || rows < 0 {
			return line
		}
		line = next
	}
	for rows < 0 {
		previous := v.cache.Prev(text, line)
		if previous == nil {
			return line
		}
		if rows += v.height(text, previous); rows > 0 {
			return line
		}
		line = previous
	}
	return line
}

// step returns the line that lies n below another, or as near as there is, and
// whether it got all the way.
func (v *view) step(text piece.Text, line *layout.Line, n int) (*layout.Line, bool) {
	next := v.cache.Next
	if n < 0 {
		next, n = v.cache.Prev, -n
	}
	for ; n > 0; n-- {
		l := next(text, line)
		if l == nil {
			return line, false
		}
		line = l
	}
	return line, true
}

// scroll moves the text under the screen, and leaves the cursor where it is.
func (v *view) scroll(rows int) {
	text := v.doc.Text()
	top, _ := v.step(text, v.cache.Line(text, v.top), rows)
	v.top, v.tracing = top.Start, false
}
