package guest

import (
	"fmt"
	"maps"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/piece"
)

const mostContents = 200 // headings

// prose is what has been worked out of a formatted text, and still holds.
type prose struct {
	index  schema.Index
	items  schema.Items
	tables map[string]*grid // by their ids
}

// A grid is a table's shape. Typing in it leaves the positions of its paragraphs out of date.
type grid struct {
	*table.Table
	widths []Width
}

// smallTable is the most paragraphs of one whose widths follow each key.
const smallTable = 120

func (p *prose) follow(e *piece.Edit, before piece.Text) {
	maps.DeleteFunc(p.tables, func(_ string, g *grid) bool { return len(g.Paragraphs) <= smallTable })
	p.index.Follow(e)
	p.items = schema.Items{}
	if len(p.tables) > 0 && (e.IsFormat() || e.Len() > len(e.Text) || strings.Contains(e.Text+before.Slice(e.From, e.To).String(), "\n")) {
		p.tables = nil
	}
}

// A painter describes one version of a formatted text.
type painter struct {
	*document
	text    piece.Text
	sheet   schema.Sheet
	objects []schema.Found
	notes   map[string]int
}

func (d *document) painter() *painter {
	text := d.mirror.Text()
	objects := d.prose.index.Objects(text)
	return &painter{d, text, schema.SheetOf(text), objects, schema.NoteNumbers(objects)}
}

// look takes no painter for a plain text.
func (d *document) look(window Range, p *painter) *Look {
	from, to := d.mirror.Byte(window.From), d.mirror.Byte(window.To)
	look := &Look{Range: d.unitsOf(from, to), Review: d.review.Changes()}
	look.Threads = d.describe(d.review.ThreadsIn(d.review.ToText(from), d.review.ToText(to)))
	if p == nil {
		return look
	}
	at := schema.ParagraphAt(p.text, from)
	for at.From > 0 && inOneRow(at, schema.ParagraphAt(p.text, at.From-1)) { // the page draws a row as one line
		at = schema.ParagraphAt(p.text, at.From-1)
	}
	for {
		p.paragraph(look, at, from, to)
		if at.To >= p.text.Len() {
			return look
		}
		next := schema.ParagraphAt(p.text, at.To+1)
		if next.From > to && !inOneRow(at, next) {
			return look
		}
		at = next
	}
}

func inOneRow(a, b schema.Paragraph) bool {
	return a.Place().Table != "" && a.Place().Table == b.Place().Table && a.Place().Row == b.Place().Row
}

// paragraph adds one to a look, with those of its runs and objects that are in [from, to).
func (p *painter) paragraph(look *Look, at schema.Paragraph, from, to int) {
	line := p.line(at)
	line.Further = line.Note != "" && slices.ContainsFunc(look.Lines, func(l Line) bool { return l.Note == line.Note })
	if n := len(look.Lines); n > 0 && line.Cell != nil && look.Lines[n-1].Cell != nil {
		if before := look.Lines[n-1].Cell; before.Table == line.Cell.Table && before.Row == line.Cell.Row && before.Column <= line.Cell.Column {
			line.Cell.Widths = nil
		}
	}
	look.Lines = append(look.Lines, line)
	from, to = max(from, at.From), min(to, at.To)
	if from >= to {
		return
	}
	inForce := p.sheet.Paragraph(at.Props)
	for run := range p.text.Runs(from, to) {
		f := formatsOf(schema.Over(run.Props, inForce))
		if len(f.On) == 0 && f.Colour+f.Highlight+f.Link == "" {
			continue
		}
		if shown := p.unitsOf(run.From, run.To); shown.From < shown.To { // a part of a character, or of a CRLF, has no units
			look.Runs = append(look.Runs, Run{shown, f})
		}
	}
	for i := sort.Search(len(p.objects), func(i int) bool { return p.objects[i].Pos >= from }); i < len(p.objects) && p.objects[i].Pos < to; i++ {
		look.Objects = append(look.Objects, p.object(p.objects[i]))
	}
}

func (p *painter) line(at schema.Paragraph) Line {
	props, place := p.sheet.Paragraph(at.Props), at.Place()
	l := Line{
		Range: p.unitsOf(at.From, at.To), Style: props.Get(schema.Style), Align: props.Get(schema.Align), Indent: schema.IndentOf(props),
		List: props.Get(schema.List), Task: props.Get(schema.Task), Continues: props.Get(schema.LineBreak) == schema.On,
		Quoted: props.Get(schema.Style) == schema.Quotation || schema.Count(props, schema.Quote) > 0,
	}
	if l.List == schema.Number {
		startOf := func(pos int) int { return schema.ParagraphAt(p.text, pos).From }
		l.Number = p.prose.items.Number(at.From, startOf, func(start int) piece.Props { return p.sheet.Paragraph(schema.ParagraphAt(p.text, start).Props) })
	}
	if place.Note != "" {
		l.Note = p.noteNumber(place.Note)
	}
	if place.Table != "" {
		t := p.tableAt(place.Table, at.From)
		column, _ := slices.BinarySearch(t.Columns, place.Column)
		l.Cell = &Cell{Table: place.Table, Row: place.Row, Column: min(column, len(t.Columns)-1), Widths: t.widths, Header: t.HasHeader() && place.Row == t.Rows[0]}
	}
	return l
}

func (p *painter) tableAt(id string, pos int) *grid {
	if p.prose.tables == nil {
		p.prose.tables = map[string]*grid{}
	}
	if p.prose.tables[id] == nil {
		t := table.At(p.text, pos)
		widths := make([]Width, len(t.Columns))
		for _, in := range t.Paragraphs {
			words, w := p.text.Slice(in.From, min(in.To, in.From+200)).String(), &widths[in.Column]
			w.Most = max(w.Most, utf8.RuneCountInString(words))
			for word := range strings.FieldsSeq(words) {
				w.Least = max(w.Least, utf8.RuneCountInString(word))
			}
		}
		p.prose.tables[id] = &grid{t, widths}
	}
	return p.prose.tables[id]
}

func (p *painter) noteNumber(id string) string {
	if p.notes[id] == 0 {
		return "–"
	}
	return strconv.Itoa(p.notes[id])
}

func (p *painter) object(o schema.Found) Object {
	out := Object{At: p.mirror.Unit(o.Pos), Kind: o.Props.Get(schema.Field)}
	switch {
	case o.Props.Get(schema.NoteMark) != "":
		out.Kind, out.Label = "note", p.noteNumber(o.Props.Get(schema.NoteMark))
	case o.Props.Get(schema.Picture) != "":
		out.Kind, out.Label = "picture", o.Props.Get(schema.Description)
		out.Picture, out.Width = o.Props.Get(schema.Picture), schema.Count(o.Props, schema.PictureWidth)
	case out.Kind == schema.Contents:
		for level, h := range schema.Headings(p.text) {
			if len(out.Headings) == mostContents {
				break
			}
			out.Headings = append(out.Headings, Heading{level, strings.ReplaceAll(p.text.Slice(h.From, min(h.To, h.From+400)).String(), schema.Object, "")})
		}
	}
	return out
}

func (p *painter) here() *Here {
	all, _ := p.state().InForce(p.own(p.main))
	return &Here{formatsOf(all), p.line(schema.ParagraphAt(p.text, p.main.From())), p.sheet.Names()}
}

func formatsOf(props piece.Props) (f Formats) {
	for _, key := range []string{schema.Bold, schema.Italic, schema.Underline, schema.Strike, schema.Code} {
		if props.Get(key) == schema.On {
			f.On = append(f.On, key)
		}
	}
	if script := props.Get(schema.Script); script == schema.Super || script == schema.Sub {
		f.On = append(f.On, script)
	}
	if rgb, ok := schema.RGB(props.Get(schema.Colour), false); ok {
		f.Colour = fmt.Sprintf("#%06x", rgb)
	}
	if rgb, ok := schema.RGB(props.Get(schema.Highlight), true); ok {
		f.Highlight = fmt.Sprintf("#%06x", rgb)
	}
	f.Link = props.Get(schema.Link)
	return f
}
