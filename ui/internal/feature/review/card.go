package review

import (
	"slices"
	"strings"

	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/theme"
	"quire/ui/internal/view"
)

// A card is a thread as rows of words, with a bar at its left.
type card struct {
	rows [][]span
	bar  screen.Style
	laid *screen.Grid // the rows, unless they have been cut since
}

type span struct {
	text string
	look screen.Style
}

// A size says how much of a thread a card has.
type size int

const (
	brief size = iota // a few rows
	full              // every comment, and the start of long quotations
	whole
)

// A cardCache keeps the cards on screen from being worded again at every key.
type cardCache map[cardKey]card

type cardKey struct {
	thread  *threads.Thread
	changes int
	fit     threads.Fit
	width   int
	size    size
	minute  int64 // times are said by how long ago they were
	theme   string
	quote   string // a suggestion's follows the text
	edits   int    // of the text, if the card says where in that its words have gone, or what objects they are
}

func (r *review) card(v *view.View, t *threads.Thread, width int, s size) card {
	const kept = 200
	env := r.Env()
	key := cardKey{t, v.Doc.Review().Changes(), t.Fit, width, s, env.Now.Unix() / 60, env.Settings.Theme, t.Quote(), 0}
	if slices.ContainsFunc(t.Opener.Sides, remark.Side.Empty) || strings.Contains(key.quote, schema.Object) {
		key.edits = v.Doc.Edits()
	}
	c, found := r.cards[key]
	if found {
		return c
	}
	if r.cards == nil || len(r.cards) > kept {
		r.cards = cardCache{}
	}
	w := cardWriter{review: r, view: v, looks: &env.Theme, width: max(1, width-2), size: s}
	w.thread(t)
	if s != whole && len(w.rows) <= env.Screen.Height {
		w.laid = w.grid(w.width)
	}
	r.cards[key] = w.card
	return w.card
}

type cardWriter struct {
	card
	*review
	view  *view.View
	looks *theme.Theme
	width int
	size  size
}

func (r *review) when(rec *remark.Record) string {
	return phrase.When(rec.Time, r.Env().Now, r.Env().Start.Zone)
}

func (w *cardWriter) thread(t *threads.Thread) {
	ink := w.looks.InkOf(t.Opener.Author)
	w.bar = ink
	switch t.Kind() {
	case remark.Collision:
		w.collision(t)
	case remark.Suggestion:
		w.heading(t.Opener, " suggests")
		w.suggestion(t, ink)
	default:
		w.heading(t.Opener, "")
		if t.Fit != threads.Here || !t.IsOpen() || w.size == whole {
			quote, _ := t.Spelt()
			w.quotation("“", quote+"”", screen.Style{Attr: screen.Dim | screen.Italic})
		}
	}
	if !t.IsOpen() {
		w.words("", capital(t.Outcome())+".", w.looks.Hint, 1)
	} else if err := t.Trouble(); err != nil {
		w.words("", phrase.Sentence(err.Error()), w.looks.Unsaved, 2)
	} else if t.Fit == threads.Made {
		w.words("", "The text has this already.", w.looks.Unsaved, 2)
	}
	if t.Opener.Withdrawn && t.IsOpen() {
		w.words("", "Withdrawn.", w.looks.Hint, 1)
	}
	w.words("", string(t.Opener.Text), screen.Style{}, 3)
	if w.size == brief && len(t.Replies) > 0 {
		w.words("", remark.Count(len(t.Replies), "reply")+w.unseen(t.Replies[len(t.Replies)-1]), w.looks.Hint, 1)
		return
	}
	for _, reply := range t.Replies {
		w.heading(reply, "")
		w.words("", string(reply.Text), screen.Style{}, 0)
	}
}

func (w *cardWriter) unseen(rec *remark.Record) string {
	if all := w.view.Doc.Review(); all.LastSeen != nil && all.Unseen(rec) {
		return " · new"
	}
	return ""
}

func (w *cardWriter) heading(rec *remark.Record, verb string) {
	when := " · " + w.when(rec) + w.unseen(rec)
	name := phrase.Shorten(rec.Author.Name, max(6, w.width-layout.Width(verb+when)-1))
	w.rows = append(w.rows, []span{{name, screen.Style{Attr: screen.Bold}.Over(w.looks.InkOf(rec.Author))}, {verb + when, w.looks.Hint}})
}

func (w *cardWriter) suggestion(t *threads.Thread, ink screen.Style) {
	if formats := t.DescribeFormats(); formats != "" {
		w.words("Format: ", formats, ink, 2)
		return
	}
	if cells := w.view.Doc.Review().Placer().DescribeCells(t); cells != "" {
		_, offered := t.Spelt()
		w.words("", cells, ink, 1)
		w.quotation("+ ", strings.Join(strings.Fields(offered), " "), ink)
		return
	}
	old, offered := t.InWords()
	w.quotation("− ", old, screen.Style{Attr: screen.Strike | screen.Dim})
	w.quotation("+ ", offered, ink)
}

func (w *cardWriter) collision(t *threads.Thread) {
	w.bar = screen.Style{Fg: w.looks.Collided.Fg}
	w.rows = append(w.rows, []span{{"Changed by both", screen.Style{Attr: screen.Bold}.Over(w.bar)}, {" · " + w.when(t.Opener), w.looks.Hint}})
	for i, side := range w.view.Doc.Review().Sides(t) {
		label, look := phrase.Shorten(side.Label(w.view.Doc.Participant().Author()), w.width/2)+": ", []screen.Style{w.looks.Ours, w.looks.Theirs}[i]
		if side.Empty() {
			w.words(label, w.view.Doc.Review().Placer().DescribeRemoval(t), screen.Style{Attr: screen.Italic}.Over(look), 1)
		} else {
			w.quotation(label, string(side.Text), look)
		}
	}
}

// quotation adds words of the text, and shows their line ends.
func (w *cardWriter) quotation(label, text string, look screen.Style) {
	if strings.Trim(text, " \t") == "" {
		text = strings.NewReplacer(" ", "·", "\t", "→").Replace(text)
	}
	text = strings.NewReplacer("\r\n", "↵\n", "\n", "↵\n").Replace(text)
	if w.size == whole {
		w.words(label, text, look, 0)
		return
	}
	first := len(w.rows)
	if w.size == brief {
		text = strings.ReplaceAll(text, "\n", "")
	}
	w.words(label, text, look, 1)
	w.cut(first + 4)
}

// words adds rows. A brief card has at most so many of them.
func (w *cardWriter) words(label, text string, look screen.Style, most int) {
	first, indent := len(w.rows), layout.Width(label)
	if w.size == brief {
		text = string(remark.Prefix(text, 8*(most+1)*w.width))
	}
	for line := range strings.Lines(text) {
		line = strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "  ")
		for _, row := range render.Wrap(line, max(1, w.width-indent), len(line)+1) {
			w.rows, label = append(w.rows, []span{{label, w.looks.Hint}, {strings.TrimRight(row, " "), look}}), strings.Repeat(" ", indent)
		}
	}
	if w.size == brief {
		w.cut(first + most)
	}
}

// cut keeps so many rows, and marks the last if there were more.
func (c *card) cut(rows int) {
	if len(c.rows) > rows && rows > 0 {
		last := c.rows[rows-1]
		c.laid = nil
		c.rows = append(c.rows[:rows-1:rows-1], append(last[:len(last):len(last)], span{"…", screen.Style{Attr: screen.Dim}}))
	}
}

// draw shows the card from a row on, as far as that is within an area.
func (c *card) draw(f *render.Frame, area screen.Rect, y int, active bool) {
	bar := "│"
	if active {
		bar = "┃"
	}
	for i, row := range c.rows {
		if y+i < area.Y || y+i >= area.Y+area.H {
			continue
		}
		f.Put(area.X, y+i, bar, 1, c.bar)
		if c.laid != nil {
			f.Blit(area.X+2, y+i, c.laid.Row(i))
		} else {
			printRow(f.Grid, area.X+2, y+i, area.X+area.W, row)
		}
	}
}

func (c *card) grid(width int) *screen.Grid {
	g := screen.NewGrid(width, len(c.rows))
	for y, row := range c.rows {
		printRow(g, 0, y, width, row)
	}
	return g
}

func printRow(g *screen.Grid, x, y, end int, row []span) {
	for _, s := range row {
		x = g.Print(x, y, end, s.text, s.look)
	}
}
