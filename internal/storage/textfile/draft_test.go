package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSweepSparesASaveUnderWay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	pending, err := Prepare(OS{}, path, strings.NewReader("new"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	Sweep(OS{}, path)
	if _, err := pending.Commit(); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(path); string(got) != "new" {
		t.Errorf("the file holds %q: %v", got, err)
	}
}

func TestFailedRenameDoesNotNameTheDraft(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "folder")
	must(t, os.Mkdir(dir, 0o700))
	pending, err := Prepare(OS{}, filepath.Join(dir, "f"), strings.NewReader("new"), Options{})
	must(t, errors.Join(err, os.RemoveAll(dir)))
	if _, err := pending.Commit(); err == nil || strings.Contains(err.Error(), ".quire-") || !strings.Contains(err.Error(), "its folder") {
		t.Errorf("got %v", err)
	}
}
