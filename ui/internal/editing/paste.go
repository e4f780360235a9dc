package editing

import (
	"encoding/csv"
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

// longestTable is the most bytes of pasted text that are tried as a table.
const longestTable = 4 << 20

// TableOf returns the table that some pasted text stands for, if it is a spreadsheet's cells or Markdown's table.
// The reader is passed in because it is large, and the browser's page does without it.
func TableOf(text string, readMarkdown func(string) piece.Text) (cells piece.Text, found bool) {
	_, rest, several := strings.Cut(strings.TrimRight(text, "\n"), "\n")
	if second, _, _ := strings.Cut(rest, "\n"); !several || len(text) > longestTable {
		return cells, false
	} else if strings.Contains(second, "-") && strings.Trim(second, "|-: \t") == "" {
		cells = readMarkdown(text)
		t := table.At(cells, 0)
		if t == nil || t.To() != cells.Len() {
			return cells, false
		}
		cells = whole(cells)
		parts := make([]piece.Text, len(t.Paragraphs))
		for i, p := range t.Paragraphs {
			cell := p.Place().Cell
			cell.Table = outsideTable
			parts[i] = inCell(cells.Slice(p.From, p.To+1), cell, p.Props.Get(schema.Header) == schema.On)
		}
		return Join(parts, ""), true
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.LazyQuotes = '\t', true
	rows, err := reader.ReadAll()
	indented := !slices.ContainsFunc(rows, func(row []string) bool { return row[0] != "" })
	if err != nil || len(rows) < 2 || len(rows[0]) < 2 || len(rows[0]) > table.MaxColumns || indented {
		return cells, false
	}
	return NewTable(rows), true
}

// whole gives a text's last paragraph a newline of its own.
func whole(text piece.Text) piece.Text {
	last := schema.ParagraphAt(text, text.Len())
	if last.Place() == (schema.Place{}) && last.From < last.To { // a copy lacks the newline that says
		last.Props = schema.Only(text.PropsAt(last.From), schema.IsParagraph)
	}
	return Join([]piece.Text{text, paragraphsOf(last.Props)}, "")
}

// PasteBlocks replaces one selection by a text that may have cells and footnotes. A table gets new ids. Inside
// another, whole rows are inserted, and other cells fill it from the cursor's on. A footnote gets a new id if the text has its old one.
func PasteBlocks(s State, text piece.Text) Result {
	r, _ := PasteCounting(s, text)
	return r
}

// PasteCounting is [PasteBlocks], and also returns how many cells lose their words by being filled.
func PasteCounting(s State, copied piece.Text) (r Result, overwritten int) {
	pasted := State{Text: copied, Rich: true}
	text, last := copied, pasted.LineStart(copied.Len())
	if len(s.Selections) > 1 {
		return s.Paste([]piece.Text{text}), 0
	} else if last == 0 || !placesIn(pasted, 0, text.Len()) {
		return pasteParagraphs(s, text), 0
	}
	if last < text.Len() && schema.PlaceOf(text.PropsAt(last)) != (schema.Place{}) {
		text = whole(text)
	}
	cells := pastedCells{table.At(text, 0), text, last == copied.Len()}
	oneCell := false
	if cells.Table != nil && cells.To()+1 == text.Len() {
		oneCell = len(cells.Rows)*len(cells.Columns) == 1
		target, inside := InTable(s, s.Selections[0].From())
		switch above, follows := cells.tableAbove(s); {
		case follows:
			return above.insertRows(cells, true), 0
		case inside && cells.areRowsFor(target):
			return WithoutNotes(s, target.insertRows(cells, false)), 0
		case inside && !oneCell:
			target.Column = max(0, target.Column-cells.Paragraphs[0].Column) // the first cell of a copy need not start its row
			return WithoutNotes(s, target.fill(text, cells.Table)), target.overwritten(cells)
		}
	}
	if oneCell || s.PlaceAt(s.Selections[0].From()) != (schema.Place{}) {
		return s.Paste([]piece.Text{restyled(copied, 0, copied.Len(), piece.Props{}, schema.IsPlaceKey)}), 0
	}
	return WithoutNotes(s, pasteInBody(s, text)), 0
}

// pasteParagraphs is Paste, but the last paragraph keeps its own formats if it lands on an empty one that has none.
func pasteParagraphs(s State, text piece.Text) Result {
	w, sel := s.writer(), s.Selections[0]
	w.do(s.Paste([]piece.Text{text}))
	target, last := schema.ParagraphAt(s.Text, sel.From()), schema.ParagraphAt(text, text.Len())
	if s.Rich && !s.Suggesting && target.From == target.To && sel.Empty() && target.Props == (piece.Props{}) && last.From < last.To {
		own := schema.Only(text.PropsAt(last.From), func(key string) bool { return schema.IsParagraph(key) && !schema.IsPlaceKey(key) })
		w.do(w.FormatParagraphs(settings(piece.Props{}, own, schema.IsParagraph)...))
	}
	return Result{w.edits, w.Selections}
}

func pasteInBody(s State, text piece.Text) Result {
	w := s.writer()
	w.do(s.Type(""))
	if at := w.Selections[0].Head; at > w.LineStart(at) && schema.ParagraphAt(text, 0).Place() != (schema.Place{}) {
		w.do(w.Type("\n"))
	}
	w.do(pasteParagraphs(w.State, renewed(w.State, text)))
	return Result{w.edits, w.Selections}
}

func renewed(s State, text piece.Text) piece.Text {
	tables, notes, taken := map[string]string{}, map[string]string{}, map[string]bool{}
	for run := range s.Text.Runs(0, s.Text.Len()+1) {
		taken[run.Props.Get(schema.InNote)] = true
	}
	runs := slices.Collect(text.Runs(0, text.Len()))
	for _, run := range runs {
		switch place := schema.PlaceOf(run.Props); {
		case place.Table != "" && tables[place.Table] == "":
			tables[place.Table] = newID(s, len(tables)+len(notes))
		case place.Note != "" && taken[place.Note] && notes[place.Note] == "":
			notes[place.Note] = newID(s, len(tables)+len(notes))
		}
	}
	for i := range runs {
		props := &runs[i].Props
		if cell := schema.CellOf(*props); cell.Table != "" {
			cell.Table = tables[cell.Table]
			*props = props.With(schema.InCell, cell.String())
		}
		for _, key := range []string{schema.InNote, schema.NoteMark} {
			if id := notes[props.Get(key)]; id != "" {
				*props = props.With(key, id)
			}
		}
	}
	text, _ = piece.FromRuns(text.String(), runs) // they are its own
	return text
}

// fill writes another table's cells over these, and adds the rows and columns that it needs.
func (t TableState) fill(text piece.Text, source *table.Table) Result {
	w, top, left, start := t.writer(), t.Row, t.Column, t.From()
	again := func(r Result) {
		w.do(r)
		w.Seed += uint64(len(source.Rows))
		t, _ = InTable(w.State, start)
	}
	for len(t.Columns) < min(left+len(source.Columns), table.MaxColumns) {
		t.Column = len(t.Columns) - 1
		again(t.AddColumn(true))
	}
	if lacking := top + len(source.Rows) - len(t.Rows); lacking > 0 {
		t.Row = len(t.Rows) - 1
		again(t.AddRows(lacking, true))
	}
	words := map[[2]int][]piece.Text{}
	for _, p := range source.Paragraphs {
		at := [2]int{top + p.Row, min(left+p.Column, len(t.Columns)-1)}
		if len(t.Cells[at[0]][at[1]]) == 0 {
			again(t.GoTo(at[0], at[1]))
		}
		words[at] = append(words[at], text.Slice(p.From, p.To+1))
	}
	var edits []piece.Edit
	for at, parts := range words {
		old, all := t.GoTo(at[0], at[1]).Selections[0], Join(parts, "")
		edits = append(edits, piece.Edit{From: old.From(), To: old.To(), Shared: all.Slice(0, all.Len()-1)})
	}
	slices.SortFunc(edits, func(a, b piece.Edit) int { return a.From - b.From })
	w.Selections = []Selection{Cursor(edits[len(edits)-1].To)}
	w.do(w.Splice(edits))
	return Result{w.edits, w.Selections}
}
