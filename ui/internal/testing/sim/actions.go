package sim

import (
	"slices"
	"strings"
	"unicode/utf8"

	"quire/internal/document/filesync"
	"quire/internal/document/form"
	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/input"
)

// actions is the table of what people do.
func actions() []move {
	return []move{
		{"type", 10, inWindow((*window).typeSome)},
		{"move", 4, inWindow(func(v *window) { v.wander("") })},
		{"select", 3, inWindow(func(v *window) { v.wander("Shift+") })},
		{"select all", 1, pressing("Ctrl+A")},
		{"delete", 5, pressing("Backspace", "Backspace", "Delete", "Alt+Backspace", "Ctrl+Delete")},
		{"new line", 1, pressing("Enter")},
		{"clipboard", 3, pressing("Ctrl+X", "Ctrl+C", "Ctrl+V", "Ctrl+V")},
		{"paste", 2, inWindow(func(v *window) { v.paste(v.phrase(1 + v.IntN(6))) })},
		{"format", 8, (*person).format},
		{"undo", 4, pressing("Ctrl+Z")},
		{"redo", 2, pressing("Ctrl+Y")},
		{"edit and take back", 2, inWindow((*window).takeBack)},
		{"save", 1, pressing("Ctrl+S")},
		{"quit", 1, pressing("Ctrl+Q")},
		{"look", 1, inWindow(func(v *window) { v.screen() })},
		{"second window", 1, func(p *person) bool { return len(p.windows) == 1 && p.open() != nil }},
		{"outside change", 2, (*person).changeOutside},
		{"same outside change", 1, (*person).changeEverywhere},
	}
}

// inWindow makes a move of something done in a window. Someone who finds a
// question there answers that instead.
func inWindow(do func(*window)) func(*person) bool {
	return func(p *person) bool {
		v := p.window()
		if v == nil || v.answer("y", "y", "y", "n", "Esc") {
			return false
		}
		do(v)
		return true
	}
}

// pressing makes a move of pressing one of the keys.
func pressing(keys ...input.Key) func(*person) bool {
	return inWindow(func(v *window) { v.press(pick(v.world, keys...)) })
}

func (v *window) answer(keys ...input.Key) bool {
	if v.doc().File().Question() == filesync.NoQuestion {
		return false
	}
	if v.oracle != nil {
		v.answerWithOracle(pick(v.world, keys...))
		return true
	}
	v.counts["answer"]++
	if v.scripted {
		v.press("y", "Esc") // or the rest of "yes" would be expected
		return true
	}
	v.press(pick(v.world, keys...))
	return true
}

// grapheme favours those that share their first or last bytes, or span runes.
func (w *world) grapheme() string {
	return pick(w, "a", "b", "c", "d", "e", " ", " ", "é", "è", "ũ", "e\u0301", "世", "丗", "😀", "😁", "🇳🇴", "👩\u200d🔬")
}

func (w *world) phrase(n int) string {
	var b strings.Builder
	for range n {
		b.WriteString(pick(w, w.grapheme(), w.grapheme(), "one ", "two ", "\n"))
	}
	return b.String()
}

func (v *window) typeSome() {
	for range 1 + v.IntN(3) {
		for _, r := range v.grapheme() {
			v.press(input.Rune(r, 0))
		}
	}
}

func (v *window) wander(shift string) {
	key, err := input.ParseKey(shift + pick(v.world, "Left", "Left", "Right", "Up", "Down", "Home", "End", "Ctrl+Left", "Ctrl+Home", "Ctrl+End"))
	v.must(err)
	v.press(slices.Repeat([]input.Key{key}, 1+v.IntN(3))...)
}

func (p *person) format() bool {
	return schema.KindOf(p.path) == schema.Quire && inWindow(func(v *window) {
		if v.IntN(2) == 0 {
			v.wander("Shift+")
		}
		v.press("Ctrl+T", pick[input.Key](v.world, "b", "b", "i", "x", "c", "r", "1", "-", ">"))
		switch v.IntN(6) {
		case 0: // a table, or in one, a row
			v.press("Ctrl+T", "a", "Enter")
		case 1: // or a column
			v.press("Ctrl+T", "a", "Down", "Down", "Enter")
		case 2:
			v.press("Ctrl+T", "*")
		}
	})(p)
}

// takeBack checks that undo and redo are exact when nothing comes between.
func (v *window) takeBack() {
	text := func() string {
		if v.doc() == nil {
			return ""
		}
		return v.doc().Text().String()
	}
	v.wander("Shift+")
	before := text()
	if v.IntN(2) == 0 {
		v.press("Ctrl+X")
	} else {
		v.paste(v.phrase(2))
	}
	after := text()
	if after == before || v.doc() == nil || v.doc().File().Question() != filesync.NoQuestion { // that would take the next key
		return
	}
	v.press("Ctrl+Z")
	if text() != before {
		v.fail("%s undid %q to %q, not %q", v.name, after, text(), before)
	}
	v.press("Ctrl+Y")
	if text() != after {
		v.fail("%s redid %q to %q, not %q", v.name, before, text(), after)
	}
}

// altered returns a file with a few characters replaced, or made bold.
func (p *person) altered(file []byte) []byte {
	was, err := form.Read(p.path, file)
	p.must(err)
	text, w := was.String(), p.world
	start := func(i int) int {
		for i < len(text) && !utf8.RuneStart(text[i]) {
			i++
		}
		return min(i, len(text))
	}
	from := start(w.IntN(len(text) + 1))
	e, table := piece.Edit{From: from, To: start(from + w.IntN(6)), Text: w.phrase(w.IntN(3))}, piece.NewTable(was)
	if schema.KindOf(p.path) == schema.Quire && w.IntN(3) == 0 {
		e.Text, e.Key, e.Value = "", schema.Bold, schema.On
	}
	p.must(table.Apply(e))
	threads, _ := form.Threads(p.path, file)
	if w.IntN(4) == 0 { // a converter drops them
		threads = nil
	}
	return p.contentOf(table.Snapshot(), threads...)
}

// changeOutside is another editor saving, at times from a stale copy.
func (p *person) changeOutside() bool {
	if !p.joined {
		return false
	}
	if p.copy == nil || p.IntN(2) == 0 {
		p.copy = p.file()
	}
	if p.IntN(5) > 0 {
		p.copy = p.altered(p.copy)
	}
	p.write(p.copy)
	return true
}

// changeEverywhere is a tool that brings one new version to every machine.
func (p *person) changeEverywhere() bool {
	if !p.joined {
		return false
	}
	data := p.altered(p.file())
	for _, other := range p.people {
		if other.joined {
			other.write(data)
		}
	}
	return true
}
