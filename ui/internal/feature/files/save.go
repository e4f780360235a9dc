package files

import (
	"strings"

	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/view"
)

func (f *files) save(v *view.View) {
	if v.Doc.Path() == "" {
		f.saveAs(v)
		return
	}
	f.tidy(v)
	v.Doc.Save("")
}

func (f *files) saveAs(v *view.View) { dialog.AskPath(f, "Save as", "", v.Doc.Save) }

// tidy does what the file's .editorconfig asks for before a save. It trims only
// the lines that were edited, since no other byte may change.
func (f *files) tidy(v *view.View) {
	s := v.State()
	if s.Rich || v.Doc.Huge() || v.Doc.Editable() != nil || !v.Doc.File().Dirty() {
		return
	}
	var edits []piece.Edit
	last := s.Text.Len() // where the text ends, once it is trimmed
	if v.Style.TrimBlanks {
		edited := s
		edited.Selections = f.unsavedIn(v.Buffer, s.Text.Len())
		for _, start := range edited.Lines() {
			end, _ := s.LineStop(start)
			tail := s.Text.Slice(max(start, end-256), end).String()
			if blanks := len(tail) - len(strings.TrimRight(tail, " \t")); blanks > 0 {
				edits = append(edits, piece.Edit{From: end - blanks, To: end})
				if end == last {
					last -= blanks
				}
			}
		}
	}
	if end := s.Text.Len(); v.Style.FinalNewline && s.LineStart(end) < last {
		edits = append(edits, piece.Edit{From: end, To: end, Text: s.LineEnd})
	}
	f.Fail(v.Doc.Edit(s.Splice(edits).Edits, true))
}

func (f *files) revert(v *view.View) {
	doc := v.Doc
	if (doc.Huge() || doc.Path() == "") && doc.File().Dirty() {
		dialog.Confirm(f, "Discard the unsaved edits? This cannot be undone.", doc.Revert)
		return
	}
	doc.Revert()
}
