package editor

import (
	"cmp"

	"quire/internal/app/prefs"
	"quire/internal/document/participant"
	"quire/internal/richtext/schema"
	"quire/internal/text/history"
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
	origin    *origin           // of the search whose prompt is open
	prose     prose
	authors   bool // colour the text by who wrote it
	blame     *history.Blame

	completions []string // the one in the text is last
	following   uint64   // the peer whose cursor stays on screen
	highlight   Highlight
	lexed       string // the path that it was made for
	lexing      *running

	seat    seat
	left    int // the first column on screen, when lines do not wrap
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
	noWrap    bool
	scrollBar bool
	tabWidth  int
	sheet     schema.Sheet
}

func newView(b *buffer) *view {
	return &view{buffer: b, selections: []editing.Selection{{}}, tracing: true}
}

func (v *view) head() int { return v.selections[v.primary].Head }

func (v *view) state() editing.State {
	end, _ := v.doc.Encoding().LineEnd()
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

func (v *view) follow(f *participant.Followed, now int64) {
	if f.Reset {
		v.cache, v.prose, v.blame, v.highlight, v.landmarks = nil, prose{}, nil, Highlight{}, make([]int, len(v.landmarks))
		return
	}
	if v.cache != nil {
		v.cache.Follow(f.Edit)
	}
	if v.blame != nil {
		v.blame.Follow(f.Edit, f.By)
	}
	v.highlight.follow(&f.Edit, now)
	v.prose.numbers = nil
	v.prose.words.follow(f.Edit)
	for i, pos := range v.landmarks {
		v.landmarks[i] = f.Edit.Map(pos, false)
	}
	if v.origin != nil {
		v.origin.follow(f.Edit)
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
func (v *view) place(area screen.Rect, settings *prefs.Editor) {
	end, _ := v.doc.Encoding().LineEnd()
	options := viewOptions{
		breakAtCR: end == "\r", noWrap: !settings.Wrap, scrollBar: settings.ScrollBar && area.W >= 20,
		tabWidth: max(1, min(16, cmp.Or(v.style.TabWidth, settings.TabWidth))),
	}
	room := area.W - 1 // the cursor needs a column after a full line
	if v.area, v.gutter = area, 0; options.scrollBar {
		room--
	}
	if settings.LineNumbers {
		v.gutter = gutterWidth(v.doc, area.W)
	}
	if options.width = max(1, room-v.gutter); v.doc.Rich() {
		options.width, options.noWrap = max(1, min(proseWidth, room-1)), false
		options.rich, options.sheet = true, schema.SheetOf(v.doc.Text())
		v.gutter = max(0, min((area.W-options.width)/2, room-options.width))
	}
	if !options.noWrap {
		v.left = 0
	}
	if v.cache != nil && options == v.options {
		return
	}
	o := layout.Options{Width: options.width, TabWidth: options.tabWidth, NoWrap: options.noWrap, BreakAtCR: options.breakAtCR}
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
	if peer, pos := v.doc.Share().People().CursorOf(v.following); peer != nil && v.area.H > 0 {
		v.reveal(text, pos)
	} else if v.following = 0; v.tracing && v.area.H > 0 {
		v.reveal(text, v.head())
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
