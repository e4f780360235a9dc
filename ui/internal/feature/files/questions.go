package files

import (
	"fmt"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/ui/internal/dialog"
)

// asked is a file's question that has been put to the user.
type asked struct {
	*dialog.Question
	doc  *document.Document
	kind filesync.Question
}

// withdrawQuestion takes away a question that no longer stands.
func (f *files) withdrawQuestion() {
	if a := f.asked; a != nil && f.Overlay() != a.Question {
		f.asked = nil
	} else if a != nil && a.doc.File().Question() != a.kind {
		f.asked = nil
		f.Show(nil)
	}
}

// askQuestions puts a file's question to the user, once nothing else has the keyboard.
func (f *files) askQuestions() {
	f.withdrawQuestion()
	for _, b := range f.Buffers().All() {
		if kind := b.Doc.File().Question(); kind != filesync.NoQuestion && f.Overlay() == nil {
			f.ask(b.Doc, kind)
		}
	}
}

func (f *files) ask(doc *document.Document, kind filesync.Question) {
	answer := func(choice filesync.Choice) func() { return func() { doc.Answer(choice) } }
	q := &dialog.Question{Text: wording(kind, doc), Yes: answer(filesync.Yes), No: answer(filesync.No), Cancel: func() { doc.File().Postpone() }}
	if unnamed := kind == filesync.SaveReadOnly || kind == filesync.SaveAsUTF8; unnamed && doc != f.View().Doc {
		q.Text = doc.Name() + ": " + q.Text // Save all also asks about files that are not on screen
	}
	if kind == filesync.SendStale {
		q.Force = answer(filesync.AsWritten)
	}
	q.Show(f)
	if kind.AboutChange() {
		q.AwaitPause()
	}
	f.asked = &asked{q, doc, kind}
}

func wording(q filesync.Question, doc *document.Document) string {
	switch q {
	case filesync.SaveReadOnly:
		return "The file is read-only. Save it anyway?"
	case filesync.ReplaceOther:
		return "That file exists. Replace it?"
	case filesync.MakeFolder:
		return "The file's folder does not exist. Make the folder, and save?"
	case filesync.SaveAsUTF8:
		return "Not saved: " + doc.Warning().Reason + ". Save as UTF-8?"
	case filesync.Overwrite:
		return doc.Name() + " changed on disk and cannot be merged. Overwrite it?"
	case filesync.SaveBeside:
		return "Another program is still writing " + doc.Name() + ", and may write over this. Save anyway?"
	case filesync.SendStale:
		return doc.Name() + " changed on disk. Send the change to everyone? It lacks newer edits. y: send it and keep those edits. f: send it as written. n: keep the shared text."
	case filesync.SendReverted:
		return doc.Name() + " went back to an older version on disk. Send the change to everyone? n: keep the shared text."
	case filesync.SendOlder:
		return fmt.Sprintf("%s went back to an older version on disk. Send that to everyone? n: keep the shared text.", doc.Name())
	}
	return fmt.Sprintf("%s changed on disk. Send the change to everyone? n: keep the shared text.", doc.Name())
}
