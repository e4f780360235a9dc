package textfile

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestAHugeFileMayGrowButNotBeRefilled(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.log")
	first := bytes.Repeat([]byte("a line\n"), MaxWhole/7+1)
	write := func(flag int, data []byte) {
		t.Helper()
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|flag, 0o600)
		if err != nil {
			t.Fatal(err)
		}
		_, err = file.Write(data)
		if err := errors.Join(err, file.Close()); err != nil {
			t.Fatal(err)
		}
	}
	write(0, first)
	c, err := Read(OS{}, path)
	if err != nil {
		t.Fatal(err)
	}
	defer c.Huge.Close()
	write(os.O_APPEND, []byte("more\n"))
	got := make([]byte, blockSize)
	if _, err := c.Huge.ReadAt(got, 0); err != nil || !bytes.Equal(got, first[:blockSize]) {
		t.Fatalf("after it grew: %v", err)
	}
	write(os.O_TRUNC, append([]byte("other\n"), first...))
	if _, err := c.Huge.ReadAt(got, 0); !errors.Is(err, ErrChanged) {
		t.Fatalf("after it was written anew, and longer: %v", err)
	}
}
