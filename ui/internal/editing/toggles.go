package editing

import (
	"slices"
	"strings"

	"quire/internal/richtext/schema"
)

// Set sets a character property on the selections, or if sel is a cursor, returns it with the formats for what is typed next.
func Set(s State, sel Selection, setting Setting) (r Result, next []Setting) {
	if !sel.Empty() {
		return s.Format(setting), nil
	}
	others := slices.DeleteFunc(slices.Clone(s.Next), func(old Setting) bool { return old.Key == setting.Key })
	return Result{Selections: s.Selections}, append(others, setting)
}

// Toggled returns what turns a character property's value on at a selection, or off if it is in force there.
func Toggled(s State, sel Selection, key, value string) Setting {
	all, paragraph := s.InForce(sel)
	switch on, styled := all.Get(key) == value, value == schema.On && paragraph.Get(key) == value; {
	case on != styled:
		return Setting{Key: key}
	case on:
		return Setting{key, schema.Off}
	}
	return Setting{key, value}
}

// ToggleParagraphs sets a paragraph property. Choosing a list or a style that is already at sel takes it away.
func ToggleParagraphs(s State, sel Selection, setting Setting) Result {
	reads := s.ParagraphProps(sel.From())
	styled := schema.SheetOf(s.Text).Style(reads.Get(schema.Style)).Get(setting.Key)
	if setting.Key == schema.List && reads.Get(schema.Task) != "" {
		return s.FormatParagraphs(setting, Setting{Key: schema.Task})
	}
	if setting.Key != schema.Align && reads.Get(setting.Key) == setting.Value || setting.Value == schema.Left && styled == "" {
		setting.Value = ""
	}
	return s.FormatParagraphs(setting)
}

// ToggleTasks makes the paragraphs a list of tasks, or if sel is in one, body text.
func ToggleTasks(s State, sel Selection) Result {
	if s.ParagraphProps(sel.From()).Get(schema.Task) != "" {
		return s.FormatParagraphs(Setting{Key: schema.List}, Setting{Key: schema.Task})
	}
	return s.FormatParagraphs(Setting{schema.List, schema.Bullet}, Setting{schema.Task, schema.ToDo})
}

// Tick ticks the selected tasks, or unticks them if the one at sel is done. It reports whether that is a task.
func Tick(s State, sel Selection) (r Result, isTask bool) {
	switch s.ParagraphProps(sel.From()).Get(schema.Task) {
	case "":
		return r, false
	case schema.Done:
		return s.FormatParagraphs(Setting{schema.Task, schema.ToDo}), true
	}
	return s.FormatParagraphs(Setting{schema.Task, schema.Done}), true
}

// Link makes the selections a link to an address that was typed. With nothing at sel to link, the address is its own words.
func Link(s State, sel Selection, typed string) Result {
	words := strings.TrimSpace(typed)
	link := Setting{schema.Link, linkValue(s, words)}
	if !sel.Empty() {
		return s.Format(link)
	}
	s.Next = append(slices.Clip(s.Next), link)
	return s.Type(words)
}
