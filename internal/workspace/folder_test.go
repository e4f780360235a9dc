package workspace

import (
	"path/filepath"
	"testing"

	"quire/internal/storage/folder"
)

func TestQuiresOwnFolderIsWithheldInAnyCase(t *testing.T) {
	d := newFixture(t, "")
	withheld := d.workspace.folderEnv().Withheld
	for name, want := range map[string]folder.Reason{"state/device": folder.QuireOwn, "STATE/device": folder.QuireOwn, "states/device": ""} {
		if got := withheld(filepath.Join(filepath.Dir(d.path), name)); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
