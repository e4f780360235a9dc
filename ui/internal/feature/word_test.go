package feature_test

import (
	"testing"

	"quire/ui/internal/editor"
)

func TestAWordFileGivesWayToItsConversion(t *testing.T) {
	b := newBench(t, "a.docx", "PK")
	b.shows("Convert it to a.quire")
	b.keys("y")
	b.send(editor.Event{Exported: &editor.Exported{}}, 1)
	b.send(editor.Event{Opened: &editor.Opened{ID: b.opening, Opening: opening("a.quire", "quire 1\nTea\n")}}, 1)
	b.holds("Tea")
	if n := len(b.Buffers().All()); n != 1 {
		t.Errorf("%d files are open", n)
	}
}

func TestTheBytesOfAWordFileShowOnlyIfItIsNotConverted(t *testing.T) {
	b := newBench(t, "a.docx", "PK\x00zipped")
	b.lacks("zipped")
	b.keys("n")
	b.shows("zipped")
	b.shows("These are a Word file's bytes")
}

func TestAnOldWordFileIsNamed(t *testing.T) {
	newBench(t, "a.DOC", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00").shows("old Word file")
	newBench(t, "readme.doc", "Only text.").lacks("Word file")
}
