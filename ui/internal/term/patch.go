package term

import (
	"io"
	"iter"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
	"github.com/gdamore/tcell/v2/terminfo"
	"github.com/rivo/uniseg"

	"quire/ui/internal/screen"
)

const (
	mostPatchedRows = 4    // with more, tcell's visit is a small part of the work
	mostPens        = 1024 // bounds the cache, since pictures have any number of colours
)

// A terminal shows all that is between these at once.
const beginUpdate, endUpdate = "\x1b[?2026h", "\x1b[?2026l"

// A patcher sends a frame in which little has changed, such as a key's. tcell would visit every cell
// of the screen for it, which would be over a third of a key's time.
//
// tcell is not told. It still draws rightly, since it redraws each cell that is unlocked, and of the
// others it uses only the width, which a patch never changes, and the neighbour of the corner.
type patcher struct {
	out    io.Writer
	info   *terminfo.Terminfo
	colors int
	pens   map[screen.Style]string // the sequence that selects each
	cells  []change                // of the frame being sent
}

// patch draws the changes that lead to g, unless one needs tcell's care. It reports whether it did.
func (p *patcher) patch(changes iter.Seq[change], g *screen.Grid) bool {
	if p.info.HideCursor == "" {
		return false
	}
	w, h := g.Size()
	p.cells = p.cells[:0]
	for c := range changes {
		inCorner := c.y == h-1 && c.x >= w-2
		needsColor := c.cell.Style.Fg != 0 || c.cell.Style.Bg != 0
		if inCorner || needsColor && p.colors == 0 || !isNarrow(c.cell) || !isNarrow(c.old) {
			return false
		}
		p.cells = append(p.cells, c)
	}
	p.send(p.cells, g)
	return true
}

// isNarrow reports whether a cell is one harmless character, of one column.
func isNarrow(cell screen.Cell) bool {
	r, size := utf8.DecodeRuneInString(cell.Text)
	return cell.Width == 1 && size == len(cell.Text) && r != utf8.RuneError && !dangerous(r) &&
		(size == 1 || uniseg.StringWidth(cell.Text) == 1)
}

// send draws some changes, and then g's cursor.
func (p *patcher) send(changes []change, g *screen.Grid) {
	if p.info.XTermLike {
		p.info.TPuts(p.out, beginUpdate)
		defer p.info.TPuts(p.out, endUpdate)
	}
	p.info.TPuts(p.out, p.info.HideCursor)
	for i, c := range changes {
		if i == 0 || c.y != changes[i-1].y || c.x != changes[i-1].x+1 {
			p.info.TPuts(p.out, p.info.TGoto(c.x, c.y))
		}
		if i == 0 || c.cell.Style != changes[i-1].cell.Style {
			p.info.TPuts(p.out, p.pen(c.cell.Style))
		}
		_, _ = io.WriteString(p.out, c.cell.Text) // it is only gathered
	}
	if x, y, ok := g.Cursor(); ok {
		p.info.TPuts(p.out, p.info.TGoto(x, y)+p.info.ShowCursor)
	}
}

func (p *patcher) pen(s screen.Style) string {
	if pen, ok := p.pens[s]; ok {
		return pen
	}
	info := p.info
	pen := info.AttrOff + p.color(s.Fg, info.SetFg, info.SetFgRGB) + p.color(s.Bg, info.SetBg, info.SetBgRGB)
	for _, a := range []struct {
		attr screen.Attr
		on   string
	}{
		{screen.Bold, info.Bold}, {screen.Underline, info.Underline}, {screen.Reverse, info.Reverse},
		{screen.Dim, info.Dim}, {screen.Italic, info.Italic}, {screen.Strike, info.StrikeThrough},
	} {
		if s.Attr&a.attr != 0 {
			pen += a.on
		}
	}
	if p.pens == nil || len(p.pens) >= mostPens {
		p.pens = map[screen.Style]string{}
	}
	p.pens[s] = pen
	return pen
}

// color returns the sequence that sets a colour, or the nearest that the terminal has.
func (p *patcher) color(c screen.Color, setIndexed, setRGB string) string {
	if c == 0 {
		return ""
	}
	if r, g, b, ok := c.RGB(); ok && p.colors == 1<<24 && setRGB != "" {
		return p.info.TParm(setRGB, int(r), int(g), int(b))
	}
	n, indexed := c.Palette()
	if size := min(p.info.Colors, 256); !indexed || int(n) >= size {
		palette := make([]tcell.Color, size)
		for i := range palette {
			palette[i] = tcell.PaletteColor(i)
		}
		n = uint8(tcell.FindColor(convertColor(c), palette))
	}
	return p.info.TParm(setIndexed, int(n))
}
