// Package tables inserts tables and changes their rows and columns. It has no state.
// Typing, Tab and pasting in a table belong to the features that have those keys.
package tables

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"quire/internal/richtext/schema"
	"quire/internal/richtext/table"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/render"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

const mostRows = 10_000 // of a new table

type tables struct{ editor.Host }

// New returns the feature.
func New(h editor.Host) editor.Feature {
	t := tables{h}
	return editor.Feature{
		Name: "tables",
		Commands: editor.Formatting.Of(append([]editor.Command{
			{Name: "insert-table", Title: "Insert a table", Run: t.insert},
			{Name: "table-menu", Title: "Table", Menu: "format-menu", Letter: "a", Run: t.menu},
			{Name: "line-up-table", Title: "Line up this table's source", Run: t.lineUp},
		}, t.changes()...)...),
		Note: t.note,
	}
}

func (t tables) changes() []editor.Command {
	row := func(name, title string, change func(editing.TableState) editing.Result) editor.Command {
		return editor.Command{Name: name, Title: title, Run: func(v *view.View) {
			switch here, inside := editing.InTable(v.State(), v.Head()); {
			case !inside:
				t.Say("The cursor is in no table.")
			case strings.HasPrefix(name, "add-column") && len(here.Columns) == table.MaxColumns:
				t.Say("A table can have at most %d columns.", table.MaxColumns)
			default:
				t.Apply(v, change(here))
			}
		}}
	}
	align := func(value string) func(editing.TableState) editing.Result {
		return func(s editing.TableState) editing.Result { return s.AlignColumn(value) }
	}
	return []editor.Command{
		row("add-row-below", "Add a row below", func(s editing.TableState) editing.Result { return s.AddRows(1, true) }),
		row("add-row-above", "Add a row above", func(s editing.TableState) editing.Result { return s.AddRows(1, false) }),
		row("add-column-right", "Add a column to the right", func(s editing.TableState) editing.Result { return s.AddColumn(true) }),
		row("add-column-left", "Add a column to the left", func(s editing.TableState) editing.Result { return s.AddColumn(false) }),
		row("delete-row", "Delete this row", editing.TableState.DeleteRow),
		row("delete-column", "Delete this column", editing.TableState.DeleteColumn),
		row("header-row", "Header row, on or off", func(s editing.TableState) editing.Result { return s.SetHeader(!s.HasHeader()) }),
		row("column-left", "Align this column left", align("")),
		row("column-centre", "Centre this column", align(schema.Centre)),
		row("column-right", "Align this column right", align(schema.Right)),
		row("delete-table", "Delete this table", editing.TableState.DeleteTable),
	}
}

// menu does whatever fits the cursor's place.
func (t tables) menu(v *view.View) {
	switch {
	case schema.KindOf(v.Doc.Path()) == schema.Markdown:
		t.lineUp(v)
	case v.State().PlaceAt(v.Head()).Table == "":
		t.insert(v)
	default:
		all := t.changes()
		items := make([]widget.Item, len(all))
		for i, c := range all {
			items[i].Label = c.Title
		}
		dialog.Choose(t, "Table", items, func(i int) { all[i].Run(v) })
	}
}

func (t tables) insert(v *view.View) {
	if editor.RefusePlain(t, v, "tables") {
		return
	} else if v.State().PlaceAt(v.Head()) != (schema.Place{}) {
		t.Say("A table cannot stand in a cell or a footnote.")
		return
	}
	prompt := dialog.Ask(t, "Columns and rows (3 3)", "", func(typed string) {
		columns, rows, err := size(typed)
		if t.Fail(err) {
			return
		}
		s, cells := v.State(), editing.NewTable(slices.Repeat([][]string{make([]string, columns)}, rows))
		s.Selections = []editing.Selection{editing.Cursor(v.Selection().To())}
		t.Apply(v, editing.InsertTable(s, cells))
	})
	prompt.EmptyOK, prompt.Intent = true, editor.ForList
}

// size reads two numbers, whatever stands between them.
func size(typed string) (columns, rows int, err error) {
	numbers := []int{3, 3}
	fields := strings.FieldsFunc(typed, func(r rune) bool { return !unicode.IsDigit(r) })
	for i, field := range fields[:min(len(fields), 2)] {
		numbers[i], _ = strconv.Atoi(field) // 0 or too great, if it is none
	}
	columns, rows = numbers[0], numbers[1]
	if columns < 1 || columns > table.MaxColumns || rows < 1 || rows > mostRows || len(fields) > 2 || len(fields) == 0 && strings.TrimSpace(typed) != "" {
		err = fmt.Errorf("give two numbers, such as 4 6: up to %d columns, and %d rows", table.MaxColumns, mostRows)
	}
	return columns, rows, err
}

func (t tables) lineUp(v *view.View) {
	s := v.State()
	if schema.KindOf(v.Doc.Path()) != schema.Markdown || v.Doc.Huge() {
		t.Say("That is for a table in a Markdown file.")
	} else if r, found := editing.LineUpTable(s); found {
		t.Apply(v, r)
	} else {
		t.Say("The cursor is in no table.")
	}
}

func (t tables) note(v *view.View) editor.Note {
	if !v.Options.Rich || v.Prose().Band(v.Line(v.ToShown(v.Head()))).Grid == nil {
		return editor.Note{}
	}
	key := t.Commands().KeyOf
	second := render.Hint{Key: key("back-tab"), Word: "Back"}
	if s, head := v.State(), v.Head(); head == s.Text.Len() || s.PlaceAt(head+1).Note != "" { // no arrow leads to text below
		second = render.Hint{Key: key("newline") + " twice", Word: "Leave"}
	}
	return editor.Note{Hints: []render.Hint{
		{Key: key("tab"), Word: "Next cell"}, second, {Key: key("format-menu") + " a", Word: "Rows and columns"}, {Key: key("palette"), Word: "Commands"},
	}}
}
