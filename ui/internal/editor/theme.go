package editor

import (
	"quire/undo"

	"quire/ui/internal/screen"
	"quire/ui/internal/widget"
)

// A theme is the looks of everything. This one uses the terminal's own sixteen
// colours, so it suits a dark background and a light one.
type theme struct {
	gutter, mark, selection, cursor screen.Style
	status, hintKey, hint           screen.Style
	message, problem, question      screen.Style
	marker, code, link, menuKey     screen.Style
	added, deleted                  screen.Style
	colors                          int
	widgets                         widget.Styles
	peers                           []screen.Style
}

func newTheme(colors int) theme {
	t := theme{
		gutter: screen.Style{Attr: screen.Dim}, selection: screen.Style{Attr: screen.Reverse}, cursor: screen.Style{Attr: screen.Reverse},
		status: screen.Style{Attr: screen.Reverse}, hintKey: screen.Style{Attr: screen.Bold}, hint: screen.Style{Attr: screen.Dim},
		mark:     screen.Style{Fg: screen.Palette(1), Attr: screen.Bold},
		problem:  screen.Style{Fg: screen.Palette(1), Attr: screen.Bold},
		question: screen.Style{Attr: screen.Bold},
		marker:   screen.Style{Fg: screen.Palette(6)}, code: screen.Style{Fg: screen.Palette(2)},
		link: screen.Style{Fg: screen.Palette(4), Attr: screen.Underline}, menuKey: screen.Style{Fg: screen.Palette(6), Attr: screen.Bold},
		added: screen.Style{Fg: screen.Palette(2), Attr: screen.Underline}, deleted: screen.Style{Fg: screen.Palette(1), Attr: screen.Strike},
		colors:  colors,
		widgets: widget.DefaultStyles(),
		peers:   []screen.Style{{Attr: screen.Underline | screen.Bold}},
	}
	if colors >= 8 {
		t.peers = nil
		for _, n := range []uint8{2, 5, 3, 6, 1, 4} {
			t.peers = append(t.peers, screen.Style{Fg: screen.Palette(0), Bg: screen.Palette(n)})
		}
	}
	return t
}

// of returns an author's colours, which are the same on every screen.
func (t *theme) of(author undo.Author) screen.Style { return t.peers[author.ID%uint64(len(t.peers))] }

// inkOf returns an author's colour, for the letters and not behind them.
func (t *theme) inkOf(author undo.Author) screen.Style { return screen.Style{Fg: t.of(author).Bg} }
