package editing

import (
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// InsertObject types one, with the properties that make it so.
func InsertObject(s State, props ...Setting) Result {
	s.Next = slices.Concat(s.Next, props)
	return s.Type(schema.Object)
}

// InsertField puts one in a paragraph of its own, and leaves the cursor in the next.
func InsertField(s State, field string) Result {
	w := s.writer()
	w.Selections = []Selection{Cursor(s.Selections[0].To())}
	if at := w.Selections[0].Head; at > w.LineStart(at) {
		w.do(w.NewParagraph())
	}
	at := w.LineStart(w.Selections[0].Head)
	place := schema.Only(w.ParagraphProps(at), schema.IsPlaceKey)
	w.make(piece.Edit{From: at, To: at, Text: schema.Object, Props: place.With(schema.Field, field), Shared: paragraphsOf(place)})
	return w.result(at + len(schema.Object) + 1)
}

// ObjectAt returns the object that ends at a position, or else starts there.
func ObjectAt(s State, pos int) (o schema.Found, found bool) {
	for _, at := range []int{pos - len(schema.Object), pos} {
		if s.Rich && at >= 0 && schema.HasObject(s.Text.PropsAt(at)) && s.read(at, at+len(schema.Object)) == schema.Object {
			return schema.Found{Pos: at, Props: s.Text.PropsAt(at)}, true
		}
	}
	return o, false
}

// Note returns the paragraphs of a footnote.
func (s State) Note(id string) (all []schema.Paragraph) {
	done := 0
	for run := range s.Text.Runs(0, s.Text.Len()+1) {
		for done = max(done, run.From); id != "" && run.Props.Get(schema.InNote) == id && done < run.To; {
			p := schema.ParagraphAt(s.Text, done)
			if p.Place().Note == id {
				all = append(all, p)
			}
			done = p.To + 1
		}
	}
	return all
}

// Marks returns where the marks of footnotes are.
func (s State) Marks() []schema.Found {
	return slices.DeleteFunc(new(schema.Index).Objects(s.Text), func(o schema.Found) bool { return o.Props.Get(schema.NoteMark) == "" })
}

// InsertNote puts a mark after the first selection, and goes to its new footnote. Those stand
// at the end of the text, in the order of their marks.
func InsertNote(s State) Result {
	id, w, at := newID(s, 0), s.writer(), s.Selections[0].To()
	w.Selections = []Selection{Cursor(at)}
	w.do(InsertObject(w.State, Setting{schema.NoteMark, id}))
	start := w.Text.Len() + 1
	for _, mark := range w.Marks() {
		if mark.Pos > at {
			if later := w.Note(mark.Props.Get(schema.NoteMark)); len(later) > 0 {
				start = later[0].From
				break
			}
		}
	}
	w.insertParagraphs(start, paragraphsOf(piece.Props{}.With(schema.InNote, id)))
	return w.result(start)
}

// WithoutNotes returns a command's result with, at its end, the deletion of the footnotes whose last marks it deletes.
// A mark that is only suggested for deletion keeps its note.
func WithoutNotes(s State, r Result) Result {
	if !s.Rich || s.Suggesting {
		return r
	}
	w := s.writer()
	var ids []string
	for _, e := range r.Edits {
		if e.IsFormat() || !strings.Contains(w.Text.Slice(e.From, e.To).String(), schema.Object) {
			w.make(e)
			continue
		}
		for run := range w.Text.Runs(e.From, e.To) {
			ids = append(ids, run.Props.Get(schema.NoteMark))
		}
		w.make(e)
	}
	selections := slices.Clone(r.Selections)
	for len(ids) > 0 {
		id := ids[0]
		ids = ids[1:]
		if id == "" || slices.ContainsFunc(w.Marks(), func(o schema.Found) bool { return o.Props.Get(schema.NoteMark) == id }) {
			continue
		}
		for _, p := range slices.Backward(w.Note(id)) {
			for run := range w.Text.Runs(p.From, p.To) { // a paste or a merge may have put a mark in a note
				ids = append(ids, run.Props.Get(schema.NoteMark))
			}
			made := len(w.edits)
			w.deleteParagraph(p)
			for _, e := range w.edits[made:] {
				for i := range selections {
					selections[i] = selections[i].Map(e)
				}
			}
		}
	}
	return Result{w.edits, selections}
}
