package folder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"quire/internal/storage/textfile"
)

// A share checks each path long before this, but a Dir does not count on it.
func TestADirWritesNothingOutsideItself(t *testing.T) {
	around := makeTree(t, map[string]string{"shared/a": "", "outside": ""})
	root := filepath.Join(around, "shared")
	d := &Dir{FS: textfile.Confined{Root: root}, Root: root}
	_, created := d.Create("../new", nil, false)
	_, changed := d.SetExecutable("../outside", true)
	for i, err := range []error{created, changed, d.Move("a", "../moved"), d.Move("../outside", "b"), d.Remove("sub/../../outside")} {
		if !errors.Is(err, fs.ErrInvalid) {
			t.Errorf("write %d gives %v", i, err)
		}
	}
	if entries, _ := os.ReadDir(around); len(entries) != 2 || entries[0].Name() != "outside" {
		t.Errorf("beside the folder there are %v", entries)
	}
}
