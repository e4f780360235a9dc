package guest

import (
	"math/rand/v2"
	"slices"

	"quire/collab/peer"
	"quire/internal/richtext/schema"
	"quire/internal/text/diff"
	"quire/internal/text/lineends"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/guest/units"
)

// manyEdits, in one request, reach the page as a diff, since most are then keys that add up to a few passages.
const manyEdits = 300

const longestSuggestion = 64 << 10 // that a cursor stays after

// A document is the text that is on the page. The page shows its preview, and as in the terminal,
// commands work on that only while the user is suggesting.
type document struct {
	peer    *peer.Peer
	review  *peer.Review
	id      string
	name    string
	rich    bool
	lineEnd string

	mirror  *units.Mirror
	changes []units.Change // that the page has yet to get
	merging bool           // the edits are other people's
	behind  bool           // the mirror has stopped following, and needs a diff
	prose   prose
	drawn   int // the review's count of changes in the last look, or after an edit, -1

	suggesting bool
	selections []editing.Selection // in the mirror, ascending
	main       editing.Selection
	moved      bool              // a command has set them
	next       []editing.Setting // the formats for what is typed at main
	vanished   []string          // words that others' edits have taken from just before main
	run        run               // what the last edit was, while the cursor stays after it
}

func newDocument(p *peer.Peer, id, name string) *document {
	d := &document{peer: p, review: p.Review(), id: id, name: name, lineEnd: "\n"}
	d.mirror, d.selections = units.New(d.review.Preview()), []editing.Selection{{}}
	text := p.Text()
	d.rich = schema.KindOf(name) == schema.Quire && text.PropsAt(text.Len()).Get(schema.SourceKey) == ""
	if usual, _ := lineends.Of(text.Slice(0, 64<<10).String()); usual == "\r\n" && !d.rich {
		d.lineEnd = usual
	}
	d.review.Follow(d.follow)
	return d
}

func (d *document) opened() *Opened {
	return &Opened{ID: d.id, Name: d.name, Rich: d.rich, Indent: editing.GuessIndent(d.mirror.Text()), Text: units.Decode(d.mirror.Text())}
}

// follow runs inside the peer.
func (d *document) follow(e piece.Edit) {
	d.behind = d.behind || len(d.changes) >= manyEdits
	if !d.behind {
		d.mirrorEdit(e)
	}
}

func (d *document) mirrorEdit(e piece.Edit) {
	d.prose.follow(&e, d.mirror.Text())
	if d.merging && !e.IsFormat() && e.From < e.To && e.To == d.main.Head && e.To-e.From <= longestSuggestion && len(d.vanished) < 8 {
		d.vanished = append(d.vanished, d.mirror.Text().Slice(e.From, e.To).String())
	}
	d.drawn = -1
	if c, changed := d.mirror.Apply(e); changed {
		d.changes = append(d.changes, c)
	}
	d.main = d.main.Map(e)
	for i, sel := range d.selections {
		d.selections[i] = sel.Map(e)
	}
}

// catchUp makes the mirror the preview again, after many edits.
func (d *document) catchUp() {
	if d.behind {
		d.behind = false
		for _, e := range diff.Edits(d.mirror.Text(), d.review.Preview()) {
			d.mirrorEdit(e)
		}
	}
}

// merge brings in other people's work. An accepted suggestion leaves the preview and joins the text, in either
// order and perhaps in two merges. A cursor that was after its words goes there again.
func (d *document) merge(r Request, merge func()) {
	d.take(r)
	d.merging = true
	merge()
	d.catchUp()
	d.merging = false
	for _, words := range d.vanished {
		if at := d.main.Head; d.suggesting && d.main.Empty() && d.mirror.Text().Slice(at, at+len(words)).String() == words {
			d.putCursor(at + len(words))
			return
		}
	}
}

// take notes where a request finds the user.
func (d *document) take(r Request) {
	var all []editing.Selection
	for _, sel := range r.Selections {
		all = append(all, editing.Selection{Anchor: d.mirror.Byte(sel.Anchor), Head: d.mirror.Byte(sel.Head)})
	}
	if len(all) == 0 {
		return
	}
	suggesting := r.Suggesting || !d.peer.Link().CanEdit()
	if all[0] != d.main || suggesting != d.suggesting {
		d.next, d.run, d.vanished = nil, noRun, nil
	}
	d.main, d.suggesting = all[0], suggesting
	d.selections, _ = editing.Tidy(all, 0)
}

// own returns a selection of the mirror in the text that commands work on.
func (d *document) own(sel editing.Selection) editing.Selection {
	if d.suggesting {
		return sel
	}
	return d.inText(sel)
}

func (d *document) inText(sel editing.Selection) editing.Selection {
	return editing.Selection{Anchor: d.review.ToText(sel.Anchor), Head: d.review.ToText(sel.Head)}
}

func (d *document) state() editing.State {
	s := editing.State{Text: d.mirror.Text(), LineEnd: d.lineEnd, Rich: d.rich, Next: d.next, Suggesting: d.suggesting, Seed: rand.Uint64()}
	if !d.suggesting {
		s.Text = d.peer.Text()
	}
	for _, sel := range d.selections {
		s.Selections = append(s.Selections, d.own(sel))
	}
	s.Selections, _ = editing.Tidy(s.Selections, 0)
	return s
}

// apply makes a command's edits as an undo step, or with join as more of the last, and takes its selections.
func (d *document) apply(r editing.Result, join bool) (err error) {
	var positions []int
	for _, sel := range r.Selections {
		positions = append(positions, sel.Anchor, sel.Head)
	}
	switch {
	case len(r.Edits) == 0:
	case d.suggesting:
		backward := d.main.Empty() && r.Edits[0].From < d.main.Head && r.Edits[0].Len() == 0
		positions, err = d.review.EditPreview(peer.Draft{Edits: r.Edits, Positions: positions, Join: join, Backward: backward})
	case join:
		err = d.peer.Extend(r.Edits...)
	default:
		err = d.peer.Edit(r.Edits...)
	}
	d.catchUp()
	if err != nil || len(positions) == 0 {
		return err
	}
	d.selections, d.next, d.run, d.moved, d.vanished = nil, nil, noRun, true, nil
	for pair := range slices.Chunk(positions, 2) {
		if !d.suggesting {
			pair[0], pair[1] = d.review.ToPreview(pair[0]), d.review.ToPreview(pair[1])
		}
		d.selections = append(d.selections, editing.Selection{Anchor: pair[0], Head: pair[1]})
	}
	d.main = d.selections[0]
	return nil
}

// putCursor takes a position in the mirror.
func (d *document) putCursor(pos int) {
	d.main = editing.Cursor(pos)
	d.selections, d.moved, d.vanished = []editing.Selection{d.main}, true, nil
}

// moveTo takes one in the text that commands work on.
func (d *document) moveTo(pos int) error {
	return d.apply(editing.Result{Selections: []editing.Selection{editing.Cursor(pos)}}, false)
}

func (d *document) unitOfText(pos int) int { return d.mirror.Unit(d.review.ToPreview(pos)) }

func (d *document) unitsOf(from, to int) Range { return Range{d.mirror.Unit(from), d.mirror.Unit(to)} }

// report adds to an answer all that the page must know of the text, and tells the others where the user is.
func (d *document) report(r Request, u *Update) {
	d.catchUp()
	u.Changes, d.changes = d.changes, nil
	var announced []peer.Selection
	for _, sel := range d.selections {
		announced = append(announced, peer.Selection(d.inText(sel)))
		if d.moved {
			u.Selections = append(u.Selections, Selection{d.mirror.Unit(sel.Anchor), d.mirror.Unit(sel.Head)})
		}
	}
	d.moved = false
	d.peer.Select(announced...)
	if r.Do == "merge" && d.drawn == d.review.Changes() { // most bring only an acknowledgement, or a cursor
		return
	}
	var p *painter
	if d.rich {
		p = d.painter()
		u.Here = p.here()
	}
	if r.Do != "select" {
		u.Look = d.look(windowAfter(r.Window, u.Changes), p)
		d.drawn = u.Look.Review
	}
}

// windowAfter returns a range that holds what a window did. After a long insertion, the page asks for the rest.
func windowAfter(w Range, changes []units.Change) Range {
	longest := w.To - w.From + 4096
	for _, c := range changes {
		if c.To < w.From {
			w.From = max(0, w.From-(c.To-c.From))
		}
		if c.From <= w.To {
			w.To += len(c.Insert) // at least its units
		}
	}
	return Range{w.From, min(w.To, w.From+longest)}
}
