package objects

import (
	"cmp"
	"fmt"
	"strings"

	"golang.org/x/text/language"

	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

func (o objects) about(v *view.View) {
	if editor.RefusePlain(o, v, "a title or a paper size") || editor.RefuseSuggesting(o, v) {
		return
	}
	about := schema.AboutOf(v.Doc.Text())
	items := []widget.Item{
		{Label: "Title", Detail: about.Title}, {Label: "Author", Detail: about.Author},
		{Label: "Language", Detail: about.Language}, {Label: "Paper", Detail: about.PaperSize().Name},
	}
	dialog.Choose(o, "This document", items, func(i int) {
		key := [...]string{schema.TitleKey, schema.AuthorKey, schema.LanguageKey, schema.PaperKey}[i]
		switch key {
		case schema.PaperKey:
			o.choosePaper(v)
		case schema.LanguageKey:
			dialog.Ask(o, "Language, such as en-GB or fr", about.Language, func(typed string) { o.setLanguage(v, strings.TrimSpace(typed)) }).EmptyOK = true
		default:
			dialog.Ask(o, items[i].Label, items[i].Detail, func(typed string) { o.set(v, key, strings.TrimSpace(typed)) }).EmptyOK = true
		}
	})
}

func (o objects) choosePaper(v *view.View) {
	var items []widget.Item
	for _, paper := range schema.Papers() {
		items = append(items, widget.Item{Label: paper.Name})
	}
	dialog.Choose(o, "Paper", items, func(i int) { o.set(v, schema.PaperKey, items[i].Label) })
}

func (o objects) setLanguage(v *view.View, typed string) {
	tag, err := language.Parse(typed)
	switch {
	case typed == "" || v.Scrubbed:
		o.set(v, schema.LanguageKey, typed)
	case err != nil:
		o.Fail(fmt.Errorf("%q is no language's code; give one such as en-GB, fr or ja", typed))
	default:
		o.set(v, schema.LanguageKey, tag.String())
	}
}

func (o objects) set(v *view.View, key, value string) {
	end := v.Text().Len()
	if o.Apply(v, editing.Result{Edits: []piece.Edit{{From: end, To: end + 1, Key: key, Value: value}}, Selections: v.Selections}) {
		_, name, _ := strings.Cut(key, ".")
		o.Say("The %s is now %s.", name, cmp.Or(value, "not set"))
	}
}
