package history

import (
	"strings"

	"quire/internal/richtext/formatdiff"
	versions "quire/internal/text/history"
	"quire/internal/text/ranges"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/render"
	"quire/ui/internal/screen"
	"quire/ui/internal/view"
)

// A browser shows the history as it stood when it opened, while the document goes on
// merging underneath.
type browser struct {
	editor.Host
	of       *view.View
	timeline *versions.Timeline // nil until the history has been read
	edits    int                // of the document, when that was
	groups   []versions.Group

	from, to int                      // the versions that are compared
	widens   end                      // the end of that span that Shift moves
	text     *view.View               // version to, with what was deleted put back
	changes  ranges.Set[screen.Style] // what was added there, and what was deleted, and what was formatted
	formats  formatList

	formatCounts map[versions.Group]int // a cache for the list

	inText bool    // the keys move in the text, and not in time
	finder *finder // nil unless its prompt is open
	typing bool    // words are being typed, whose letters are no commands
}

// update takes the history once it has come, and places the text.
func (b *browser) update() {
	if b.timeline == nil {
		timeline, err := timelineOf(b.of)
		if b.Fail(err) {
			b.Show(nil)
		}
		if timeline == nil {
			return
		}
		b.take(timeline)
		b.edits = b.of.Doc.Edits()
		b.showGroup(len(b.groups) - 1)
	}
	area, _, _ := b.areas(b.Env().Screen)
	b.text.Place(area, &b.Env().Settings)
	b.text.Settle()
}

func (b *browser) take(timeline *versions.Timeline) {
	b.timeline, b.groups, b.formatCounts = timeline, timeline.Groups(versions.Pause), map[versions.Group]int{}
}

func (b *browser) show(from, to int) {
	b.to = min(max(to, 0), b.timeline.Len())
	b.from, b.widens = max(0, min(from, b.to)), older
	compared := b.timeline.Walk().Compare(b.from, b.to)
	text, differences := compared.New, compared.Differences
	table, looks, shift := piece.NewTable(text), &b.Env().Theme, 0
	b.changes, b.formats = ranges.Set[screen.Style]{}, formatListOf(formatdiff.Of(compared), differences)
	for _, c := range b.formats.changes {
		b.changes.Put(render.Mark{From: c.From, To: c.To, Value: looks.Match})
	}
	for _, d := range differences {
		at, deleted := d.From+shift, d.Deleted.Len()
		_ = table.Apply(piece.Edit{From: at, To: at, Shared: d.Deleted}) // it lies in the text
		shift += deleted
		b.changes.Put(render.Mark{From: at, To: at + deleted, Value: looks.Deleted})
		b.changes.Put(render.Mark{From: at + deleted, To: d.To + shift, Value: looks.Added})
	}
	old := b.text
	b.text = view.New(&view.Buffer{Doc: b.of.Doc.Viewing(table.Snapshot())})
	if old != nil {
		b.text.Top = min(old.Top, table.Len())
	}
	b.text.MoveTo(b.text.Top)
	if len(differences) > 0 {
		b.text.MoveTo(differences[0].From)
	} else if len(b.formats.changes) > 0 {
		b.text.MoveTo(b.text.Snap(b.formats.changes[0].From))
	}
	b.text.Centre = true
}

// Traits implements [editor.Overlay].
func (b *browser) Traits() editor.Traits {
	traits := editor.Traits{Field: b.finder != nil, KeysFor: b.keysFor}
	if b.finder == nil && !b.typing {
		traits.Intent = editor.ForCommand.OfKeys
	}
	return traits
}

// Handle implements [editor.Overlay].
func (b *browser) Handle(event input.Event) {
	if b.finder != nil {
		b.handleFind(event)
		return
	}
	c, name := b.Commands().BoundTo(event.Key), b.Commands().NameOf(event.Key)
	_, typed := event.Key.Text()
	typing := b.typing && (typed || event.Key == "Enter")
	b.typing = false
	switch key := event.Key; {
	case key == "Esc" || name == "history" || name == "quit":
		b.Show(nil)
	case b.text == nil:
		b.typing = typing || typed || name == "find"
	case typing:
		b.refuse()
	case name == "find":
		b.finder = &finder{field: dialog.NewField(b, "Find", " Find in this version: ", "")}
	case key == "/":
		b.finder = &finder{field: dialog.NewField(b, "Find", " Search all versions: ", ""), trail: &trail{}}
	case key == "s":
		b.askSince()
	case key == "f" && len(b.formats.changes) > 0:
		b.text.Select(b.text.Snapped(b.formats.next())...)
		b.text.Centre = true
	case key == "Tab":
		b.inText = !b.inText
	case key == "r" && b.to == b.timeline.Len() && b.edits == b.of.Doc.Edits():
		b.typing = true
		b.Say("This is the present version. ↓ goes to an earlier one.")
	case key == "Enter" || key == "r":
		b.restore()
	case key == "n":
		b.askName()
	case key == "c" || name == "copy":
		b.copy()
	case c != nil && (c.Group == editor.Moving && b.inText || key == "PgUp" || key == "PgDn" || name == "select-all"):
		c.RunIn(b.text)
	default:
		b.travel(key)
	}
}

// travel goes to another version.
func (b *browser) travel(key input.Key) {
	switch key {
	case "Up":
		b.showGroup(b.group() + 1)
	case "Down":
		b.showGroup(b.group() - 1)
	case "Shift+Up":
		b.widen(1)
	case "Shift+Down":
		b.widen(-1)
	case "Right":
		b.showChange(b.to + 1)
	case "Left":
		b.showChange(b.to - 1)
	case "Home":
		b.showGroup(len(b.groups))
	case "End":
		b.showGroup(0)
	default:
		b.refuse()
	}
}

// refuse turns the letters off until a key that is no letter. Otherwise the first r
// of some words would restore a version, and the rest be typed into it.
func (b *browser) refuse() {
	b.typing = true
	b.Say("You cannot type in the history. %s finds, the arrows move, and Esc goes back.", b.Commands().KeyOf("find"))
}

func (b *browser) restore() {
	b.Show(nil)
	if !editor.RefuseSuggesting(b, b.of) && !b.Fail(b.of.Doc.Become(b.timeline.Text(b.to))) {
		b.Say("Restored version %d. %s undoes that.", b.to, b.Commands().KeyOf("undo"))
	}
}

// copy takes the selection, deleted words included, or else the whole version.
func (b *browser) copy() {
	parts := b.text.State().Copy()
	b.Say("Copied.")
	if len(parts) == 0 {
		text := b.timeline.Text(b.to)
		parts = []piece.Text{text.Slice(0, text.Len())}
		b.Say("Copied all of version %d. Tab goes into the text, to select a part.", b.to)
	}
	b.Clipboard().Set(parts)
}

func (b *browser) askName() {
	dialog.Ask(b, "Name this version", "", func(typed string) {
		doc, name := b.of.Doc, strings.TrimSpace(typed)
		if name != "" && !b.Fail(doc.Edit(b.timeline.NameEdits(b.to, name, doc.Text().Len()), false)) {
			b.Say("Version %d is now called %s.", b.to, name)
			if timeline, ok := doc.History().Timeline(); ok {
				b.take(timeline)
			}
		}
		b.Show(b)
	}).Cancel = func() { b.Show(b) }
}
