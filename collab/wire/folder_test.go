package wire

import (
	"errors"
	"os"
	"strings"
	"testing"
)

func TestSampleFolderLinksOpen(t *testing.T) {
	const id = "5164483f4c03a5050122ebd4975a3b3e324f74abf79392a20d12c417b804d022"
	texts := strings.Fields(string(must(os.ReadFile("../../testdata/folder/links-v1.txt"))))
	edit, view := must(ParseLink(texts[0])), must(ParseLink(texts[1]))
	if !edit.IsFolder() || !edit.CanEdit() || edit.ID().String() != id || edit.String() != texts[0] {
		t.Errorf("the edit link reads as %v, with the id %v", edit, edit.ID())
	}
	if !view.IsFolder() || view.CanEdit() || view != edit.View() || view.String() != texts[1] {
		t.Errorf("the view link reads as %v", view)
	}
	if !must(view.WithRelay("https://example.net")).IsFolder() {
		t.Error("at another address it is no folder")
	}
	for _, mistyped := range []string{strings.Replace(texts[0], "#f1", "#e1", 1), strings.Replace(texts[1], "#g1", "#v1", 1)} {
		if _, err := ParseLink(mistyped); !errors.Is(err, errDamagedLink) {
			t.Errorf("with a file's letter: %v", err)
		}
	}
}

func TestNewerFolderLinksAreRefused(t *testing.T) {
	for tag, size := range map[string]int{"f2": secretSize, "g2": len(ID{}) + secretSize} {
		if _, err := ParseLink("https://example.org/#" + encodeFragment(tag, make([]byte, size))); !errors.Is(err, errNewerLink) {
			t.Errorf("%s: %v", tag, err)
		}
	}
}
