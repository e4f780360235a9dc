package editor

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"quire/internal/richtext/schema"
	"quire/ui/internal/editing"
	"quire/ui/internal/widget"
)

// A formatter is one format: what it does to a formatted text, and the marks
// that stand for it in Markdown, if any do.
type formatter struct {
	rich     func(*Editor)
	markdown func(editing.State) editing.Result
}

func formatCommands() []command {
	around := func(open, shut string) func(editing.State) editing.Result {
		return func(s editing.State) editing.Result { return s.Surround(open, shut) }
	}
	before := func(mark string) func(editing.State) editing.Result {
		return func(s editing.State) editing.Result { return s.Prefix(mark) }
	}
	row := func(menu, name, title string, f formatter, bound ...keys) command {
		return command{name: name, title: title, menu: menu, keys: slices.Concat(bound...), run: f.run}
	}
	rows := []command{
		{name: "format-menu", title: "Format menu", keys: keys{"Ctrl+T"}, hint: "Format", run: func(e *Editor) { e.overlay = menu{} }},
		row("b", "bold", "Bold", formatter{toggle(schema.Bold), around("**", "**")}, keys{"Ctrl+B"}),
		row("i", "italic", "Italic", formatter{toggle(schema.Italic), around("*", "*")}),
		row("u", "underline", "Underline", formatter{toggle(schema.Underline), around("<u>", "</u>")}, keys{"Ctrl+U"}),
		row("s", "strike", "Strike through", formatter{toggle(schema.Strike), around("~~", "~~")}),
		row("m", "code", "Code", formatter{toggle(schema.Code), around("`", "`")}),
		row("k", "link", "Link", formatter{(*Editor).askLink, around("[", "]()")}),
		row("f", "colour", "Colour", formatter{pickColour(schema.Colour), nil}),
		row("h", "highlight", "Highlight", formatter{pickColour(schema.Highlight), around("<mark>", "</mark>")}),
		row("x", "clear-formatting", "Clear formatting", formatter{(*Editor).clearFormats, editing.State.Unmark}),
		row("0", "body", "Body text", formatter{paragraph(schema.Style, ""), before("")}),
	}
	for level := 1; level <= 3; level++ {
		n := strconv.Itoa(level)
		rows = append(rows, row(n, "heading-"+n, "Heading "+n, formatter{paragraph(schema.Style, schema.Heading(level)), before(strings.Repeat("#", level) + " ")}))
	}
	return append(rows,
		row("t", "title", "Title", formatter{paragraph(schema.Style, schema.Title), before("# ")}),
		row("q", "quotation", "Quotation", formatter{paragraph(schema.Style, schema.Quotation), before("> ")}),
		row("p", "code-block", "Code block", formatter{paragraph(schema.Style, schema.CodeBlock), editing.State.Fence}),
		row("y", "style", "Choose a style", formatter{(*Editor).pickStyle, nil}),
		row("d", "define-style", "Define a style", formatter{(*Editor).defineStyle, nil}),
		row("l", "align-left", "Align left", formatter{paragraph(schema.Align, schema.Left), nil}),
		row("c", "align-centre", "Centre", formatter{paragraph(schema.Align, schema.Centre), nil}),
		row("r", "align-right", "Align right", formatter{paragraph(schema.Align, schema.Right), nil}),
		row("j", "justify", "Justify", formatter{paragraph(schema.Align, schema.Justify), nil}),
		row("-", "bullets", "Bullet list", formatter{paragraph(schema.List, schema.Bullet), before("- ")}),
		row("n", "numbers", "Numbered list", formatter{paragraph(schema.List, schema.Number), before("1. ")}),
		row(">", "indent-paragraph", "Indent paragraph", formatter{indentParagraphs(1), nil}),
		row("<", "outdent-paragraph", "Outdent paragraph", formatter{indentParagraphs(-1), nil}),
		command{name: "outline", title: "Outline", menu: "o", run: (*Editor).outline},
		command{name: "export", title: "Export", menu: "e", run: (*Editor).askExport},
	)
}

func (f formatter) run(e *Editor) {
	switch v, kind := e.view, schema.KindOf(e.view.doc.Path()); {
	case e.fail(v.doc.Editable()):
	case v.doc.Rich():
		f.rich(e)
	case kind == schema.Markdown && f.markdown != nil:
		if s := v.state(); !e.tooMuch(s) {
			e.apply(f.markdown(s))
		}
	case kind == schema.Markdown:
		e.say("Markdown has no mark for that. Export it as a .quire file to have every format.")
	case v.doc.Huge():
		e.say("A file over 32 MiB cannot be formatted.")
	case kind == schema.Quire:
		e.say("This file is open as plain text, so it cannot be formatted.")
	default:
		e.offerQuire(v, f)
	}
}

// offerQuire saves a plain text as a file that holds formats, and then formats it.
func (e *Editor) offerQuire(v *view, f formatter) {
	path := strings.TrimSuffix(v.doc.Path(), filepath.Ext(v.doc.Path())) + ".quire"
	if v.doc.Path() == "" {
		path = "untitled.quire"
	}
	e.confirm("Plain text holds no formatting. Save as "+filepath.Base(path)+"?", func() {
		v.doc.Save(path)
		v.onceRich = f.rich
	})
}

// resumeFormatting applies the format that a Save As was made for.
func (e *Editor) resumeFormatting() {
	v := e.view
	if v == nil || v.onceRich == nil || e.overlay != nil {
		return
	}
	if _, saving := v.doc.File().Saver().Progress(); !saving {
		then := v.onceRich
		if v.onceRich = nil; v.doc.Rich() {
			then(e)
		}
	}
}

// format sets a character property on the selections, or for what is typed next.
func (e *Editor) format(key, value string) {
	v, setting := e.view, editing.Setting{Key: key, Value: value}
	if v.selections[v.primary].Empty() {
		v.next = append(slices.DeleteFunc(v.next, func(s editing.Setting) bool { return s.Key == key }), setting)
		return
	}
	e.apply(v.state().Format(setting))
}

func toggle(key string) func(*Editor) {
	return func(e *Editor) {
		all, paragraph := e.view.inForce()
		switch on, styled := all.Get(key) == schema.On, paragraph.Get(key) == schema.On; {
		case on != styled:
			e.format(key, "")
		case on:
			e.format(key, schema.Off)
		default:
			e.format(key, schema.On)
		}
	}
}

// paragraph sets a paragraph property. Choosing a list or a style that is
// already there takes it away.
func paragraph(key, value string) func(*Editor) {
	return func(e *Editor) {
		s, setting := e.view.state(), editing.Setting{Key: key, Value: value}
		reads := s.Reads(e.view.selections[e.view.primary].From())
		styled := schema.SheetOf(s.Text).Style(reads.Get(schema.Style)).Get(key)
		if key != schema.Align && reads.Get(key) == value || value == schema.Left && styled == "" {
			setting.Value = ""
		}
		e.apply(s.FormatParagraphs(setting))
	}
}

func indentParagraphs(steps int) func(*Editor) {
	return func(e *Editor) { e.apply(e.view.state().IndentParagraphs(steps)) }
}

func (e *Editor) clearFormats() {
	v := e.view
	all, _ := v.inForce()
	e.apply(v.state().ClearFormats())
	if v.selections[v.primary].Empty() {
		for key := range schema.Only(all, schema.IsCharacter).All() {
			e.format(key, "")
		}
	}
}

func pickColour(key string) func(*Editor) {
	return func(e *Editor) {
		values := append(schema.Colours(), "")
		items := make([]widget.Item, len(values))
		for i, name := range values {
			items[i].Label = name
		}
		items[len(items)-1].Label = "none"
		e.pick(strings.ToUpper(key[:1])+key[1:], items, func(i int) { e.format(key, values[i]) }).intent = ForList
	}
}

func (e *Editor) askLink() {
	v := e.view
	if v.selections[v.primary].Empty() {
		v.choose(v.snapped(v.state().LinkAt(v.head())))
	}
	all, _ := v.inForce()
	e.prompt("Link to", all.Get(schema.Link), func(address string) {
		if address = strings.TrimSpace(address); !v.selections[v.primary].Empty() {
			e.format(schema.Link, address)
			return
		}
		s := v.state() // with nothing to link, the address is its own words
		s.Next = append(slices.Clip(s.Next), editing.Setting{Key: schema.Link, Value: address})
		e.apply(s.Type(address))
	}).emptyOK = true
}

func (e *Editor) pickStyle() {
	sheet := schema.SheetOf(e.view.doc.Text())
	names := sheet.Names()
	items := make([]widget.Item, len(names))
	for i, name := range names {
		items[i] = widget.Item{Label: name, Detail: describe(sheet.Style(name))}
	}
	names[0] = "" // Body is the lack of any other
	e.pick("Style", items, func(i int) {
		e.apply(e.view.state().FormatParagraphs(editing.Setting{Key: schema.Style, Value: names[i]}))
	}).intent = ForStyle
}

func (e *Editor) defineStyle() {
	v := e.view
	_, paragraph := v.inForce()
	e.prompt("Make this look the style", paragraph.Get(schema.Style), func(name string) {
		if name = strings.TrimSpace(name); name != "" && e.apply(v.state().DefineStyle(name, v.selections[v.primary])) {
			e.say("Every paragraph in the style %s now looks like this.", name)
		}
	}).intent = ForStyle
}
