package format

import (
	"cmp"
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
	if r, next := editing.Set(v.State(), v.Selection(), editing.Setting{Key: key, Value: value}); next != nil {
		v.Next = next
	} else {
		f.Apply(v, r)
	}
}

func (f *format) toggle(key string) func(*view.View) { return f.toggleValue(key, schema.On) }

func (f *format) script(value string) func(*view.View) { return f.toggleValue(schema.Script, value) }

func (f *format) toggleValue(key, value string) func(*view.View) {
	return func(v *view.View) { f.set(v, key, editing.Toggled(v.State(), v.Selection(), key, value).Value) }
}

func (f *format) paragraph(key, value string) func(*view.View) {
	return func(v *view.View) {
		f.Apply(v, editing.ToggleParagraphs(v.State(), v.Selection(), editing.Setting{Key: key, Value: value}))
	}
}

func (f *format) tasks(v *view.View) { f.Apply(v, editing.ToggleTasks(v.State(), v.Selection())) }

func (f *format) tick(v *view.View) {
	if r, isTask := editing.Tick(v.State(), v.Selection()); isTask {
		f.Apply(v, r)
	} else {
		f.Say("This is no task. \"Task list\" makes it one.")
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
		f.Apply(v, editing.Link(v.State(), v.Selection(), typed))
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
