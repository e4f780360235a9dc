package ui

import (
	"path/filepath"
	"strings"
	"testing"

	"quire/internal/review/remark"
	"quire/piece"
	"quire/ui/internal/editor"
)

func TestReadingAWordFileIsCalledConverting(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct{ from, to, want string }{
		{"a.quire", "a.docx", "Exported a.docx."},
		{"a.docx", "b.quire", "Converted a.docx to b.quire."},
		{"none.docx", "c.quire", "Cannot convert none.docx"},
	} {
		news := export(editor.Export{From: filepath.Join(dir, c.from), To: filepath.Join(dir, c.to), Text: piece.FromString("Tea")})
		if !strings.HasPrefix(news.Text, c.want) {
			t.Errorf("%s to %s says %q", c.from, c.to, news.Text)
		}
	}
}

func TestExportingWarnsOfOpenCollisions(t *testing.T) {
	open := []*remark.Record{{Kind: remark.Collision, Anchor: &remark.Anchor{}, Sides: make([]remark.Side, 2)}}
	news := export(editor.Export{From: "a.quire", To: filepath.Join(t.TempDir(), "a.md"), Text: piece.FromString("Tea"), Records: open})
	if !strings.HasPrefix(news.Text, "Exported a.md. 1 place changed by two people is unsettled") {
		t.Error(news.Text)
	}
}
