package feature_test

import (
	"testing"

	"quire/internal/document"
	"quire/internal/document/filesync"
	"quire/ui/internal/editor"
)

// saveEnds answers the save that a document has under way.
func (b *bench) saveEnds(id int, outcome filesync.Outcome, reason string) {
	b.t.Helper()
	save, _ := b.Documents()[id].File().Saver().Current()
	if save == nil {
		b.t.Fatalf("document %d is not being saved:\n%s", id, b.grid)
	}
	news := &filesync.SaveNews{Outcome: outcome, Reason: reason}
	if outcome == filesync.Done {
		news.Saved = &save.Record
	}
	b.send(editor.Event{Document: &editor.DocumentEvent{ID: id, Event: document.Event{Save: news}}}, 1)
}

func (b *bench) opensUnnamed() {
	b.press("Ctrl+N")
	b.send(editor.Event{Opened: &editor.Opened{ID: b.opening, Opening: document.Opening{Replica: 2}}}, 0)
}

func TestSaveAllSavesWhatIsModified(t *testing.T) {
	b := newBench(t, "a", "a")
	b.fromPalette("Save all")
	b.shows("There is nothing to save.")
	b.press("x")
	b.opens("b")
	b.opens("c")
	b.press("x")
	b.fromPalette("Save all")
	if _, saving := b.Documents()[2].File().Saver().Progress(); saving {
		t.Error("a file with no edits is written")
	}
	b.saveEnds(1, filesync.Done, "")
	b.saveEnds(3, filesync.Done, "")
	b.shows("Saved 2 files.")
	b.wantPanes("a;b;c*")
}

func TestSaveAllNamesWhatItCouldNotSave(t *testing.T) {
	b := newBench(t, "a", "a")
	for _, name := range []string{"b", "c"} {
		b.press("x")
		b.opens(name)
	}
	b.press("x")
	b.fromPalette("Save all")
	b.saveEnds(1, filesync.Failed, "the disk is full")
	b.saveEnds(2, filesync.Protected, "")
	b.saveEnds(3, filesync.Done, "")
	b.shows("b: The file is read-only.")
	b.press("n")
	b.shows("Saved 1 file. Not saved: a (the disk is full), b.")
}

func TestSaveAllAsksForEachMissingName(t *testing.T) {
	b := newBench(t, "a", "a")
	for _, text := range []string{"first", "second", "third"} {
		b.opensUnnamed()
		b.write(text)
	}
	b.press("Alt+.")
	b.fromPalette("Save all")
	b.shows("first")
	b.keys("'one Enter")
	b.saveEnds(2, filesync.Done, "")
	b.shows("second")
	b.shows("Save as:")
	b.press("Esc")
	b.shows("Saved 1 file. Not saved: untitled 2, untitled 3.")
	if b.View().ID != 1 {
		t.Errorf("the keyboard is left in %s", b.View().Doc.Name())
	}
}
