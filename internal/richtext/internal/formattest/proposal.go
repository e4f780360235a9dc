package formattest

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"strings"

	"quire/internal/richtext/blocks"
	"quire/internal/richtext/markdown"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// Props returns the properties of keys and values that alternate.
func Props(pairs ...string) (props piece.Props) {
	for i := 0; i < len(pairs); i += 2 {
		props = props.With(pairs[i], pairs[i+1])
	}
	return props
}

// Span returns text with the properties of keys and values that alternate.
func Span(text string, pairs ...string) blocks.Span {
	return blocks.Span{Text: text, Props: Props(pairs...)}
}

// Mark returns the mark of a footnote.
func Mark(id string) blocks.Span { return blocks.Object(schema.NoteMark, id, piece.Props{}) }

// Field returns a page break or a table of contents.
func Field(name string) blocks.Span { return blocks.Object(schema.Field, name, piece.Props{}) }

// A Draft is a Builder with shorter ways to add things.
type Draft struct{ blocks.Builder }

// Say adds a paragraph to the body.
func (d *Draft) Say(style string, spans ...blocks.Span) {
	d.AddParagraph(blocks.Container{}, style, spans)
}

// Note adds a footnote of one paragraph.
func (d *Draft) Note(id string, spans ...blocks.Span) {
	d.AddNote(id, func(in blocks.Container) { d.AddParagraph(in, "", spans) })
}

// Items adds a list. An item that starts with "[ ] " or "[x] " is a task.
func (d *Draft) Items(in blocks.Container, numbered bool, items ...string) {
	list, _ := d.List(in, blocks.List{Numbered: numbered, Start: 1})
	for _, item := range items {
		d.StartItem(list)
		if strings.HasPrefix(item, "[") {
			d.MakeTask(item[1] == 'x')
			item = item[len("[x] "):]
		}
		d.AddParagraph(list, "", []blocks.Span{Span(item)})
	}
}

// Chart returns a picture of 1200 by 400 pixels.
func (d *Draft) Chart(props piece.Props) blocks.Span {
	pixels := image.NewRGBA(image.Rect(0, 0, 1200, 400))
	draw.Draw(pixels, pixels.Rect, image.NewUniform(color.RGBA{0xee, 0xf2, 0xf7, 0xff}), image.Point{}, draw.Src)
	for i, height := range []int{90, 120, 110, 170, 210, 200, 270, 330} {
		draw.Draw(pixels, image.Rect(60+i*140, 370-height, 160+i*140, 370), image.NewUniform(color.RGBA{0x15, 0x65, 0xc0, 0xff}), image.Point{}, draw.Src)
	}
	var data bytes.Buffer
	_ = png.Encode(&data, pixels) // to memory
	span, _ := d.AddPicture(data.Bytes(), "Passengers by quarter", props)
	return span
}

// Page returns the page of what has been added.
func (d *Draft) Page(about schema.About, remarks ...blocks.Remark) *blocks.Page {
	document := d.Document()
	document.About, document.Remarks = about, remarks
	return markdown.Page(document)
}

// Proposal returns three pages for a client, with every kind of block and object, in four languages.
func Proposal() *blocks.Page {
	var d Draft
	h1, h2 := schema.Heading(1), schema.Heading(2)
	d.Say(schema.Title, Span("Harbour Wayfinding"))
	d.AddFormatted(blocks.Container{}, Props(schema.Align, schema.Centre), []blocks.Span{
		Span("A proposal for the Port of Calder", schema.Italic, schema.On), Span(blocks.LineBreak), Span("Marlow & Finch, 12 March")}, piece.Props{})
	d.Say("", Field(schema.Contents))
	d.Say(h1, Span("Summary"))
	d.Say("", Span("Passenger numbers have more than tripled in two years,"), Mark("count"), Span(" and the signs have not kept up. We propose "),
		Span("one family of signs in four languages", schema.Bold, schema.On), Span(" for all 4,200 m"), Span("2", schema.Script, schema.Super),
		Span(" of the terminal, with less CO"), Span("2", schema.Script, schema.Sub), Span(" than a refit. See "), Span("the costs", schema.Link, "#costs"), Span("."))
	d.Say("", d.Chart(piece.Props{}))
	d.Say(schema.Quotation, Span("I found the ferry by following someone who looked sure. He was lost too."))
	d.Say("", Field(schema.PageBreak))
	d.Say(h1, Span("Costs"))
	d.Say("", Span("Each phase has a fixed fee, due when you accept its work."))
	d.costs()
	d.Say("", Span("Our terms are at "), Span("example.org/terms", schema.Link, "https://example.org/terms"), Span("."))
	d.Say(h2, Span("Schedule"))
	d.Items(blocks.Container{}, true, "Survey in April", "Design in May and June", "Install before the summer timetable")
	d.Say(h2, Span("Next steps"))
	d.Items(blocks.Container{}, false, "[x] Walk the terminal with your staff", "[ ] Agree the budget", "[ ] Book the night closures")
	d.Say("", Field(schema.PageBreak))
	d.Say(h1, Span("Sample wording"))
	d.Say(h2, Span("Français"))
	d.Say("", Span("Bienvenue à Calder. L’embarquement ferme «\u00a0trente minutes\u00a0» avant le départ."))
	d.Say(h2, Span("日本語のご案内"))
	d.Say("", Span("カルダー港へようこそ。"), Span("出発の30分前", schema.Bold, schema.On), Span("までに搭乗口へお越しください。"))
	d.Say(h2, Span("בוקר טוב!"))
	d.Say("", Span("ברוכים הבאים לנמל Calder (שער 3). העלייה נסגרת "), Span("שלושים דקות", schema.Bold, schema.On), Span(" לפני ההפלגה."), Mark("check"))
	d.Items(blocks.Container{}, true, "הכינו דרכון.", "גשו לשער.")
	d.Note("count", Span("From the port’s own counts, by quarter."))
	d.Note("tax", Span("Fees are before tax."))
	d.Note("check", Span("A native speaker will check each sign."))
	return d.Page(schema.About{Title: "Harbour Wayfinding", Author: "Marlow & Finch", Language: "en-GB", Paper: "A4"})
}

func (d *Draft) costs() {
	table, _ := d.Table(blocks.Container{}, true)
	cell := func(alignment blocks.Alignment, spans ...blocks.Span) {
		table.Cell(alignment, func(in blocks.Container) { d.AddParagraph(in, "", spans) })
	}
	table.Row()
	cell("", Span("Phase"))
	cell("", Span("What you receive"))
	cell(schema.Right, Span("Weeks"))
	cell(schema.Right, Span("Fee"))
	for _, row := range [][4]string{{"Survey", "", "3", "£8,400"}, {"Design", "Drawings of every sign, and a manual so that your staff can add more.", "8", "£21,000"}} {
		table.Row()
		cell("", Span(row[0]))
		if row[1] == "" {
			table.Cell("", func(in blocks.Container) {
				d.AddParagraph(in, "", []blocks.Span{Span("A report on where people get lost:")})
				d.Items(in, false, "counts at twelve junctions", "interviews with passengers")
			})
		} else {
			cell("", Span(row[1]))
		}
		cell(schema.Right, Span(row[2]))
		cell(schema.Right, Span(row[3]))
	}
	table.Row()
	cell("", Span("Total", schema.Bold, schema.On), Mark("tax"))
	cell("")
	cell(schema.Right, Span("11"))
	cell(schema.Right, Span("£29,400", schema.Bold, schema.On))
}
