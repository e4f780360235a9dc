package view

import (
	"cmp"
	"math"
	"strconv"

	"quire/internal/app/prefs"
	"quire/internal/document"
	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/ui/internal/screen"
)

// Options is all that a view's layout depends on, in a form that can be compared.
type Options struct {
	Width     int // of the text
	Rich      bool
	NoWrap    bool
	ScrollBar bool

	breakAtCR bool
	tabWidth  int
	sheet     schema.Sheet
}

// Place gives the view its part of the screen, all of it for the text.
func (v *View) Place(area screen.Rect, settings *prefs.Editor) { v.PlaceIn(area, area, settings) }

// PlaceIn gives it a pane, and an area of that for the text.
func (v *View) PlaceIn(pane, area screen.Rect, settings *prefs.Editor) {
	end, _ := v.Doc.Encoding().LineEnd()
	options := Options{
		breakAtCR: end == "\r", NoWrap: !settings.Wrap, ScrollBar: settings.ScrollBar && area.W >= 20,
		tabWidth: max(1, min(16, cmp.Or(v.Style.TabWidth, settings.TabWidth))),
	}
	v.Pane, v.Area, v.Gutter, v.margin = pane, area, 0, max(0, settings.ScrollMargin)
	room := area.W - 1 // the cursor needs a column after a full line
	if options.ScrollBar {
		room--
	}
	if settings.LineNumbers && !options.breakAtCR && area.W >= 20 {
		v.Gutter = gutterWidth(v.Doc)
	}
	options.Width = max(1, room-v.Gutter)
	if v.Doc.Rich() {
		options.Width, options.NoWrap = max(1, min(ProseWidth, room-1)), false
		options.Rich, options.sheet = true, schema.SheetOf(v.Doc.Text())
		v.Gutter = max(0, min((area.W-options.Width)/2, room-options.Width))
	}
	if !options.NoWrap {
		v.Left = 0
	}
	if v.Lines != nil && options == v.Options {
		return
	}
	o := layout.Options{Width: options.Width, TabWidth: options.tabWidth, NoWrap: options.NoWrap, BreakAtCR: options.breakAtCR}
	if options.Rich {
		v.prose, o.ParagraphAt, o.Object, o.Hyphen = prose{sheet: options.sheet}, v.Prose().shapeAt, v.Prose().label, v.Prose().lastHyphen
	}
	v.Options, v.Lines = options, layout.New(o)
}

// DropCaches forgets all that the next Place can work out again.
func (v *View) DropCaches() { v.Lines, v.prose = nil, prose{} }

// gutterWidth leaves room for the last line's number. A huge file's comes from
// its size, so that nothing moves when its lines have been counted.
func gutterWidth(doc *document.Document) int {
	lines, _ := doc.Text().Lines()
	if doc.Huge() {
		lines = doc.Text().Len()
	}
	return max(3, len(strconv.Itoa(lines+1))) + 1
}

// TextX returns where on screen the text's column 0 is, or would be.
func (v *View) TextX() int { return v.Area.X + v.Gutter - v.Left }

// Visible returns the range of Text that is on screen.
func (v *View) Visible() (from, to int) {
	from, to = v.OnScreen()
	return v.FromShown(from), v.FromShown(to)
}

// OnScreen returns that of the shown text.
func (v *View) OnScreen() (from, to int) {
	first := v.Line(v.Top)
	from, _ = v.extent(first)
	_, to = v.extent(v.lastOnScreen(first))
	return from, to
}

// PosAt returns the position nearest to a cell of the screen.
func (v *View) PosAt(x, y int) int {
	first := v.Line(v.Top)
	if y > v.Area.Y {
		y -= v.Prose().Headroom(first)
	}
	line := v.within(first, y-v.Area.Y)
	if y > v.Area.Y && line.Start == v.within(first, y-v.Area.Y-1).Start && v.Below(line) == nil {
		return v.PosIn(v.Across(line, math.MaxInt32), math.MaxInt32) // below the last row
	}
	return v.PosIn(v.Across(line, x-v.TextX()), x-v.TextX())
}
