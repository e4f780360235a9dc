package textfile

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

func TestHolds(t *testing.T) {
	hashOf := func(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }
	var disk Memory
	path, text := filepath.Clean("/home/a.txt"), strings.Repeat("longer than one read\n", 5000)
	if HasHash(&disk, path, hashOf("")) {
		t.Error("a missing file passes for an empty one")
	}
	disk.WriteFile(path, []byte(text))
	for hash, want := range map[string]bool{hashOf(text): true, hashOf(text[:len(text)-1]): false, "": false} {
		if HasHash(&disk, path, hash) != want {
			t.Errorf("for %q it is not %v", hash, want)
		}
	}
}
