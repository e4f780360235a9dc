// Package format formats text: with properties in a .quire file, and with marks in
// Markdown. Its state is a format that waits for a plain file to be saved as one that
// can hold it.
package format

import (
	"path/filepath"
	"strconv"
	"strings"

	"quire/internal/document/filesync"
	"quire/internal/richtext/schema"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

const menuName = "format-menu"

type format struct {
	editor.Host
	waiting map[*view.View]func(*view.View)
}

// A marker writes the marks that stand for a format in Markdown.
type marker func(editing.State) editing.Result

func around(open, shut string) marker {
	return func(s editing.State) editing.Result { return editing.Surround(s, open, shut) }
}

func before(mark string) marker {
	return func(s editing.State) editing.Result { return editing.Prefix(s, mark) }
}

// New returns the feature.
func New(h editor.Host) editor.Feature {
	f := &format{h, map[*view.View]func(*view.View){}}
	return editor.Feature{
		Name:       "format",
		Commands:   editor.Formatting.Of(f.commands()...),
		Update:     f.resume,
		ViewClosed: func(v *view.View) { delete(f.waiting, v) },
		Status:     f.status,
		Busy:       func() bool { return len(f.waiting) > 0 },
	}
}

func (f *format) commands() []editor.Command {
	row := func(letter input.Key, name, title string, rich func(*view.View), markdown marker, keys ...input.Key) editor.Command {
		return editor.Command{Name: name, Title: title, Keys: keys, Menu: menuName, Letter: letter, Run: func(v *view.View) { f.run(v, rich, markdown) }}
	}
	heading := func(level int) editor.Command {
		n := strconv.Itoa(level)
		return row(input.Key(n), "heading-"+n, "Heading "+n, f.paragraph(schema.Style, schema.Heading(level)), before(strings.Repeat("#", level)+" "))
	}
	return []editor.Command{
		{
			Name: menuName, Title: "Format menu", Keys: editor.Keys{"Ctrl+T"}, Run: func(*view.View) { f.Show(menu{f}) },
			Hint: "Format", HintIf: func(v *view.View) bool { return schema.KindOf(v.Doc.Path()) != schema.Plain },
		},
		row("b", "bold", "Bold", f.toggle(schema.Bold), around("**", "**"), "Ctrl+B"),
		row("i", "italic", "Italic", f.toggle(schema.Italic), around("*", "*")),
		row("u", "underline", "Underline", f.toggle(schema.Underline), around("<u>", "</u>"), "Ctrl+U"),
		row("s", "strike", "Strike through", f.toggle(schema.Strike), around("~~", "~~")),
		row("m", "code", "Code", f.toggle(schema.Code), around("`", "`")),
		row("^", "superscript", "Superscript", f.script(schema.Super), around("<sup>", "</sup>")),
		row("_", "subscript", "Subscript", f.script(schema.Sub), around("<sub>", "</sub>")),
		row("k", "link", "Link", f.askLink, around("[", "]()")),
		row("f", "colour", "Colour", f.pickColour(schema.Colour), nil),
		row("h", "highlight", "Highlight", f.pickColour(schema.Highlight), around("<mark>", "</mark>")),
		row("x", "clear-formatting", "Clear formatting", f.clear, editing.Unmark),
		row("0", "body", "Body text", f.paragraph(schema.Style, ""), before("")),
		heading(1), heading(2), heading(3),
		row("t", "title", "Title", f.paragraph(schema.Style, schema.Title), before("# ")),
		row("q", "quotation", "Quotation", f.paragraph(schema.Style, schema.Quotation), before("> ")),
		row("p", "code-block", "Code block", f.paragraph(schema.Style, schema.CodeBlock), editing.Fence),
		row("y", "style", "Choose a style", f.pickStyle, nil),
		row("d", "define-style", "Define a style", f.defineStyle, nil),
		row("l", "align-left", "Align left", f.paragraph(schema.Align, schema.Left), nil),
		row("c", "align-centre", "Centre", f.paragraph(schema.Align, schema.Centre), nil),
		row("r", "align-right", "Align right", f.paragraph(schema.Align, schema.Right), nil),
		row("j", "justify", "Justify", f.paragraph(schema.Align, schema.Justify), nil),
		row("-", "bullets", "Bullet list", f.paragraph(schema.List, schema.Bullet), before("- ")),
		row("n", "numbers", "Numbered list", f.paragraph(schema.List, schema.Number), before("1. ")),
		row("[", "tasks", "Task list", f.tasks, before("- [ ] ")),
		row("]", "tick", "Tick, or untick", f.tick, nil),
		row(">", "indent-paragraph", "Indent paragraph", f.indent(1), nil),
		row("<", "outdent-paragraph", "Outdent paragraph", f.indent(-1), nil),
	}
}

// run applies one format in the way that the file allows.
func (f *format) run(v *view.View, rich func(*view.View), markdown marker) {
	switch kind := schema.KindOf(v.Doc.Path()); {
	case f.Fail(v.Editable()):
	case v.Doc.Rich():
		rich(v)
	case kind == schema.Markdown && markdown != nil:
		if s := v.State(); !editor.RefuseTooLong(f, v, s) {
			f.Apply(v, markdown(s))
		}
	case kind == schema.Markdown:
		f.Say("Markdown cannot hold that format. Export it as a .quire file to have every format.")
	case v.Doc.Huge():
		f.Say("A file over 32 MiB cannot be formatted.")
	case kind == schema.Quire:
		f.Say("This file is open as plain text, so it cannot be formatted.")
	default:
		f.offerQuire(v, rich)
	}
}

// offerQuire saves a plain text as a file that holds formats, and then formats it.
func (f *format) offerQuire(v *view.View, then func(*view.View)) {
	path := strings.TrimSuffix(v.Doc.Path(), filepath.Ext(v.Doc.Path())) + ".quire"
	if v.Doc.Path() == "" {
		path = "untitled.quire"
	}
	dialog.Confirm(f, "Plain text holds no formatting. Save as "+filepath.Base(path)+"?", func() {
		v.Doc.Save(path)
		f.waiting[v] = then
	})
}

// resume applies the format that a Save as was made for.
func (f *format) resume() {
	v := f.View()
	then := f.waiting[v]
	if then == nil || f.Overlay() != nil || v.Doc.File().Question() != filesync.NoQuestion {
		return
	}
	if _, saving := v.Doc.File().Saver().Progress(); saving {
		return
	}
	delete(f.waiting, v)
	if v.Doc.Rich() {
		then(v)
	}
}
