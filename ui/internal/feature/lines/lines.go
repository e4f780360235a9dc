// Package lines has the commands that work on whole lines, or on case. It has no state.
package lines

import (
	"slices"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"quire/internal/text/syntax"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/view"
)

// New returns the feature.
func New(h editor.Host) editor.Feature {
	// command turns a function of package editing into a command, with the limit for huge files.
	command := func(edit func(editing.State) editing.Result) func(*view.View) {
		return func(v *view.View) {
			if s := v.StateWithIndent(); !editor.RefuseTooLong(h, v, s) {
				h.Apply(v, edit(s))
			}
		}
	}
	move := func(down bool) func(*view.View) {
		return func(v *view.View) {
			if s := v.State(); !editor.RefuseTooLong(h, v, s) {
				if r, err := editing.Move(s, down); !h.Fail(err) {
					h.Apply(v, r)
				}
			}
		}
	}
	changeCase := func(caser func(language.Tag, ...cases.Option) cases.Caser) func(*view.View) {
		return command(func(s editing.State) editing.Result { return s.ChangeCase(caser(language.Und).String) })
	}
	sort := func(v *view.View) {
		if s := v.State(); !editor.RefuseTooLong(h, v, s.ToSort()) {
			h.Apply(v, s.SortLines())
		}
	}
	comment := func(v *view.View) {
		command(func(s editing.State) editing.Result {
			return s.Comment(syntax.CommentMarks(v.Doc.Path(), s.Text, s.LineStart(s.Selections[0].From())))
		})(v)
	}
	return editor.Feature{
		Name: "lines",
		Commands: editor.Editing.Of([]editor.Command{
			{Name: "cut-line", Title: "Cut the line", Keys: editor.Keys{"Ctrl+K"}, Run: func(v *view.View) { cut(h, v) }},
			{Name: "duplicate-lines", Title: "Duplicate lines", Keys: editor.Keys{"Alt+Y", "Ctrl+Shift+D"}, Run: command(editing.State.DuplicateLines)},
			{Name: "move-lines-up", Title: "Move lines up", Keys: editor.Keys{"Alt+Up"}, Run: move(false)},
			{Name: "move-lines-down", Title: "Move lines down", Keys: editor.Keys{"Alt+Down"}, Run: move(true)},
			{Name: "join-lines", Title: "Join lines", Keys: editor.Keys{"Alt+J"}, Run: command(editing.State.JoinLines)},
			{Name: "sort-lines", Title: "Sort lines", Keys: editor.Keys{"F9"}, Run: sort},
			{Name: "indent-lines", Title: "Indent lines", Keys: editor.Keys{"Alt+]"}, Run: command(editing.State.IndentLines)},
			{Name: "comment", Title: "Comment lines, or uncomment them", Keys: editor.Keys{"Ctrl+/"}, Run: comment},
			{Name: "upper-case", Title: "Upper case", Run: changeCase(cases.Upper)},
			{Name: "lower-case", Title: "Lower case", Run: changeCase(cases.Lower)},
		}...),
	}
}

// cut adds to the clipboard when it is pressed again, as in nano.
func cut(h editor.Host, v *view.View) {
	s := v.State().WholeLines()
	parts := s.Copy()
	if len(parts) == 0 || h.Fail(v.Editable()) {
		return
	}
	if earlier, _ := h.Clipboard().Parts(); v.LastRun == view.Cutting {
		parts = slices.Concat(earlier, parts)
	}
	h.Clipboard().Set([]piece.Text{editing.Join(parts, "")})
	h.Edit(v, s.Type(""), view.Cutting, false)
}
