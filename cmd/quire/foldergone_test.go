//go:build unix

package main

import (
	"os"
	"testing"
)

func TestAnEditThatWasUndoneDoesNotKeepADeletedFile(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{"old.go": "package old\n", "old.quire": fileWithPicture(t)} {
		first, second, _ := folderSharers(t, map[string]string{name: text, "a.txt": proposal})
		term := start(first, "text/"+name)
		term.Type("XYZ")
		term.WaitFor("XYZ")
		term.Press("Ctrl+Z")
		term.WaitGone("XYZ")
		leave(t, term, "Ctrl+Q")
		succeed(t, first, "sync", "text")
		succeed(t, second, "sync", "text")
		noError(t, os.Remove(second.Path("text/"+name)))
		succeed(t, second, "sync", "text")
		succeed(t, first, "sync", "text")
		if len(treeOf(first)) != 1 || len(treeOf(second)) != 1 {
			t.Errorf("%s is not deleted everywhere", name)
		}
	}
}
