package textfile

import (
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
