package guest

import (
	"errors"
	"slices"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/ui/internal/editing"
)

var (
	errNoTable = errors.New("the cursor is in no table")
	errInPlace = errors.New("that cannot stand in a cell or a footnote")
)

// formatAction returns those of a formatted text.
func formatAction(name string) action {
	do := map[string]func(d *document, s editing.State, at editing.Selection, r Request) error{
		"toggle": setCharacters, "set": setCharacters, "paragraphs": setParagraphs, "link": link, "insert": insert, "table": changeTable,
	}[name]
	if do == nil {
		return nil
	}
	return func(d *document, r Request, _ *Update) error {
		if !d.rich {
			return errors.New("only a .quire file holds formats")
		}
		return do(d, d.state(), d.own(d.main), r)
	}
}

func setCharacters(d *document, s editing.State, at editing.Selection, r Request) error {
	setting := editing.Setting{Key: r.Key, Value: r.Value}
	if r.Do == "toggle" {
		setting = editing.Toggled(s, at, r.Key, r.Value)
	}
	result, next := editing.Set(s, at, setting)
	if next != nil {
		d.next = next
		return nil
	}
	return d.apply(result, false)
}

func setParagraphs(d *document, s editing.State, at editing.Selection, r Request) error {
	var result editing.Result
	switch r.Key {
	case "tasks":
		result = editing.ToggleTasks(s, at)
	case "tick":
		result, _ = editing.Tick(s, at)
	case "indent":
		result = s.IndentParagraphs(1)
	case "outdent":
		result = s.IndentParagraphs(-1)
	case "clear":
		result = s.ClearFormats()
	case "style":
		result = s.FormatParagraphs(editing.Setting{Key: schema.Style, Value: r.Value})
	case "align":
		result = editing.ToggleParagraphs(s, at, editing.Setting{Key: schema.Align, Value: r.Value})
	case "list":
		result = editing.ToggleParagraphs(s, at, editing.Setting{Key: schema.List, Value: r.Value})
	}
	return d.apply(result, false)
}

func link(d *document, s editing.State, at editing.Selection, r Request) error {
	if at.Empty() {
		at = editing.LinkAt(s, at.Head)
		s.Selections = []editing.Selection{at}
	}
	return d.apply(editing.Link(s, at, r.Value), false)
}

func insert(d *document, s editing.State, at editing.Selection, r Request) error {
	s.Selections = []editing.Selection{at}
	place := s.PlaceAt(at.To())
	mark, _ := editing.ObjectAt(s, at.Head)
	switch note := s.Note(mark.Props.Get(schema.NoteMark)); {
	case r.Key == "note" && len(note) > 0:
		return d.moveTo(note[len(note)-1].To)
	case r.Key == "note" && place.Note == "":
		return d.apply(editing.InsertNote(s), false)
	case place != schema.Place{}:
		return errInPlace
	case r.Key == "table":
		s.Selections = []editing.Selection{editing.Cursor(at.To())}
		return d.apply(editing.InsertTable(s, editing.NewTable(slices.Repeat([][]string{make([]string, 3)}, 3))), false)
	}
	return d.apply(editing.InsertField(s, r.Key), false)
}

func changeTable(d *document, s editing.State, at editing.Selection, r Request) error {
	t, inside := editing.InTable(s, at.Head)
	var result editing.Result
	switch {
	case !inside:
		return errNoTable
	case r.Key == "add-row":
		result = t.AddRows(1, r.Value == "after")
	case r.Key == "add-column" && len(t.Columns) < table.MaxColumns:
		result = t.AddColumn(r.Value == "after")
	case r.Key == "add-column":
		return errors.New("the table has as many columns as it can")
	case r.Key == "delete-row":
		result = t.DeleteRow()
	case r.Key == "delete-column":
		result = t.DeleteColumn()
	case r.Key == "delete":
		result = t.DeleteTable()
	case r.Key == "header":
		result = t.SetHeader(!t.HasHeader())
	case r.Key == "align":
		result = t.AlignColumn(r.Value)
	}
	return d.apply(result, false)
}
