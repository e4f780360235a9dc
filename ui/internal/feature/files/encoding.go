package files

import (
	"quire/internal/text/charset"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

func (f *files) pickEncoding(v *view.View, title string, accept func(charset.Encoding)) {
	if editor.RefuseSuggesting(f, v) {
		return
	}
	names := charset.Names()
	items := make([]widget.Item, len(names))
	for i, name := range names {
		items[i].Label = name.String()
		if name == v.Doc.Encoding().Charset() {
			items[i].Detail = "now"
		}
	}
	dialog.Choose(f, title, items, func(i int) { accept(names[i]) })
}

func (f *files) reopenInEncoding(v *view.View) {
	f.pickEncoding(v, "Reopen as", func(enc charset.Encoding) { f.Fail(v.Doc.Encoding().Reinterpret(enc)) })
}

func (f *files) saveInEncoding(v *view.View) {
	f.pickEncoding(v, "Save in", func(enc charset.Encoding) {
		if !f.Fail(v.Doc.Encoding().SetCharset(enc)) {
			f.save(v)
		}
	})
}

func (f *files) convertLineEnds(v *view.View) {
	if editor.RefuseSuggesting(f, v) {
		return
	}
	ends := []string{"\n", "\r\n", "\r"}
	items := []widget.Item{{Label: "LF", Detail: "Linux, macOS"}, {Label: "CRLF", Detail: "Windows"}, {Label: "CR", Detail: "old Macs"}}
	dialog.Choose(f, "Line ends", items, func(i int) { f.Fail(v.Doc.Encoding().SetLineEnds(ends[i])) })
}
