package exchange

import (
	"maps"
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

// A translator gives the cells and footnotes of a text that has been through another program their ids in the original.
type translator struct {
	// Each key has only the ids that name one table, row, column or footnote there.
	ids map[schema.Place]string
	tag string // for those that are new
}

func tableOf(c schema.Cell) schema.Place { return schema.Place{Cell: schema.Cell{Table: c.Table}} }

func rowOf(c schema.Cell) schema.Place {
	return schema.Place{Cell: schema.Cell{Table: c.Table, Row: c.Row}}
}

func columnOf(c schema.Cell) schema.Place {
	return schema.Place{Cell: schema.Cell{Table: c.Table, Column: c.Column}}
}

func (x translator) id(key schema.Place, value string) string {
	if known := x.ids[key]; known != "" {
		return known
	}
	return value + x.tag
}

func (x translator) props(props piece.Props) piece.Props {
	if c := schema.CellOf(props); c.Table != "" {
		ours := schema.Cell{Table: x.id(tableOf(c), c.Table), Row: x.id(rowOf(c), c.Row), Column: x.id(columnOf(c), c.Column)}
		props = props.With(schema.InCell, ours.String())
	}
	for _, key := range []string{schema.InNote, schema.NoteMark} {
		if id := props.Get(key); id != "" {
			props = props.With(key, x.id(schema.Place{Note: id}, id))
		}
	}
	return props
}

// Fit gives the words of suggestions on a text the ids that their cells and footnotes have in it, and the formats of the paragraphs that
// they join. They came from back, by way of [Compare] with sent and [Move] to the text. New ids get a tag.
func Fit(all []Thread, text, sent, back piece.Text, tag string) {
	x, toSent, toText := translator{map[schema.Place]string{}, tag}, align(back, sent), alignLoosely(sent, text)
	for p := range schema.Paragraphs(back) {
		from, to, wasSent := toSent.find(p.To, p.To+1)
		at, _, intact := toText.find(from, to)
		switch theirs, ours := p.Place(), schema.ParagraphAt(text, at).Place(); {
		case !wasSent || !intact:
		case theirs.Note != "":
			x.ids[theirs] = ours.Note
		case theirs.Table != "" && ours.Table != "":
			x.ids[tableOf(theirs.Cell)], x.ids[rowOf(theirs.Cell)], x.ids[columnOf(theirs.Cell)] = ours.Table, ours.Row, ours.Column
		}
	}
	x.placeColumns(all)
	for i, t := range all {
		if t.Words.Len() > 0 {
			all[i].Words = x.fit(t, text)
		}
	}
}

// placeColumns gives each new column of an old table an id that sorts between its neighbours'.
func (x translator) placeColumns(all []Thread) {
	columns := map[string][]string{} // by table
	seen := maps.Clone(x.ids)
	for _, t := range all {
		for run := range t.Words.Runs(0, t.Words.Len()) {
			if c := schema.CellOf(run.Props); x.ids[tableOf(c)] != "" {
				seen[columnOf(c)] = ""
			}
		}
	}
	for key := range seen {
		if key.Column != "" {
			columns[key.Table] = append(columns[key.Table], key.Column)
		}
	}
	for name, theirs := range columns {
		slices.Sort(theirs)
		key := func(i int) schema.Place { return columnOf(schema.Cell{Table: name, Column: theirs[i]}) }
		left := ""
		for i := range theirs {
			right := ""
			for next := i; next < len(theirs) && right == ""; next++ {
				right = x.ids[key(next)]
			}
			if x.ids[key(i)] == "" {
				x.ids[key(i)] = table.ColumnBetween(left, right, x.tag)
			}
			left = x.ids[key(i)]
		}
	}
}

func (x translator) fit(t Thread, text piece.Text) piece.Text {
	words, runs := t.Words.String(), slices.Collect(t.Words.Runs(0, t.Words.Len()))
	joined := schema.Placed(schema.ParagraphAt(text, t.From).Props, schema.ParagraphAt(text, t.To).Props)
	oneLine := !strings.Contains(words, "\n")
	if oneLine && t.From == t.To && x.isUnmade(schema.CellOf(runs[0].Props), text, t.From) {
		runs = append(runs, piece.Run{From: len(words), To: len(words) + 1, Props: schema.Only(runs[len(runs)-1].Props, schema.IsParagraph)})
		words, oneLine = words+"\n", false
	}
	for i := range runs {
		props := &runs[i].Props
		*props = x.props(*props)
		if oneLine {
			*props = schema.Over(joined, schema.Only(*props, schema.IsCharacter))
		}
	}
	fitted, _ := piece.FromRuns(words, runs) // they are its own
	return fitted
}

// isUnmade reports whether one of their cells, whose words have come to a position, is one that the text has a row and a column for, and lacks.
func (x translator) isUnmade(theirs schema.Cell, text piece.Text, at int) bool {
	ours, p := schema.Cell{Table: x.ids[tableOf(theirs)], Row: x.ids[rowOf(theirs)], Column: x.ids[columnOf(theirs)]}, schema.ParagraphAt(text, at)
	return ours.Row != "" && ours.Column != "" && (at > text.Len() || p.From == at && p.Place().Cell != ours)
}
