package editing

import (
	"bytes"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// A writer makes replacements by the rules for properties: new text carries
// those around it, and every paragraph that survives reads as it did. It writes
// a format only where one is needed, since any other could undo a peer's.
type writer struct {
	State
	table *piece.Table // nil for a plain text, whose edits need no looking around
	edits []piece.Edit
}

func (s State) writer() *writer {
	w := &writer{State: s}
	if s.Rich {
		w.table = piece.NewTable(s.Text)
	}
	return w
}

func (w *writer) make(e piece.Edit) {
	w.edits = append(w.edits, e)
	if w.table != nil {
		_ = w.table.Apply(e) // if it does not fit, the document will say so
		w.Text = w.table.Snapshot()
	}
}

func (w *writer) replace(e piece.Edit) {
	if !w.Rich {
		e.Shared = restyled(e.Shared, 0, e.Shared.Len(), piece.Props{}, func(string) bool { return true })
		w.make(e)
		return
	}
	carried := w.inheritedProps(e.From, e.To)
	if e.From < e.To {
		w.erase(e.From, e.To)
	}
	e.To = e.From
	if e.Len() == 0 {
		return
	}
	reads := w.ParagraphProps(e.From)
	e.Props, e.Shared = schema.Over(reads, carried), w.fitted(e.Shared, e.From, reads)
	w.make(e)
	if end := e.From + e.Len(); w.LineStart(end) == end {
		w.restore(end, reads)
	}
}

// erase is a join, after which the whole reads as the first paragraph did, only
// if it leaves a byte of that one.
func (w *writer) erase(from, to int) {
	first := w.LineStart(from)
	newline, _ := w.LineStop(from)
	reads := w.ParagraphProps(from)
	if from == first {
		reads = w.ParagraphProps(to)
	}
	if from == first && to == w.Text.Len() && from < w.LineStart(to) && w.PlaceAt(from) != w.PlaceAt(to) { // the last cell or footnote has gone too
		reads = piece.Props{}
	}
	w.make(piece.Edit{From: from, To: to})
	if from == first || to > newline {
		w.restore(from, reads)
	}
}

// restore gives the rest of a paragraph those of its properties that the byte
// at pos lacks.
func (w *writer) restore(pos int, reads piece.Props) {
	end := w.paragraphEnd(pos)
	if changes := settings(schema.Placed(w.Text.PropsAt(pos), schema.Placing(w.Text, w.LineStart(pos), end-1)), reads, schema.IsParagraph); len(changes) > 0 {
		for _, c := range changes {
			w.make(piece.Edit{From: pos, To: end, Key: c.Key, Value: c.Value})
		}
	}
}

// fitted returns pasted text in which the parts that join the paragraph at pos
// read as it does. Whole paragraphs keep their own properties, but join its cell or footnote.
func (w *writer) fitted(text piece.Text, pos int, reads piece.Props) piece.Text {
	if text.Len() == 0 {
		return text
	}
	all, _ := text.Bytes(0, text.Len()) // if it cannot be read, the document will say so
	if schema.PlaceOf(reads) != (schema.Place{}) {
		text = restyled(text, 0, text.Len(), reads, schema.IsPlaceKey)
	}
	if pos > w.LineStart(pos) {
		text = restyled(text, 0, bytes.IndexByte(all, '\n')+1, reads, schema.IsParagraph)
	}
	return restyled(text, bytes.LastIndexByte(all, '\n')+1, text.Len(), reads, schema.IsParagraph)
}

// restyled returns a text in whose range the keys that pass a test are as in props.
func restyled(text piece.Text, from, to int, props piece.Props, test func(string) bool) piece.Text {
	var table *piece.Table
	for run := range text.Runs(from, to) {
		for _, c := range settings(run.Props, props, test) {
			if table == nil {
				table = piece.NewTable(text)
			}
			_ = table.Apply(piece.Edit{From: run.From, To: run.To, Key: c.Key, Value: c.Value}) // a run always fits
		}
	}
	if table == nil {
		return text
	}
	return table.Snapshot()
}

// A Setting is a property's key and value. An empty value removes it.
type Setting struct {
	Key, Value string `scrub:"owner"`
}

// settings returns what turns have into want, for the keys that pass a test.
func settings(have, want piece.Props, test func(string) bool) (changes []Setting) {
	for key := range have.All() {
		if test(key) && want.Get(key) == "" {
			changes = append(changes, Setting{key, ""})
		}
	}
	for key, value := range want.All() {
		if test(key) && have.Get(key) != value {
			changes = append(changes, Setting{key, value})
		}
	}
	return changes
}

// ParagraphProps returns the paragraph properties of the paragraph that holds pos.
func (s State) ParagraphProps(pos int) piece.Props {
	start := s.LineStart(pos)
	return schema.Only(schema.Placed(s.Text.PropsAt(start), schema.Placing(s.Text, start, s.paragraphEnd(pos)-1)), schema.IsParagraph)
}

// paragraphEnd returns the offset after a paragraph's newline, real or virtual.
func (s State) paragraphEnd(pos int) int {
	end, next := s.LineStop(pos)
	return max(end+1, next)
}

// inheritedProps returns the character properties of text typed over [from, to): those
// of its first byte, or at a cursor, of the byte before, or at a paragraph's
// start, of the byte after. A link is carried only strictly inside one.
func (s State) inheritedProps(from, to int) piece.Props {
	props := s.Text.PropsAt(from)
	if from == to {
		link := props.Get(schema.Link)
		inner := from > s.LineStart(from)
		if inner {
			props = s.Text.PropsAt(from - 1)
		}
		if !inner || props.Get(schema.Link) != link {
			props = props.With(schema.Link, "")
		}
	} else if s.Text.PropsAt(to-1).Get(schema.Link) != props.Get(schema.Link) {
		props = props.With(schema.Link, "")
	}
	props = schema.WithoutObject(props)
	for _, next := range s.Next {
		props = props.With(next.Key, next.Value)
	}
	return schema.Only(props, schema.IsCharacter)
}
