// Package objects inserts footnotes, pictures and fields, and sets what a document is: its
// title, author, language and paper. It has no state.
package objects

import (
	"errors"
	"path/filepath"
	"strings"

	"quire/internal/richtext/schema"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/phrase"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
)

type objects struct{ editor.Host }

// New returns the feature.
func New(h editor.Host) editor.Feature {
	o := objects{h}
	const menu = "format-menu"
	return editor.Feature{
		Name: "objects",
		Commands: editor.Formatting.Of([]editor.Command{
			{Name: "footnote", Title: "Insert a footnote", Menu: menu, Letter: "*", Run: o.footnote},
			{Name: "picture", Title: "Insert a picture", Menu: menu, Letter: "g", Run: o.picture},
			{Name: "describe-picture", Title: "Describe this picture", Run: o.describe},
			{Name: "page-break", Title: "Insert a page break", Run: o.field(schema.PageBreak, "page breaks")},
			{Name: "contents", Title: "Insert a table of contents", Run: o.field(schema.Contents, "a table of contents")},
			{Name: "about", Title: "Title, author, language and paper", Run: o.about},
		}...),
		Note: o.note,
	}
}

// footnote goes to the note of a mark at the cursor, if there is one.
func (o objects) footnote(v *view.View) {
	s := v.State()
	mark, _ := editing.ObjectAt(s, v.Head())
	switch note := s.Note(mark.Props.Get(schema.NoteMark)); {
	case len(note) > 0:
		v.MoveTo(note[len(note)-1].To)
	case editor.RefusePlain(o, v, "footnotes"):
	case s.PlaceAt(v.Head()).Note != "":
		o.Say("A footnote cannot have one of its own.")
	default:
		s.Selections = []editing.Selection{v.Selection()}
		o.Apply(v, editing.InsertNote(s))
	}
	v.Centre = true
}

func (o objects) field(field, name string) func(*view.View) {
	return func(v *view.View) {
		switch s := v.State(); {
		case editor.RefusePlain(o, v, name):
		case s.PlaceAt(s.Selections[0].To()) != schema.Place{}:
			o.Say("That cannot stand in a cell or a footnote.")
		default:
			o.Apply(v, editing.InsertField(s, field))
		}
	}
}

func (o objects) picture(v *view.View) {
	if editor.RefusePlain(o, v, "pictures") {
		return
	}
	dialog.AskPath(o, "Picture", "", func(path string) {
		running := dialog.Await(o, v, "Reading the picture", job.ReadPicture{Path: path}, func(news job.News) {
			if len(news.Picture) == 0 || news.Picture[0] == nil {
				o.Fail(errors.New("cannot insert " + filepath.Base(path) + ": " + news.Failure))
				return
			}
			dialog.Ask(o, "Describe it", "", func(words string) {
				if !o.Fail(v.Doc.Review().Pictures().Add(news.Picture)) {
					o.Apply(v, editing.InsertObject(v.State(), editing.Setting{Key: schema.Picture, Value: news.Picture[0].Hash}, description(words)))
				}
			}).EmptyOK = true
		})
		o.Keyboard().HoldFor(running) // the next keys are its description
	})
}

func description(words string) editing.Setting {
	return editing.Setting{Key: schema.Description, Value: strings.Join(strings.Fields(words), " ")}
}

func (o objects) describe(v *view.View) {
	old, _ := editing.ObjectAt(v.State(), v.Head())
	if old.Props.Get(schema.Picture) == "" {
		o.Say("There is no picture at the cursor.")
		return
	}
	dialog.Ask(o, "Describe it", old.Props.Get(schema.Description), func(words string) {
		if found, still := editing.ObjectAt(v.State(), v.Head()); still {
			d := description(words)
			o.Apply(v, editing.Result{Edits: []piece.Edit{{From: found.Pos, To: found.Pos + len(schema.Object), Key: d.Key, Value: d.Value}}, Selections: v.Selections})
		}
	}).EmptyOK = true
}

// note shows a footnote's words while the cursor is at its mark.
func (o objects) note(v *view.View) editor.Note {
	if !v.Options.Rich {
		return editor.Note{}
	}
	key := o.Commands().KeyOf
	if v.Prose().NoteAt(v.ToShown(v.Head())) != "" {
		return editor.Note{Hints: []render.Hint{{Key: key("newline"), Word: "Back to the text"}, {Key: key("palette"), Word: "Commands"}}}
	}
	s := v.State()
	mark, found := editing.ObjectAt(s, v.Head())
	if !found {
		return editor.Note{}
	}
	id := mark.Props.Get(schema.NoteMark)
	if note := s.Note(id); len(note) > 0 {
		words := s.Text.Slice(note[0].From, min(note[0].To, note[0].From+400)).String()
		hint := "  (" + key("format-menu") + " * edits it)"
		return editor.Note{Text: phrase.Shorten(v.Prose().NoteNumber(id)+" "+words, max(10, o.Env().Screen.Width-len(hint)-2)) + hint}
	}
	return editor.Note{}
}
