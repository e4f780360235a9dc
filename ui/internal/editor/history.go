package editor

import (
	"errors"
	"slices"
	"strings"

	"quire/internal/text/history"
	"quire/piece"
	"quire/ui/internal/input"
	"quire/ui/internal/widget"
)

// changeKey marks, in the text that the history view shows, what was added and
// what was deleted. No document holds it.
const (
	changeKey = "history"
	added     = "added"
	deleted   = "deleted"
)

func historyCommands() []command {
	return []command{
		{name: "history", title: "History", keys: keys{"Alt+H", "F7"}, run: (*Editor).openHistory},
		{name: "authors", title: "Colour by author, on or off", keys: keys{"Alt+A", "F8"}, run: func(e *Editor) {
			e.view.authors, e.view.blame = !e.view.authors, nil
		}},
	}
}

// A past is the history view. It shows the history as it stood when it opened,
// while the document goes on merging underneath.
type past struct {
	wheel
	of       *view
	timeline *history.Timeline // nil until the history has been read
	edits    int               // of the document, when that was
	groups   []history.Group
	from, to int         // the versions that are compared
	text     *view       // version to, with the differences marked
	inText   bool        // the keys move in the text, and not in time
	finder   *pastFinder // nil unless its prompt is open
	astray   bool        // words are being typed, whose letters are no commands
}

var errHugeHistory = errors.New("a file over 32 MiB has undo, but no history to show")

func (e *Editor) openHistory() { e.overlay = &past{of: e.view} }

// timelineOf returns a view's history, if it has come. An error says it never will.
func timelineOf(v *view) (*history.Timeline, error) {
	if v.doc.Huge() {
		return nil, errHugeHistory
	}
	if err := v.doc.History().Ask(); err != nil || v.doc.History().Reading() {
		return nil, err
	}
	if timeline, ok := v.doc.History().Timeline(); ok {
		return timeline, nil
	}
	return nil, errors.New("the history cannot be read")
}

// settleHistory gives the history to what has been waiting for it.
func (e *Editor) settleHistory() {
	for _, v := range e.views {
		if !v.authors || v.blame != nil {
			continue
		}
		if timeline, err := timelineOf(v); e.fail(err) {
			v.authors = false
		} else if timeline != nil {
			v.blame = timeline.Blame(timeline.Len())
		}
	}
	p, open := e.overlay.(*past)
	if open && p.timeline == nil {
		var err error
		if p.timeline, err = timelineOf(p.of); e.fail(err) {
			e.overlay = nil
		} else if p.timeline != nil {
			p.groups, p.edits = p.timeline.Groups(history.Pause), p.of.doc.Edits()
			p.showGroup(len(p.groups) - 1)
		}
	}
	if open && p.text != nil {
		area, _ := p.areas(e)
		p.text.place(area, &e.settings)
		p.text.settle()
	}
}

func (p *past) group() int {
	return slices.IndexFunc(p.groups, func(g history.Group) bool { return g.Last >= p.to })
}

func (p *past) showGroup(i int) {
	g := p.groups[min(max(i, 0), len(p.groups)-1)]
	p.show(g.First-1, g.Last)
}

func (p *past) show(from, to int) {
	p.to = min(max(to, 0), p.timeline.Len())
	p.from = max(0, min(from, p.to-1))
	text, differences := p.timeline.Compare(p.from, p.to)
	table := piece.NewTable(text)
	for _, d := range slices.Backward(differences) { // they lie in the text, so every edit fits
		_ = table.Apply(piece.Edit{From: d.From, To: d.To, Key: changeKey, Value: added})
		_ = table.Apply(piece.Edit{From: d.From, To: d.From, Shared: d.Deleted})
		_ = table.Apply(piece.Edit{From: d.From, To: d.From + d.Deleted.Len(), Key: changeKey, Value: deleted})
	}
	old := p.text
	p.text = newView(&buffer{doc: p.of.doc.Viewing(table.Snapshot())})
	if old != nil {
		p.text.top = min(old.top, table.Len())
	}
	if p.text.moveTo(p.text.top); len(differences) > 0 {
		p.text.moveTo(differences[0].From)
	}
	p.text.centre = true
}

func (p *past) handle(e *Editor, event input.Event) {
	if p.finder != nil {
		p.handleFind(e, event)
		return
	}
	c := e.keys[event.Key]
	_, typed := event.Key.Text()
	astray := p.astray && (typed || event.Key == "Enter")
	p.astray = false
	switch key := event.Key; {
	case key == "Esc" || c != nil && (c.name == "history" || c.name == "quit"):
		e.overlay = nil
	case p.text == nil:
		p.astray = astray || typed || c != nil && c.name == "find"
	case astray:
		p.refuse(e)
	case c != nil && c.name == "find":
		p.finder = &pastFinder{field: widget.NewPrompt(" Find in this version: ", "")}
	case key == "Tab":
		p.inText = !p.inText
	case key == "r" && p.to == p.timeline.Len() && p.edits == p.of.doc.Edits():
		p.astray = true
		e.say("This is the present version. ↓ goes to an earlier one.")
	case key == "Enter" || key == "r":
		if e.overlay = nil; !e.fail(p.of.doc.Become(p.timeline.Text(p.to))) {
			e.say("Restored version %d. %s takes that back.", p.to, e.keyOf("undo"))
		}
	case key == "n":
		p.askName(e)
	case key == "c" || c != nil && c.name == "copy":
		p.copy(e)
	case c != nil && (c.group == movingGroup && p.inText || key == "PgUp" || key == "PgDn" || c.name == "select-all"):
		e.in(p.text, func() { e.run(c) })
	case key == "Up":
		p.showGroup(p.group() + 1)
	case key == "Down":
		p.showGroup(p.group() - 1)
	case key == "Right":
		p.show(p.to, p.to+1)
	case key == "Left":
		p.show(p.to-2, p.to-1)
	case key == "Home":
		p.showGroup(len(p.groups))
	case key == "End":
		p.showGroup(0)
	default:
		p.refuse(e)
	}
}

// refuse turns the letters off until a key that is none. Otherwise the first r
// of some words would restore a version, and the rest be typed into it.
func (p *past) refuse(e *Editor) {
	p.astray = true
	e.say("The history takes no typing. %s finds, an arrow goes on, Esc goes back.", e.keyOf("find"))
}

// copy takes the selection, deleted words included, or else the whole version.
func (p *past) copy(e *Editor) {
	parts := p.text.state().Copy()
	for i, part := range parts {
		table := piece.NewTable(part)
		_ = table.Apply(piece.Edit{To: part.Len(), Key: changeKey}) // the whole text always fits
		parts[i] = table.Snapshot()
	}
	if e.say("Copied."); len(parts) == 0 {
		text := p.timeline.Text(p.to)
		parts = []piece.Text{text.Slice(0, text.Len())}
		e.say("Copied all of version %d. Tab goes into the text, to select a part.", p.to)
	}
	e.setClipboard(parts)
}

func (p *past) askName(e *Editor) {
	e.prompt("Name this version", "", func(name string) {
		doc := p.of.doc
		if name = strings.TrimSpace(name); name != "" && !e.fail(doc.Edit(p.timeline.NameEdits(p.to, name, doc.Text().Len()), false)) {
			e.say("Version %d is now called %s.", p.to, name)
			if timeline, ok := doc.History().Timeline(); ok {
				p.timeline, p.groups = timeline, timeline.Groups(history.Pause)
			}
		}
		e.overlay = p
	}).cancel = func() { e.overlay = p }
}
