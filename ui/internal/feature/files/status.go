package files

import (
	"fmt"

	"quire/internal/document"
	"quire/internal/text/charset"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

func status(v *view.View) []render.Field {
	doc := v.Doc
	fields := append(make([]render.Field, 0, 3), render.Field{Text: saveState(doc), Slot: render.SaveState})
	if v.Editable() != nil {
		fields = append(fields, render.Field{Text: "read-only", Slot: render.Access, Rank: 1})
	}
	if doc.Private() {
		fields = append(fields, render.Field{Text: "private", Slot: render.Access, Rank: 1})
	}
	if doc.Rich() {
		return fields
	}
	if enc := doc.Encoding().Charset(); enc != charset.UTF8 {
		fields = append(fields, render.Field{Text: enc.String(), Slot: render.Form, Rank: 3})
	}
	return append(fields, render.Field{Text: lineEndName(doc), Slot: render.Form, Rank: 4})
}

func saveState(doc *document.Document) string {
	percent, saving := doc.File().Saver().Progress()
	switch {
	case saving && percent > 0:
		return fmt.Sprintf("saving %d%%", percent)
	case saving:
		return "saving"
	case doc.File().Writing():
		return "waiting"
	case doc.AsPiped():
		return "new"
	case doc.File().Dirty():
		return "modified"
	case doc.File().Missing():
		return "new"
	}
	return "saved"
}

func lineEndName(doc *document.Document) string {
	end, mixed := doc.Encoding().LineEnd()
	name := map[string]string{"\n": "LF", "\r\n": "CRLF", "\r": "CR"}[end]
	if mixed {
		return name + " (mixed)"
	}
	return name
}
