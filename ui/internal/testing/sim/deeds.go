package sim

import (
	"fmt"
	"slices"
	"strings"

	"quire/internal/document/form"
	"quire/internal/review/remark"
	"quire/internal/review/threads"
	"quire/piece"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
)

// A verb is what someone means to do to a word, or to its line.
type verb string

const (
	replace  verb = "replace a word"
	agree    verb = "make the agreed replacement" // the same, whoever makes it
	accept   verb = "accept it as a suggestion"
	respell  verb = "change a word's start"
	extend   verb = "extend a word"
	add      verb = "add a word"
	drop     verb = "drop a word"
	cutLine  verb = "cut a line"
	moveLine verb = "move a line"
	comment  verb = "comment on a word"
	suggest  verb = "suggest another word"
)

func verbs() []verb {
	return []verb{replace, agree, accept, respell, extend, add, drop, cutLine, moveLine, comment, suggest}
}

func (v verb) among(list ...verb) bool { return slices.Contains(list, v) }

// A row is a line of words, each of which is written once. It is edited in one round only.
type row struct {
	words   []string
	focus   int    // the word that most deeds are about, so that they meet
	agreed  string // for that word
	offered bool   // as a suggestion that everyone has
	deeds   []*deed
}

func (r *row) String() string { return strings.Join(r.words, " ") + "\n" }

// A deed is one person's edit of a row, made without seeing the others'.
type deed struct {
	verb
	by     *person
	apart  bool // offline, on disk or from a suggestion: not typed where all could see
	onDisk bool
	typed  bool // and not pasted
	late   bool // on disk, and taken in when its word was nowhere in the text
	row    *row
	word   int
	wrote  string    // the word that it leaves, if it writes one
	mark   string    // the part of that which it writes
	toEnd  bool      // a line is moved there, and not to the start
	thread remark.ID // that it opened
}

func (d *deed) String() string {
	return fmt.Sprintf("%s (apart: %t): %s, %s → %q", d.by.name, d.apart, d.verb, d.old(), d.wrote)
}

func (d *deed) old() string { return d.row.words[d.word] }

func (w *world) letters(n int) string {
	letters := make([]byte, n)
	for i := range letters {
		letters[i] = byte('a' + w.IntN(26))
	}
	return string(letters)
}

func (w *wordWorld) newWord() string {
	w.words++
	return fmt.Sprintf("%s%03d%s", w.letters(3), w.words, w.letters(3))
}

func (w *wordWorld) newDeed(by *person, r *row, v verb) *deed {
	d := &deed{verb: v, by: by, row: r, word: pick(w.world, r.focus, r.focus, w.IntN(len(r.words))), toEnd: w.IntN(2) == 0}
	switch v {
	case replace, add, suggest:
		d.mark = w.newWord()
		d.wrote = d.mark
	case agree, accept:
		d.word, d.wrote, d.mark = r.focus, r.agreed, r.agreed
	case respell:
		d.mark = strings.ToUpper(w.newWord()[2:7])
		d.wrote = d.mark + d.old()[2:]
	case extend:
		d.mark = strings.ToUpper(w.newWord()[2:7])
		d.wrote = d.old() + d.mark
	}
	return d
}

// edits returns what the deed does to a text, each in the text that the one before leaves.
func (d *deed) edits(text string) []piece.Edit {
	line, from := strings.Index(text, d.row.String()), strings.Index(text, d.old())
	to, cut := from+len(d.old()), piece.Edit{From: line, To: line + len(d.row.String())}
	switch d.verb {
	case respell:
		return []piece.Edit{{From: from, To: from + 2, Text: d.mark}}
	case extend:
		return []piece.Edit{{From: to, To: to, Text: d.mark}}
	case add:
		return []piece.Edit{{From: to, To: to, Text: " " + d.wrote}}
	case drop:
		if d.word == 0 {
			return []piece.Edit{{From: from, To: to + 1}}
		}
		return []piece.Edit{{From: from - 1, To: to}}
	case cutLine:
		return []piece.Edit{cut}
	case moveLine:
		at := 0
		if d.toEnd {
			at = len(text) - len(d.row.String())
		}
		return []piece.Edit{cut, {From: at, To: at, Text: d.row.String()}}
	}
	return []piece.Edit{{From: from, To: to, Text: d.wrote}}
}

// byProgram has another program do some deeds.
func byProgram(p *person, deeds []*deed) {
	text, err := form.Read(p.path, p.file())
	p.must(err)
	table := piece.NewTable(text)
	for _, d := range deeds {
		for _, e := range d.edits(table.Snapshot().String()) {
			p.must(table.Apply(e))
		}
	}
	filed, _ := form.Threads(p.path, p.file())
	p.write(p.contentOf(table.Snapshot(), filed...))
}

// byKeys does a deed in the editor.
func byKeys(v *window, d *deed) {
	review := v.doc().Review()
	before := review.Where((*threads.Thread).Listed)
	if d.verb == suggest && !v.commenter {
		v.press("Alt+U")
		defer v.press("Alt+U")
	}
	for _, e := range d.edits(v.editor.Host().View().Text().String()) {
		selectRange(v, e.From, e.To)
		switch {
		case d.verb == accept:
			v.press("Alt+=")
		case d.verb == comment:
			say(v, "Alt+Q", "why?")
		case e.Text == "":
			v.press("Delete")
		case !d.typed:
			v.paste(e.Text)
		default:
			typeText(v, e.Text)
		}
	}
	if d.among(comment, suggest) {
		opened := review.Where(func(t *threads.Thread) bool { return t.Listed() && !slices.Contains(before, t) })
		if len(opened) != 1 {
			v.fail("%v opened %d threads:\n%s", d, len(opened), v.screen())
		}
		d.thread = opened[0].ID
	}
}

func typeText(v *window, text string) {
	v.note("%s types %q", v.name, text)
	for _, r := range text {
		v.handle(editor.Event{Event: input.Event{Key: input.Rune(r, 0)}})
	}
}

// selectRange selects some of the text that commands work on. It has one byte to a column.
func selectRange(v *window, from, to int) {
	before := v.editor.Host().View().Text().String()[:from]
	v.press("Ctrl+G")
	v.paste(fmt.Sprintf("%d:%d", strings.Count(before, "\n")+1, from-strings.LastIndexByte(before, '\n')))
	v.press("Enter")
	for range to - from {
		v.handle(editor.Event{Event: input.Event{Key: "Shift+Right"}})
	}
	if s := v.editor.Host().View().Selection(); s.From() != from || s.To() != to {
		v.fail("%s meant to select [%d, %d), and has [%d, %d)", v.name, from, to, s.From(), s.To())
	}
}
