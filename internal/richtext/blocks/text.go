package blocks

import (
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
)

// Of returns the blocks of a text, with one span for each run. They hold all of the
// text except the formats of its newlines, and the document properties that this version does not know.
func Of(text piece.Text) Document {
	all := text.String()
	d := Document{Styles: schema.SheetOf(text), About: schema.AboutOf(text), Blocks: make([]Block, 0, strings.Count(all, "\n")+1)}
	for p := range schema.Paragraphs(text) {
		var spans []Span
		for run := range text.Runs(p.From, p.To) {
			spans = appendRun(spans, all[run.From:run.To], schema.Only(run.Props, schema.IsCharacter))
		}
		d.Blocks = appendParagraph(d.Blocks, d.Styles, p.Props, spans)
		d.Blocks[len(d.Blocks)-1].End = schema.Only(text.PropsAt(p.To), IsReviewKey)
	}
	return d
}

// Text returns the formatted text of a document.
func (d Document) Text() piece.Text {
	var all strings.Builder
	var runs []piece.Run
	add := func(text string, props piece.Props) {
		runs = append(runs, piece.Run{From: all.Len(), To: all.Len() + len(text), Props: props})
		all.WriteString(text)
	}
	for _, b := range d.Blocks {
		for _, s := range b.Spans {
			add(s.Text, schema.Over(s.Props, b.Direct.props))
		}
		add("\n", schema.Over(b.End, b.Direct.props))
	}
	// The last newline is the virtual one, which also defines the styles.
	last := &runs[len(runs)-1]
	last.Props = schema.Over(last.Props, schema.Over(d.About.Props(), d.Styles.Definitions()))
	text, _ := piece.FromRuns(all.String()[:last.From], runs) // the runs ascend and none is empty, so it cannot fail
	return text
}

// Len returns the length in bytes of the document's text.
func (d Document) Len() int {
	n := len(d.Blocks) - 1
	for _, b := range d.Blocks {
		for _, s := range b.Spans {
			n += len(s.Text)
		}
	}
	return n
}
