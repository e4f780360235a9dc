package files

import (
	"cmp"
	"slices"
	"strings"

	"quire/internal/document/record"
	"quire/ui/internal/phrase"
	"quire/ui/internal/view"
)

// savingAll is a Save all under way. It lasts until every save has ended, since a
// failure in a tab that is not on screen would otherwise go unseen.
type savingAll struct {
	saves   []attempt
	unnamed []*view.Buffer // those whose names are still to be asked for
	back    *view.View     // had the keyboard before the first of them
}

// An attempt is one buffer's save, with the count of its edits then.
type attempt struct {
	buffer *view.Buffer
	edits  int
}

func (f *files) saveAll(*view.View) {
	all := &savingAll{}
	for _, b := range f.Buffers().All() {
		switch {
		case !b.Doc.File().Dirty() || b.Doc.AsPiped():
			continue
		case b.Doc.Path() == "":
			all.unnamed = append(all.unnamed, b)
		default:
			f.save(f.Panes().ViewOf(b))
		}
		all.saves = append(all.saves, attempt{b, b.Doc.Edits()})
	}
	if len(all.saves) == 0 {
		f.Say("There is nothing to save.")
		return
	}
	f.savingAll = all
}

func (f *files) goOnSavingAll() {
	all := f.savingAll
	if all == nil || f.Overlay() != nil {
		return
	}
	closed := func(b *view.Buffer) bool { return !slices.Contains(f.Buffers().All(), b) }
	all.saves = slices.DeleteFunc(all.saves, func(a attempt) bool { return closed(a.buffer) })
	all.unnamed = slices.DeleteFunc(all.unnamed, closed)
	// A name is asked for at once, or the prompt would take keys that were meant for the text.
	// It waits only for the name before, whose save may bring a question.
	if slices.ContainsFunc(all.saves, func(a attempt) bool { return a.underWay() && (len(all.unnamed) == 0 || a.buffer.Doc.Path() == "") }) {
		return
	}
	if len(all.unnamed) > 0 {
		all.back = cmp.Or(all.back, f.View())
		f.focus(all.unnamed[0])
		all.unnamed = all.unnamed[1:]
		f.askSaveAs(f.View()).Cancel = func() { all.unnamed = nil }
		return
	}
	f.savingAll = nil
	if slices.Contains(f.Panes().Views(), all.back) {
		f.Panes().Focus(all.back)
	}
	f.reportSaves(all.saves)
}

func (a attempt) underWay() bool {
	_, saving := a.buffer.Doc.File().Saver().Progress()
	return saving || a.buffer.Doc.File().Importing()
}

func (f *files) reportSaves(saves []attempt) {
	var unsaved []string
	for _, a := range saves {
		doc, name := a.buffer.Doc, f.Panes().Title(a.buffer)
		f.Buffers().Flush(a.buffer) // or what it has to say would come after this
		switch reason, _ := doc.File().Saver().Failure(); {
		case !doc.File().Dirty():
		case reason != "":
			unsaved = append(unsaved, name+" ("+reason+")")
		case doc.File().Writing():
			unsaved = append(unsaved, name+" (it waits for another program)")
		case f.paused(doc):
			unsaved = append(unsaved, name+" (its folder is paused)")
		case doc.Path() == "" || doc.Edits() == a.edits: // otherwise it was saved, and edited since
			unsaved = append(unsaved, name)
		}
	}
	words := "Saved " + phrase.Count(len(saves)-len(unsaved), "file") + "."
	if len(unsaved) > 0 {
		words += " Not saved: " + strings.Join(unsaved, ", ") + "."
	}
	if old := f.Message(); old.Problem || old.IsGuess() { // a save may have merged an outside change first
		old.Text += " " + words
		f.Tell(old)
		return
	}
	f.Tell(record.Notice{Text: words, Problem: len(unsaved) > 0})
}
