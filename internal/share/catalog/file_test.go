package catalog

import (
	"errors"
	"testing"

	"quire/internal/share/tree"
	"quire/internal/storage/journal"
)

func TestADamagedFileLeavesNoHoleInTheList(t *testing.T) {
	c := Of(&journal.MemoryTable{})
	c.put(keyOf(fileBucket, tree.ID{1}), []byte{1})
	if files, err := c.Files(); len(files) > 0 || !errors.Is(err, journal.ErrDamaged) {
		t.Errorf("it gives %v, %v", files, err)
	}
}
