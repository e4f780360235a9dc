package files

import (
	"strings"

	"quire/internal/document"
	"quire/piece"
	"quire/ui/internal/dialog"
	"quire/ui/internal/editor"
	"quire/ui/internal/job"
	"quire/ui/internal/view"
	"quire/ui/internal/widget"
)

func (f *files) save(v *view.View) {
	if v.Doc.Path() == "" {
		f.saveAs(v)
		return
	}
	if f.paused(v.Doc) {
		f.Say("%s is not written to disk while its folder is paused. Your edits are kept, and shared.", v.Doc.Name())
		return
	}
	f.tidy(v)
	v.SaveAsked = true
	v.Doc.Save("")
}

// paused reports whether a document is in a shared folder whose files on disk are another version's.
func (f *files) paused(doc *document.Document) bool {
	folder := f.Env().FolderAt(doc.Path())
	return doc.Folder() != "" && folder != nil && folder.Pause.FromGit()
}

func (f *files) saveAs(v *view.View) { f.askSaveAs(v) }

// askSaveAs also asks what is meant for a shared file, since a copy leaves the share.
func (f *files) askSaveAs(v *view.View) *dialog.Prompt {
	return dialog.AskPath(f, "Save as", "", func(path string) {
		if v.Doc.Share() == nil {
			v.Doc.Save(path)
			return
		}
		items := []widget.Item{{Label: "Rename it", Detail: "it stays shared"}, {Label: "Make a private copy", Detail: "it is not shared"}}
		if folder := f.Env().FolderOf(v); folder != nil {
			items[1] = widget.Item{Label: "Make a copy", Detail: "private outside the folder"}
		}
		dialog.Choose(f, v.Doc.Name()+" is shared", items, func(i int) {
			if i == 0 {
				f.Jobs().Await(v, "Renaming", job.Rename{From: v.Doc.Path(), To: path}, func(job.News, *editor.Running) {})
			} else {
				v.Doc.Save(path)
			}
		})
	})
}

// tidy does what the file's .editorconfig asks for before a save. It trims only
// the lines that were edited, since no other byte may change.
func (f *files) tidy(v *view.View) {
	s := v.State()
	if s.Rich || v.Suggesting || v.Doc.Huge() || v.Doc.Editable() != nil || !v.Doc.File().Dirty() {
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
	} else if v.Style.NoFinalNewline && end > 0 && s.LineStart(end) == end {
		stop, _ := s.LineStop(s.LineStart(end - 1))
		edits = append(edits, piece.Edit{From: stop, To: end})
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

func (f *files) bringBack(v *view.View) {
	if !editor.RefuseSuggesting(f, v) {
		f.Fail(v.Doc.BringBack())
	}
}
