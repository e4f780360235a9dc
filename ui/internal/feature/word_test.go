package feature_test

import (
	"testing"

	"quire/internal/document/record"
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

func TestOnlyAWordFilesConversionToQuireIsOpened(t *testing.T) {
	b := newBench(t, "a.docx", "PK")
	b.keys("n")
	b.exports("a.pdf")
	b.send(editor.Event{Exported: &editor.Exported{}}, 1)
	if b.opening != 0 {
		t.Error("the PDF is opened")
	}
}

func TestOnlyAWordExportThatWasWrittenNamesAVersion(t *testing.T) {
	written, exists := editor.Exported{}, editor.Exported{Exists: true}
	for name, c := range map[string]struct {
		news  []editor.Exported
		keys  string // after the first
		names bool
	}{
		"written":  {[]editor.Exported{written}, "", true},
		"failed":   {[]editor.Exported{{Notice: record.Notice{Text: "No.", Problem: true}}}, "", false},
		"declined": {[]editor.Exported{exists}, "n", false},
		"replaced": {[]editor.Exported{exists, written}, "y", true},
	} {
		b := newBench(t, "a.quire", "quire 1\nTea\n")
		b.exports("a.docx")
		for i := range c.news {
			b.after(editor.Event{Exported: &c.news[i]})
			if i == 0 {
				b.keys(c.keys)
			}
		}
		if named := len(b.View().Doc.Participant().Replica().Since(nil)) > 0; named != c.names {
			t.Errorf("%s: a version is named: %t", name, named)
		}
	}
}
