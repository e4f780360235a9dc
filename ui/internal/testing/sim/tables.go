package sim

import (
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
	"quire/ui/internal/view"
)

// A tableWorld is a run in which people change one table and some footnotes without seeing each other.
type tableWorld struct {
	*world
	word    *regexp.Regexp
	made    int
	homes   map[string]schema.Place // where each word was written, but for those that someone deleted
	deleted map[string]bool         // words, and the ids of rows, columns and footnotes
	torn    bool                    // some round was frayed

	// In this round:
	exposed map[string]bool       // the words written where a peer may put in a paragraph: at the start of one, or the end of the text
	old     map[schema.Place]bool // the places that it began with
	end     schema.Place          // the last of those
	frayed  bool                  // the text's last paragraph was deleted, or was a cell that something was put after
}

// RunTables plays one seed of that.
func RunTables(seed uint64, log io.Writer) (Result, error) {
	return run(seed, log, func(world *world) {
		w := beginTable(world, pick(world, "", "\nw8.\n", "\nw8.[^a]\n\n[^a]: w9.\n"))
		deck := w.deck(w.actions())
		for range 1 + w.IntN(3) {
			w.round(deck)
		}
	})
}

// beginTable shares a table of three rows and two columns, with some Markdown after it.
func beginTable(world *world, after string) *tableWorld {
	w := &tableWorld{world: world, word: regexp.MustCompile(`w\d+\.`), made: 9, deleted: map[string]bool{}}
	text := markdown.Read([]byte("w1.\n\n|w2.|w3.|\n|-|-|\n|w4.|w5.|\n|w6.|w7.|\n" + after)).Text()
	w.reviewed, w.scripted = true, true
	w.beginWith("notes.quire", text)
	w.meet()
	w.startFrom(text)
	return w
}

func (w *tableWorld) startFrom(text piece.Text) {
	w.homes, w.exposed, w.old = w.placesIn(text), map[string]bool{}, map[schema.Place]bool{}
	w.end, w.frayed = schema.ParagraphAt(text, text.Len()).Place(), false
	for p := range schema.Paragraphs(text) {
		w.old[p.Place()] = true
	}
}

func (w *tableWorld) actions() []move {
	inCell := func(do func(*window)) func(*person) bool {
		return func(p *person) bool { return w.goTo(p.window(), isCell) && inWindow(do)(p) }
	}
	adding := func(titles ...string) func(*person) bool {
		return inCell(func(v *window) { v.command(pick(w.world, titles...)); w.write(v) })
	}
	return []move{
		{"write in a cell", 4, inCell(w.write)},
		{"write anywhere", 2, func(p *person) bool {
			return w.goTo(p.window(), func(schema.Place) bool { return true }) && inWindow(w.write)(p)
		}},
		{"split a cell", 2, inCell(func(v *window) { w.write(v); v.press("Enter"); w.write(v) })},
		{"next cell", 1, inCell(func(v *window) { v.press("Tab"); viewIn(v).MoveTo(viewIn(v).Head()); w.write(v) })},
		{"add a row", 2, adding("Add a row below", "Add a row above")},
		{"add a column", 2, adding("Add a column to the right", "Add a column to the left")},
		{"delete a row", 2, inCell(w.deleteRow)},
		{"delete a column", 1, inCell(w.deleteColumn)},
		{"add a footnote", 2, inCell(func(v *window) { w.write(v); v.press("Ctrl+T", "*"); w.write(v) })},
		{"delete a footnote", 1, func(p *person) bool { return w.deleteNote(p.window()) }},
	}
}

func isCell(p schema.Place) bool { return p.Table != "" }

func viewIn(v *window) *view.View { return v.editor.Host().View() }

func cursorPlace(v *window) schema.Place { return viewIn(v).State().PlaceAt(viewIn(v).Head()) }

func lastPlace(v *window) schema.Place { return viewIn(v).State().PlaceAt(v.doc().Text().Len()) }

func (w *tableWorld) round(deck []move) {
	for _, p := range w.people {
		if v := p.window(); v.pipe != nil && w.IntN(2) == 0 {
			cutOff(v)
		}
	}
	for range 2 + w.IntN(4) {
		m, p := pick(w.world, deck...), pick(w.world, w.people...)
		w.note("%s: %s?", p.name, m.name)
		end := lastPlace(p.window())
		if m.run(p) {
			w.counts[m.name]++
		}
		w.frayed = w.frayed || lastPlace(p.window()) != end && (isCell(end) || strings.HasPrefix(m.name, "delete"))
		w.pass(w.upTo(pick(w.world, ms, 100*ms)))
	}
	w.meet()
	w.judge()
}

func (w *tableWorld) meet() {
	w.heal()
	w.until("all are synced", w.synced)
	w.until("all are saved", w.saved)
}

// goTo puts the cursor at either end of some paragraph, if there is one in such a place.
func (w *tableWorld) goTo(v *window, wanted func(schema.Place) bool) bool {
	var ends []int
	for p := range schema.Paragraphs(v.doc().Text()) {
		if wanted(p.Place()) {
			ends = append(ends, p.From, p.To)
		}
	}
	if len(ends) > 0 {
		viewIn(v).MoveTo(pick(w.world, ends...))
		w.note("%s goes to %d in %q", v.name, viewIn(v).Head(), v.doc().Text().String())
	}
	return len(ends) > 0
}

func (w *tableWorld) write(v *window) {
	w.made++
	word := fmt.Sprintf("w%d.", w.made)
	text, head := v.doc().Text(), viewIn(v).Head()
	p := schema.ParagraphAt(text, head)
	follows := slices.ContainsFunc(w.word.FindAllString(text.Slice(p.From, head).String(), -1), func(other string) bool { return !w.exposed[other] })
	w.homes[word], w.exposed[word] = p.Place(), !follows || head == p.To && p.Place() == w.end
	v.paste(" " + word + " ")
}

func (w *tableWorld) deleteRow(v *window) {
	row := cursorPlace(v).Row
	w.deletes(v, row, func(p schema.Place) bool { return p.Row == row })
	v.command("Delete this row")
}

func (w *tableWorld) deleteColumn(v *window) {
	column := cursorPlace(v).Column
	w.deletes(v, column, func(p schema.Place) bool { return p.Column == column })
	v.command("Delete this column")
}

func (w *tableWorld) deleteNote(v *window) bool {
	marks := viewIn(v).State().Marks()
	if len(marks) == 0 {
		return false
	}
	mark := pick(w.world, marks...)
	id := mark.Props.Get(schema.NoteMark)
	w.deletes(v, id, func(p schema.Place) bool { return p.Note == id })
	viewIn(v).MoveTo(mark.Pos)
	v.press("Delete")
	return true
}

// deletes notes that a row, a column or a footnote goes, with the words that this person sees there.
// A footnote goes with its mark.
func (w *tableWorld) deletes(v *window, id string, goes func(schema.Place) bool) {
	w.deleted[id] = true
	for word, place := range w.placesIn(v.doc().Text()) {
		if goes(place) {
			w.deleted[word] = true
			delete(w.homes, word)
		}
	}
	s := viewIn(v).State()
	for _, mark := range s.Marks() {
		if note := mark.Props.Get(schema.NoteMark); note != id && goes(s.PlaceAt(mark.Pos)) {
			w.deletes(v, note, func(p schema.Place) bool { return p.Note == note })
		}
	}
}

func (w *tableWorld) placesIn(text piece.Text) map[string]schema.Place {
	places := map[string]schema.Place{}
	for p := range schema.Paragraphs(text) {
		for _, word := range w.word.FindAllString(text.Slice(p.From, p.To).String(), -1) {
			if _, twice := places[word]; twice {
				w.fail("%s is twice in %q", word, text.String())
			}
			places[word] = p.Place()
		}
	}
	return places
}

// mayMove has the excuses for a word that is not where it was written.
func (w *tableWorld) mayMove(word string, to schema.Place) bool {
	gone := func(p schema.Place) bool { return w.deleted[p.Row] || w.deleted[p.Column] || w.deleted[p.Note] }
	return gone(w.homes[word]) ||
		w.exposed[word] && (!w.old[to] || gone(to)) || // a peer put a cell or a footnote in at the same spot
		w.frayed // no real newline parts what two people do at the very end
}

// judge wants one table, and each word once, where it was written.
func (w *tableWorld) judge() {
	text := w.people[0].window().doc().Text()
	places, file := w.placesIn(text), w.people[0].file()
	for _, word := range slices.Sorted(maps.Keys(w.homes)) {
		home := w.homes[word]
		if place, kept := places[word]; !kept {
			w.fail("%s is lost:\n%s", word, file)
		} else if place != home && !w.mayMove(word, place) {
			w.fail("%s was written in %s%s, and is in %s%s:\n%s", word, home.Cell, home.Note, place.Cell, place.Note, file)
		}
	}
	for _, word := range slices.Sorted(maps.Keys(places)) {
		if w.deleted[word] {
			w.fail("%s is back:\n%s", word, file)
		}
	}
	w.torn = w.torn || w.frayed
	var whole *table.Table
	for p := range schema.Paragraphs(text) {
		if whole == nil {
			whole = table.At(text, p.From)
		} else if isCell(p.Place()) && p.From > whole.To() && !w.torn {
			w.fail("the table has come apart:\n%s", file)
		}
	}
	w.startFrom(text)
	for _, v := range w.allWindows() {
		v.must(v.editor.Check())
		if !w.torn {
			checkRectangle(v)
		}
	}
}

// checkRectangle wants as many rules in each of the screen's rows that has any.
func checkRectangle(v *window) {
	want := 0
	for row := range strings.Lines(v.screen()) {
		if n := strings.Count(row, "│"); n > 0 && want > 0 && n != want {
			v.fail("%s shows no rectangle:\n%s", v.name, v.screen())
		} else if n > 0 {
			want = n
		}
	}
}
