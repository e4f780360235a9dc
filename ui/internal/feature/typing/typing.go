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
			{Name: "newline", Title: "Insert a line break", Keys: editor.Keys{"Enter", "Shift+Enter"}, Run: t.newline},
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
	return true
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
	case s.Rich:
		t.Apply(v, s.NewParagraph())
	case t.Env().Settings.AutoIndent:
		if v.LastRun == view.Word { // only now is it sure that "fi" will not become "file"
			t.realign(v)
		}
		t.Edit(v, v.StateWithIndent().NewLine(), view.Gap, v.LastRun == view.Word)
	default:
		t.Edit(v, s.Type(s.LineEnd), view.Gap, v.LastRun == view.Word)
	}
}

func (t typing) erase(step func(piece.Text, int) int) func(*view.View) {
	return func(v *view.View) { t.Edit(v, v.State().Erase(step), view.Erasing, v.LastRun == view.Erasing) }
}

func (t typing) backspace(v *view.View) {
	s := v.State()
	if sel := s.Selections[0]; s.Rich && len(s.Selections) == 1 && s.AtItemStart(sel) &&
		(sel.Head == 0 || s.ParagraphProps(sel.Head).Get(schema.List) != "" || s.ParagraphProps(sel.Head-1) != s.ParagraphProps(sel.Head)) {
		t.Apply(v, s.Unlist())
		return
	}
	if head := v.Head(); !s.Rich && s.Text.Slice(head-2, head).String() == "  " {
		s = v.StateWithIndent()
	}
	t.Edit(v, s.Backspace(), view.Erasing, v.LastRun == view.Erasing)
}

func (t typing) tab(v *view.View) {
	s := v.State()
	switch sel := s.Selections[0]; {
	case s.Rich && (!sel.Empty() || s.ParagraphProps(sel.Head).Get(schema.List) != ""):
		t.Apply(v, s.IndentParagraphs(1))
	case s.Rich:
		t.Apply(v, s.Type("\t"))
	case !editor.RefuseTooLong(t, v, s):
		t.Apply(v, v.StateWithIndent().Tab())
	}
}

func (t typing) backTab(v *view.View) {
	if s := v.State(); s.Rich {
		t.Apply(v, s.IndentParagraphs(-1))
	} else if !editor.RefuseTooLong(t, v, s) {
		t.Apply(v, v.StateWithIndent().OutdentLines())
	}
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
