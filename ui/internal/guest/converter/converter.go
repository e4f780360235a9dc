// Package converter is the page's readers and writers of other formats. They are as large as the rest of its
// editor, so the page loads them only when it needs them, and passes .quire files to and fro. It has no state.
package converter

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"quire/internal/document/form"
	"quire/internal/review/exchange"
	"quire/internal/review/remark"
	"quire/internal/richtext/convert"
	"quire/internal/richtext/quirefile"
	"quire/internal/richtext/schema"
	"quire/piece"
)

// Export returns the file called to, of a text called from that is given as a .quire file, and
// a sentence about what that cannot hold. If the names are the same, it is the file as the editor would save it.
func Export(from, to string, file []byte) (data []byte, loss string, err error) {
	text, err := quirefile.Decode(file)
	if err != nil {
		return nil, "", err
	}
	records, _ := form.Threads(".quire", file)
	if from == to {
		data, err = form.Content{Path: to, Text: text, Threads: records}.Bytes()
		return data, "", err
	}
	data, loss, err = convert.Render(context.Background(), convert.Job{From: from, To: to, Text: text, Records: records})
	return data, remark.WithUnsettled(loss, to, records), err
}

// FromHTML returns pasted HTML as a .quire file, and a sentence about what was not read.
func FromHTML(html string) (file []byte, loss string, err error) {
	file, loss, err = convert.Render(context.Background(), convert.Job{From: "pasted.html", To: "pasted.quire", Text: piece.FromString(html)})
	text, unread := quirefile.Decode(file)
	if err != nil || unread != nil {
		return nil, "", cmp.Or(err, unread)
	}
	table := piece.NewTable(text)
	for _, run := range slices.Backward(slices.Collect(text.Runs(0, text.Len()))) { // a picture's address stays as Markdown, which a page would only show
		if run.Props.Get(schema.Source) == schema.On && text.Slice(run.From, run.From+2).String() == "![" {
			_ = table.Apply(piece.Edit{From: run.From, To: run.To}) // a run always fits
		}
	}
	if table.Len() < text.Len() {
		loss = strings.TrimPrefix(loss+". Pictures that were only linked are left out; copy each by itself", ". ")
	}
	return quirefile.EncodeWithThreads(table.Snapshot(), quirefile.Threads(file)), loss, nil
}

// FromPicture returns a .quire file whose text is one picture.
func FromPicture(data []byte, description string) ([]byte, error) {
	parts, err := exchange.PictureParts(data)
	if err != nil {
		return nil, err
	}
	props := piece.Props{}.With(schema.Picture, parts[0].Hash).With(schema.Description, description)
	text, err := piece.FromRuns(schema.Object, []piece.Run{{To: len(schema.Object), Props: props}})
	r := exchange.Recorder{Text: text, Replica: 1}
	r.AddParts(parts)
	return quirefile.EncodeWithThreads(text, remark.EncodeAll(r.Records)), err
}
