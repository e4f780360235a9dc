package format

import (
	"cmp"
	"slices"
	"strings"

	"quire/internal/richtext/schema"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

// set sets a character property on the selections, or for what is typed next.
func (f *format) set(v *view.View, key, value string) {
	setting := editing.Setting{Key: key, Value: value}
	if v.Selection().Empty() {
		v.Next = append(slices.DeleteFunc(v.Next, func(s editing.Setting) bool { return s.Key == key }), setting)
		return
	}
	f.Apply(v, v.State().Format(setting))
}

func (f *format) toggle(key string) func(*view.View) {
	return func(v *view.View) {
		all, paragraph := v.InForce()
		switch on, styled := all.Get(key) == schema.On, paragraph.Get(key) == schema.On; {
		case on != styled:
			f.set(v, key, "")
		case on:
			f.set(v, key, schema.Off)
		default:
			f.set(v, key, schema.On)
		}
	}
}

// paragraph sets a paragraph property. Choosing a list or a style that is
// already there takes it away.
func (f *format) paragraph(key, value string) func(*view.View) {
	return func(v *view.View) {
		s, setting := v.State(), editing.Setting{Key: key, Value: value}
		reads := s.ParagraphProps(v.Selection().From())
		styled := schema.SheetOf(s.Text).Style(reads.Get(schema.Style)).Get(key)
		if key == schema.List && reads.Get(schema.Task) != "" {
			f.Apply(v, s.FormatParagraphs(setting, editing.Setting{Key: schema.Task}))
			return
		}
		if key != schema.Align && reads.Get(key) == value || value == schema.Left && styled == "" {
			setting.Value = ""
		}
		f.Apply(v, s.FormatParagraphs(setting))
	}
}

func (f *format) script(value string) func(*view.View) {
	return func(v *view.View) {
		if all, _ := v.InForce(); all.Get(schema.Script) == value {
			f.set(v, schema.Script, "")
		} else {
			f.set(v, schema.Script, value)
		}
	}
}

func (f *format) tasks(v *view.View) {
	s, list, task := v.State(), schema.Bullet, schema.ToDo
	if s.ParagraphProps(v.Selection().From()).Get(schema.Task) != "" {
		list, task = "", ""
	}
	f.Apply(v, s.FormatParagraphs(editing.Setting{Key: schema.List, Value: list}, editing.Setting{Key: schema.Task, Value: task}))
}

func (f *format) tick(v *view.View) {
	s := v.State()
	switch s.ParagraphProps(v.Selection().From()).Get(schema.Task) {
	case "":
		f.Say("This is no task. \"Task list\" makes it one.")
	case schema.Done:
		f.Apply(v, s.FormatParagraphs(editing.Setting{Key: schema.Task, Value: schema.ToDo}))
	default:
		f.Apply(v, s.FormatParagraphs(editing.Setting{Key: schema.Task, Value: schema.Done}))
	}
}

func (f *format) indent(steps int) func(*view.View) {
	return func(v *view.View) { f.Apply(v, v.State().IndentParagraphs(steps)) }
}

func (f *format) clear(v *view.View) {
	all, _ := v.InForce()
	f.Apply(v, v.State().ClearFormats())
	if v.Selection().Empty() {
		for key := range schema.Only(all, schema.IsCharacter).All() {
			f.set(v, key, "")
		}
	}
}

func (f *format) pickColour(key string) func(*view.View) {
	return func(v *view.View) {
		values := append(schema.Colours(), "")
		items := make([]widget.Item, len(values))
		for i, name := range values {
			items[i].Label = cmp.Or(name, "none")
		}
		dialog.Choose(f, strings.ToUpper(key[:1])+key[1:], items, func(i int) { f.set(v, key, values[i]) })
	}
}

func (f *format) askLink(v *view.View) {
	if v.Selection().Empty() {
		v.Select(v.Snapped(editing.LinkAt(v.State(), v.Head()))...)
	}
	all, _ := v.InForce()
	dialog.Ask(f, "Link to", all.Get(schema.Link), func(typed string) {
		words := strings.TrimSpace(typed)
		address := editing.Address(words)
		if !v.Selection().Empty() {
			f.set(v, schema.Link, address)
			return
		}
		s := v.State() // with nothing to link, the address is its own words
		s.Next = append(slices.Clip(s.Next), editing.Setting{Key: schema.Link, Value: address})
		f.Apply(v, s.Type(words))
	}).EmptyOK = true
}

func (f *format) pickStyle(v *view.View) {
	sheet := schema.SheetOf(v.Doc.Text())
	names := sheet.Names()
	items := make([]widget.Item, len(names))
	for i, name := range names {
		items[i] = widget.Item{Label: name, Detail: describe(sheet.Style(name))}
	}
	names[0] = "" // Body is the lack of any other
	dialog.Pick(f, "Style", items, func(i int) {
		f.Apply(v, v.State().FormatParagraphs(editing.Setting{Key: schema.Style, Value: names[i]}))
	}).Intent = editor.ForStyle
}

func (f *format) defineStyle(v *view.View) {
	_, paragraph := v.InForce()
	dialog.Ask(f, "Make this look the style", paragraph.Get(schema.Style), func(typed string) {
		if name := strings.TrimSpace(typed); name != "" && f.Apply(v, editing.DefineStyle(v.State(), name, v.Selection())) {
			f.Say("Every paragraph in the style %s now looks like this.", name)
		}
	}).Intent = editor.ForStyle
}
