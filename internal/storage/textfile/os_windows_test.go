package textfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestAFolderIsListedWhileAProgramHasAFileToItself(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "held")
	must(t, os.WriteFile(path, []byte("text"), 0o600))
	name, err := syscall.UTF16PtrFromString(path)
	must(t, err)
	handle, err := syscall.CreateFile(name, syscall.GENERIC_WRITE, 0, nil, syscall.OPEN_EXISTING, 0, 0)
	must(t, err)
	defer func() { must(t, syscall.CloseHandle(handle)) }()
	entries, err := Confined{Root: dir}.ReadDir(dir)
	if err != nil || len(entries) != 1 || entries[0].Stamp.Size != 4 {
		t.Errorf("it lists %v, %v", entries, err)
	}
}
