// Package typing has the keys that write and erase, and those that set and drop the
// selection. It has no state. A word, with the blanks after it, is one undo step.
package typing

import (
	"strings"

	"quire/internal/richtext/schema"
	"quire/layout"
	"quire/piece"
	"quire/ui/internal/editing"
	"quire/ui/internal/editor"
	"quire/ui/internal/input"
	"quire/ui/internal/view"
)

type typing struct{ editor.Host }

// New returns the feature.
func New(h editor.Host) editor.Feature {
	t := typing{h}
	return editor.Feature{
		Name: "typing",
		Commands: editor.Editing.Of([]editor.Command{
			{Name: "select-all", Title: "Select all", Keys: editor.Keys{"Ctrl+A"}, Run: selectAll},
			{Name: "mark", Title: "Set the mark, to select by moving", Keys: editor.Keys{"Ctrl+Space"}, Run: t.mark},
			{Name: "cancel", Title: "Drop the selection", Keys: editor.Keys{"Esc"}, Run: t.cancel},
			{Name: "newline", Title: "Start a new line or paragraph", Keys: editor.Keys{"Enter"}, Run: t.newline},
			{Name: "line-break", Title: "Insert a line break", Keys: editor.Keys{"Shift+Enter"}, Menu: "format-menu", Letter: "/", Run: t.lineBreak},
			{Name: "tab", Title: "Insert a tab, or indent the selection", Keys: editor.Keys{"Tab"}, Run: t.tab},
			{Name: "back-tab", Title: "Outdent", Keys: editor.Keys{"Shift+Tab"}, Run: t.backTab},
			{Name: "backspace", Title: "Delete left", Keys: editor.Keys{"Backspace"}, Run: t.backspace},
			{Name: "delete", Title: "Delete right", Keys: editor.Keys{"Delete"}, Run: t.erase(layout.NextGrapheme)},
			{Name: "delete-word-left", Title: "Delete a word left", Keys: editor.Keys{"Alt+Backspace", "Ctrl+Backspace"}, Run: t.erase(layout.PrevWord)},
			{Name: "delete-word-right", Title: "Delete a word right", Keys: editor.Keys{"Ctrl+Delete", "Alt+Delete"}, Run: t.erase(layout.NextWord)},
		}...),
		Input: t.write,
	}
}

// write types a key's character. That is no command, so the view still has the last one's Run.
func (t typing) write(v *view.View, event input.Event) bool {
	text, typed := event.Key.Text()
	if !typed {
		return false
	}
	run := view.Word
	if strings.TrimSpace(text) == "" {
		run = view.Gap
	}
	s, write := v.State(), editing.State.Type
	if strings.Contains(")]}", text) && t.Env().Settings.AutoIndent && !s.Rich {
		write = editing.State.Close
	}
	done := t.Edit(v, write(s, text), run, v.Run == view.Word || v.Run == run)
	if done && text == ":" && t.Env().Settings.AutoIndent && editing.LanguageOf(v.Doc.Path(), s.Text) == editing.Python {
		t.realign(v)
	}
	if done && s.Rich {
		t.habit(v, text)
	}
	return true
}

func (t typing) habit(v *view.View, typed string) {
	r, next := editing.AfterKey(v.State(), typed)
	if len(r.Edits) > 0 && t.Apply(v, r) {
		v.Next = next
	}
}

func (t typing) lineBreak(v *view.View) {
	if s := v.State(); s.Rich {
		t.Apply(v, s.LineBreak())
	} else {
		t.newline(v)
	}
}

// realign moves out a line that closes a block, in the undo step of the word that was just typed.
func (t typing) realign(v *view.View) {
	s := v.State()
	s.Language = editing.LanguageOf(v.Doc.Path(), s.Text)
	if r := editing.Realign(s); len(r.Edits) > 0 {
		t.Edit(v, r, view.Word, true)
	}
}

func (t typing) newline(v *view.View) {
	switch s := v.State(); {
	case t.toMark(v, s):
	case s.Rich:
		if link := editing.LinkBefore(s, v.Head()); len(link.Edits) > 0 && v.LastRun == view.Word && !v.Suggesting {
			t.Apply(v, link)
		}
		t.Apply(v, v.State().NewParagraph())
	case t.continueList(v, s):
	case t.Env().Settings.AutoIndent:
		if v.LastRun == view.Word { // only now is it sure that "fi" will not become "file"
			t.realign(v)
		}
		t.Edit(v, v.StateWithIndent().NewLine(), view.Gap, v.LastRun == view.Word)
	default:
		t.Edit(v, s.Type(s.LineEnd), view.Gap, v.LastRun == view.Word)
	}
}

func (t typing) continueList(v *view.View, s editing.State) bool {
	if schema.KindOf(v.Doc.Path()) != schema.Markdown || !t.Env().Settings.AutoIndent {
		return false
	}
	r, inList := editing.ContinueList(s)
	if inList {
		t.Edit(v, r, view.Gap, v.LastRun == view.Word)
	}
	return inList
}

// toMark goes back from a footnote, if it has a mark.
func (t typing) toMark(v *view.View, s editing.State) bool {
	pos, found := editing.MarkOf(s)
	if found {
		v.MoveTo(v.Snap(pos))
		v.Centre = true
	}
	return found
}

func (t typing) erase(step func(piece.Text, int) int) func(*view.View) {
	return func(v *view.View) { t.erased(v, v.State().Erase(step)) }
}

func (t typing) erased(v *view.View, r editing.Result) {
	t.Edit(v, editing.WithoutNotes(v.State(), r), view.Erasing, v.LastRun == view.Erasing)
}

func (t typing) backspace(v *view.View) {
	s := v.State()
	if editing.Unlists(s) {
		t.Apply(v, editing.Unlist(s))
		return
	}
	if head := v.Head(); !s.Rich && s.Text.Slice(head-2, head).String() == "  " {
		s = v.StateWithIndent()
	}
	t.erased(v, s.Backspace())
}

func (t typing) tab(v *view.View) {
	s := v.State()
	switch sel := s.Selections[0]; {
	case t.stepCell(v, 1):
	case s.Rich && (!sel.Empty() || s.ParagraphProps(sel.Head).Get(schema.List) != ""):
		t.Apply(v, s.IndentParagraphs(1))
	case s.Rich:
		t.Apply(v, s.Type("\t"))
	case !editor.RefuseTooLong(t, v, s):
		t.Apply(v, v.StateWithIndent().Tab())
	}
}

func (t typing) backTab(v *view.View) {
	switch s := v.State(); {
	case t.stepCell(v, -1):
	case s.Rich:
		t.Apply(v, s.IndentParagraphs(-1))
	case !editor.RefuseTooLong(t, v, s):
		t.Apply(v, v.StateWithIndent().OutdentLines())
	}
}

// stepCell goes to another cell, if the cursor is in a table. Someone who can only read can do that too.
func (t typing) stepCell(v *view.View, by int) bool {
	table, inside := editing.InTable(v.State(), v.Head())
	if !inside {
		return false
	}
	if r := table.Step(by); len(r.Edits) > 0 {
		t.Apply(v, r)
	} else {
		v.Select(v.Snapped(r.Selections...)...)
	}
	return true
}

func selectAll(v *view.View) {
	v.Select(editing.Selection{Head: v.Text().Len()})
	v.ShowCursor = false
}

func (t typing) mark(v *view.View) {
	v.Move(false, func(i int) int { return v.Selections[i].Head })
	v.Marking = !v.Marking
	if v.Marking {
		t.Say("Mark set. Move to select; Esc cancels.")
	}
}

func (t typing) cancel(v *view.View) {
	if awaited := t.Jobs().Awaited(); awaited != nil {
		t.Jobs().Stop(awaited)
		t.Say("Stopped.")
		return
	}
	v.MoveTo(v.Head())
	v.Marking = false
	t.Cancel()
}
