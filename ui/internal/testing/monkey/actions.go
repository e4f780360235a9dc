package monkey

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"quire/internal/document/form"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

type action struct {
	name   string
	weight int
	run    func(*world)
}

// actions is the table of what happens.
func actions() []action {
	return []action{
		{"command", 24, (*world).anyCommand},
		{"type", 8, func(w *world) { w.me.typeSome() }},
		{"edit", 6, func(w *world) { w.me.edit() }},
		{"paste", 4, func(w *world) { w.me.paste(w.phrase(1 + w.IntN(20))) }},
		{"proofread", 3, (*world).proofread},
		{"tables and notes", 10, (*world).tablesAndNotes},
		{"resize", 3, (*world).resize},
		{"mouse", 5, (*world).mouse},
		{"tick", 2, (*world).tick},
		{"outside change", 2, (*world).changeOutside},
		{"remote edit", 8, (*world).remote},
	}
}

func paths() []string {
	return []string{"/home/plain.txt", "/home/crlf.txt", "/home/notes.md", "/home/notes.quire"}
}

// grapheme favours those that are wide, invisible, unsafe, or join their neighbours.
func (w *world) grapheme() string {
	if w.raw && w.IntN(8) == 0 {
		return pick(w, "\xff", "\xc3", "\xa9", "\xe4\xb8", "\xf0\x9f")
	}
	return pick(w, "a", "b", "Z", "7", " ", " ", "*", "é", "e\u0301", "\u0301", "世", "😀", "🇳🇴", "🇳", "👩\u200d🔬", "\u200d", "\ufe0f",
		"\u1100", "\u1161", "א", "\u0600", "\u202e", "\u2028", "\u00ad", "\t", "\x1b[2J", "\x00", "\u009b")
}

func (w *world) phrase(n int) string {
	var b strings.Builder
	for range n {
		b.WriteString(pick(w, w.grapheme(), w.grapheme(), w.grapheme(), "one ", "two ", "unbreakablylongword", "\n", "\n",
			pick(w, "\r\n", "\r", "\n# ", "\n- ", "\n1. ", "\n\n")))
	}
	return b.String()
}

// file returns what a file starts as.
func (w *world) file(path string) []byte {
	text := w.phrase(pick(w, 0, 5, 30, 150))
	if strings.Contains(path, "crlf") {
		text = strings.NewReplacer("\r\n", "\r\n", "\n", "\r\n", "\r", "").Replace(text)
	}
	if schema.KindOf(path) == schema.Quire {
		text = strings.ToValidUTF8(text, "")
	}
	data, err := form.Content{Path: path, Text: piece.FromString(text)}.Bytes()
	must(err)
	return data
}

func (v *window) typeSome() {
	for range 1 + v.world.IntN(3) {
		for _, r := range v.world.grapheme() {
			if !unicode.IsControl(r) {
				v.press(input.Rune(r, 0))
			}
		}
	}
}

// edit presses the keys that people press most.
func (v *window) edit() {
	key := pick[input.Key](v.world, "Backspace", "Delete", "Enter", "Ctrl+Z", "Ctrl+Z", "Ctrl+Y", "Ctrl+X", "Ctrl+V",
		"Left", "Down", "Shift+Right", "Shift+Up", "Shift+Down")
	v.press(slices.Repeat([]input.Key{key}, 1+v.world.IntN(3))...)
}

// anyCommand runs a row of the editor's table, in one of the ways that it has.
func (w *world) anyCommand() { w.tryCommand(pick(w, w.commands...)) }

func (w *world) tryCommand(c *editor.Command) {
	if slices.Contains([]string{"quit", "close", "abort"}, c.Name) && w.IntN(3) > 0 {
		return // or most runs would be short
	}
	w.counts[c.Name]++
	switch {
	case len(c.Keys) > 0 && w.IntN(8) > 0:
		w.me.press(pick(w, c.Keys...))
	case c.Menu != "" && w.IntN(8) > 0:
		w.me.press(w.command("format-menu").Keys[0], c.Letter)
	default:
		w.me.byPalette(c)
	}
}

func (v *window) byPalette(c *editor.Command) {
	v.press(v.world.command("palette").Keys[0])
	v.paste(c.Title)
	v.press("Enter")
}

func (v *window) share() {
	v.byPalette(v.world.command("share"))
	if v.Asking() {
		v.press("Enter")
	}
}

// answer does what might suit a prompt, a list or a question.
func (w *world) answer() {
	switch w.IntN(5) {
	case 0:
		w.me.paste(pick(w, append(paths(), "~/new.txt", "~/new.quire", "~/new.md")...))
		w.me.press("Enter")
	case 1:
		w.me.press(slices.Repeat([]input.Key{"Down"}, w.IntN(4))...)
		w.me.press("Enter")
	case 2:
		w.me.press(pick[input.Key](w, "Up", "Left", "Right", "Home", "End", "PgDn", "PgUp", "Tab", "Backspace", "Delete", "Shift+Down", "c"))
	default:
		w.me.press(pick[input.Key](w, "y", "y", "n", "Esc", "Esc", "Ctrl+U"))
	}
}

func (w *world) resize() {
	w.resizeTo(input.Size{Width: pick(w, 0, 1, 2, 3, w.IntN(25), w.IntN(25), w.IntN(120), 80), Height: pick(w, 0, 1, 2, 3, w.IntN(10), w.IntN(30), 12)})
}

func (w *world) resizeTo(size input.Size) {
	w.me.size = size
	w.me.input(input.Event{Size: &size})
}

// mouse makes a whole gesture, or a stray part of one. It favours the top row,
// which has the tabs, and the last column, which has a scroll bar.
func (w *world) mouse() {
	if w.IntN(3) == 0 && !w.me.Asking() {
		w.me.press(w.command(pick(w, "new", "split-right", "split-down")).Keys[0])
		w.me.deliver(all)
	}
	m := input.Mouse{Shift: w.IntN(6) == 0, Alt: w.IntN(6) == 0, Ctrl: w.IntN(6) == 0}
	aim := func() {
		width, height := w.me.size.Width, w.me.size.Height
		m.X, m.Y = pick(w, w.IntN(width+1), w.IntN(width+1), w.IntN(20), max(0, width-1)), pick(w, w.IntN(height+1), w.IntN(height+1), 0)
	}
	aim()
	gesture := []input.Action{pick(w, input.WheelUp, input.WheelDown, input.WheelLeft, input.WheelRight)}
	if w.IntN(4) > 0 {
		m.Button = pick(w, input.LeftButton, input.LeftButton, input.LeftButton, input.MiddleButton, input.RightButton)
		gesture = slices.Concat(slices.Repeat([]input.Action{input.Press}, pick(w, 0, 1, 1, 1, 2, 3)),
			slices.Repeat([]input.Action{input.Drag}, w.IntN(3)), slices.Repeat([]input.Action{input.Release}, pick(w, 0, 1, 1)))
	}
	for _, m.Action = range gesture {
		if m.Action == input.Drag {
			aim()
		}
		w.me.input(input.Event{Mouse: new(m)})
	}
}

func (w *world) tick() {
	if at := w.me.Deadline(); at.After(w.now) {
		w.now = at
	}
	w.now = w.now.Add(pick(w, 0, time.Second, time.Hour))
	w.me.handle(editor.Event{})
}

// changeOutside is another program changing or removing the file on screen.
func (w *world) changeOutside() {
	doc := w.me.Document()
	if doc == nil || doc.Path() == "" {
		return
	}
	data, _ := w.me.disk.ReadFile(doc.Path())
	start := func(i int) int {
		for i < len(data) && !utf8.RuneStart(data[i]) {
			i++
		}
		return min(i, len(data))
	}
	switch from := start(w.IntN(len(data) + 1)); {
	case w.IntN(10) == 0:
		_ = w.me.disk.Remove(doc.Path()) // it may be gone already
	case filepath.Ext(doc.Path()) == ".quire" && w.IntN(4) > 0: // a blind change mostly damages one
		w.me.disk.WriteFile(doc.Path(), w.file(doc.Path()))
	default:
		w.me.disk.WriteFile(doc.Path(), slices.Concat(data[:from], []byte(w.phrase(w.IntN(4))), data[start(from+w.IntN(20)):]))
	}
	for _, id := range slices.Sorted(maps.Keys(w.me.stores)) {
		if k := w.me.stores[id]; k.Path() == doc.Path() {
			w.me.report(id, k.Look(false))
		}
	}
}

// remote has each peer move, edit or format.
func (w *world) remote() {
	for _, r := range w.rooms {
		v := r.peer
		if v == nil {
			continue
		}
		w.counts["peer"]++
		v.press(pick[input.Key](w, "Right", "Down", "Up", "End", "Ctrl+Home", "Ctrl+End", "Shift+Down", "Shift+Left", "Ctrl+A"))
		switch c := pick(w, w.commands...); {
		case c.Menu != "" && v.Document().Rich():
			v.press(w.command("format-menu").Keys[0], c.Letter, "Esc")
		case w.IntN(2) == 0:
			v.edit()
		default:
			v.paste(w.phrase(w.IntN(6)))
		}
		v.deliver(all)
	}
}
