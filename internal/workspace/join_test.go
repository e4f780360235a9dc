package workspace

import (
	"testing"

	"quire/collab/wire"
)

func TestJoiningAgainGainsRightsAndLosesNone(t *testing.T) {
	edit := newFixture(t, "old\n").open().share()
	d, rising := joined(t, edit.View()), []wire.Link{edit.View(), edit.ViewThreads(), edit.Comment(), edit}
	for i, want := range rising {
		for _, given := range []wire.Link{want, rising[max(0, i-1)]} {
			again, err := d.workspace.Rejoin(d.path, given)
			must(t, err)
			if got, _ := d.workspace.LinkOf(d.path); !again || got != want {
				t.Errorf("it does not have link %d", i)
			}
		}
	}
}
